"""Putting a circuit that exists on the board."""

from collections.abc import Mapping

import attrs

from hepta_kit.editor.board.wiring import Wiring
from hepta_kit.errors import InputError
from hepta_kit.formats.netlist_file import read_netlist, read_placeholders, read_positions
from hepta_kit.formats.sources import Sources
from hepta_kit.model.gadget import Gadget
from hepta_kit.model.netlist import Netlist
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.parameters import Argument, settle


def wiring_of(
    rules: RuleSet, sources: Sources, name: str, arguments: Mapping[str, Argument]
) -> Wiring:
    """Put a circuit on the board: as its file has it, or else as its plugin builds it."""
    # This refuses a gadget that is no circuit.
    rules.gadget(name).circuit(**arguments)
    tables = [node for node in sources.listed("gadget") if node["name"].value == name]
    if not tables:
        return _from_plugin(rules.gadget(name), arguments)
    table = tables[-1]
    wiring = Wiring(read_netlist(table, rules.states), read_placeholders(table)).tidied()
    chosen = {box: at for box, at in read_positions(table).items() if box in wiring.positions}
    return attrs.evolve(wiring, positions={**wiring.positions, **chosen}, is_arranged=bool(chosen))


def _from_plugin(gadget: Gadget, arguments: Mapping[str, Argument]) -> Wiring:
    """Build a plugin's circuit. Its parameters come along if they only set its parts' arguments."""
    name = gadget.name
    netlist = gadget.circuit(**arguments)
    if any(isinstance(part.gadget, Netlist) for part in netlist.parts.values()):
        raise InputError(f"{name} holds netlists that have no name, so it cannot be rewired")
    # The board has no control for these two claims, and a file no key.
    wiring = Wiring(attrs.evolve(netlist, name=name, ordered=False, once=False))
    for parameter in gadget.parameters:
        if isinstance(parameter.choices, tuple):
            variants = {
                str(choice): gadget.circuit(**{**arguments, parameter.name: choice})
                for choice in parameter.choices
            }
            wiring = _with_variants(wiring, parameter.name, variants)
    settled = settle(gadget.parameters, arguments, name)
    fixed = {key: value for key, value in settled.items() if key not in wiring.parameters}
    return attrs.evolve(wiring.tidied(), fixed=fixed)


def _with_variants(wiring: Wiring, parameter: str, variants: Mapping[str, Netlist]) -> Wiring:
    """Add a parameter that turns a wiring into each of some netlists, if one can."""
    netlist = wiring.netlist
    for variant in variants.values():
        if _structure(variant) != _structure(netlist):
            return wiring
    before = wiring
    wiring = wiring.with_parameter(parameter, list(variants))
    for name, part in netlist.parts.items():
        for argument, given in part.arguments.items():
            values = {
                choice: variant.parts[name].arguments[argument]
                for choice, variant in variants.items()
            }
            if len(set(values.values())) == 1:
                continue
            if before.parameter_behind(given):
                # An argument can follow only one parameter.
                return before
            wiring = wiring.with_following_argument(name, argument, parameter, values)
    return wiring


def _structure(netlist: Netlist) -> tuple[object, ...]:
    """Return all of a netlist but the values of its parts' arguments."""
    parts = {name: (part.gadget, set(part.arguments)) for name, part in netlist.parts.items()}
    return parts, netlist.wires, netlist.inputs, netlist.outputs
