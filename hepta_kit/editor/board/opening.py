"""Putting a circuit that exists on the board."""

from collections.abc import Mapping

import attrs

from hepta_kit.editor.board.wiring import Wiring
from hepta_kit.errors import InputError
from hepta_kit.model.netlist import Netlist, Part, Wire
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.parameters import Argument


def wiring_of(rules: RuleSet, name: str, arguments: Mapping[str, Argument]) -> Wiring:
    """A gadget's netlist on the board. Its parameters come along if they only set arguments."""
    gadget = rules.gadget(name)
    netlist = gadget.circuit(**arguments)
    if any(isinstance(part.gadget, Netlist) for part in netlist.parts.values()):
        raise InputError(f"{name} holds netlists that have no name, so it cannot be rewired")
    # Where they stood in the file would go out of date.
    parts = {name: Part(part.gadget, dict(part.arguments)) for name, part in netlist.parts.items()}
    wires = [Wire(wire.source, wire.target, wire.delay) for wire in netlist.wires]
    bare = Netlist(parts, wires, dict(netlist.inputs), netlist.outputs, name=name)
    wiring = Wiring(attrs.evolve(bare, sequential=netlist.sequential))
    for parameter in gadget.parameters:
        if isinstance(parameter.choices, tuple):
            variants = {
                str(choice): gadget.circuit(**{**arguments, parameter.name: choice})
                for choice in parameter.choices
            }
            wiring = _with_variants(wiring, parameter.name, variants)
    return attrs.evolve(wiring.tidied(), is_saved=True)


def _with_variants(wiring: Wiring, parameter: str, variants: Mapping[str, Netlist]) -> Wiring:
    """A wiring with a parameter that turns it into each of some netlists, if one can."""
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
    """All of a netlist but the values of its parts' arguments."""
    parts = {name: (part.gadget, set(part.arguments)) for name, part in netlist.parts.items()}
    return parts, netlist.wires, netlist.inputs, netlist.outputs
