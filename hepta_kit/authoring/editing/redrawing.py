"""Making one of a file's gadgets look like a drawing, by changing only what differs.

A gadget is painted in *layers*: the cells that all its states share, and over them those of each
parameter's value. A layer is named by the keys that lead to it from the gadget's table. After each
change the gadget is built again, so the reader of files alone says what a layer means.
"""

from collections.abc import Collection, Mapping

import attrs

from hepta_kit.authoring.editing.gadget_tables import port_table
from hepta_kit.authoring.editing.open_file import OpenFile
from hepta_kit.authoring.editing.pattern_edits import addresses_by_state, changes_between
from hepta_kit.authoring.editing.renaming import rename_ports, renaming_between
from hepta_kit.checking.bench import set_up
from hepta_kit.errors import InputError
from hepta_kit.model.drawn_gadget import unknown_cells
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.scenario import Scenario
from hepta_kit.model.structure import Port, Structure
from hepta_kit.parameters import Argument
from hepta_kit.tiling.cell import Cell

_SHARED: tuple[str, ...] = ()
_UNKNOWN = "?"


def looks_like(
    rules: RuleSet,
    name: str,
    arguments: Mapping[str, Argument],
    structure: Structure,
    unknown: Collection[Cell],
) -> bool:
    """Tell whether a gadget has just these cells, ports and unknown cells."""
    same_ports = set(rules.gadget(name)(**arguments).ports) == set(structure.ports)
    return same_ports and _built(rules, name, arguments) == _drawn(rules, structure, unknown)


def redraw(
    file: OpenFile,
    name: str,
    arguments: Mapping[str, Argument],
    parameter: str,
    structure: Structure,
    unknown: Collection[Cell],
) -> None:
    """Make a gadget, when it is built with some arguments, be a structure.

    Changed cells go to the present value of `parameter`, or with none to the shared layer. Ports,
    and the tracks that move with them, are always shared.
    """
    before = file.rules
    old_ports = before.gadget(name)(**arguments).ports
    rename_ports(file, name, renaming_between(old_ports, structure.ports))
    moved = _set_ports(file, name, arguments, structure.ports)
    repainting = _Repainting(file, name, arguments, _drawn(before, structure, unknown))
    if parameter:
        repainting.apply(_SHARED, only=repainting.track_joined_to(moved))
        repainting.apply(("parameters", parameter, str(arguments[parameter])))
    else:
        repainting.apply(_SHARED)
    if repainting.changes():
        hidden = f"what {parameter} sets" if parameter else "the cells that were changed"
        other = "another parameter" if parameter else "a parameter"
        raise InputError(f"{other} of {name}, or its tape, paints over {hidden}")
    if moved:
        _move_expected_cells(file, name, before)


def _drawn(rules: RuleSet, structure: Structure, unknown: Collection[Cell]) -> dict[Cell, str]:
    return {**structure.pattern.in_states(rules.states).cells, **dict.fromkeys(unknown, _UNKNOWN)}


def _built(rules: RuleSet, name: str, arguments: Mapping[str, Argument]) -> dict[Cell, str]:
    gadget = rules.gadget(name)
    return _drawn(rules, gadget(**arguments), unknown_cells(gadget, arguments))


def _set_ports(
    file: OpenFile, name: str, arguments: Mapping[str, Argument], ports: Collection[Port]
) -> set[Cell]:
    """Give a gadget some ports. Return the cells, old and new, of the tracks that have moved."""
    style = file.rules.track
    if style is None:
        return set()
    old = {port.name: port for port in file.rules.gadget(name)(**arguments).ports}
    new = {port.name: port for port in ports}
    with file.splicing() as splicer:
        for port in ports:
            if port.name in old:
                was = port_table(old[port.name], style)
                if port.track != old[port.name].track:
                    # The file may give the track by these keys instead, which must then go.
                    was |= {"start": [], "turns": []}
                splicer.update(
                    splicer.gadget(name)["ports"].exactly(port.name), was, port_table(port, style)
                )
            else:
                splicer.set_in_gadget(name, ["ports", port.name], port_table(port, style))
        for gone in old.keys() - new.keys():
            splicer.delete_in_gadget(name, ["ports", gone])
            if gone in file.rules.gadget(name).interchangeable:
                splicer.delete_in_gadget(name, ["interchangeable"])
    tracks = {port.track for port in old.values()} ^ {port.track for port in ports}
    return {cell for track in tracks for cell in track}


@attrs.frozen
class _Repainting:
    """The job of giving a gadget some cells. Unknown ones have a state of their own here."""

    file: OpenFile
    name: str
    arguments: Mapping[str, Argument]
    wanted: Mapping[Cell, str]

    def changes(self, only: Collection[Cell] | None = None) -> dict[Cell, str]:
        """Return what is still to be painted."""
        rules = self.file.rules
        built = _built(rules, self.name, self.arguments)
        changes = changes_between(built, self.wanted, rules.states.quiescent)
        return {cell: state for cell, state in changes.items() if only is None or cell in only}

    def apply(self, layer: tuple[str, ...], only: Collection[Cell] | None = None) -> None:
        """Make the changes in a layer. A cell that is right without being listed is not listed."""
        with self.file.splicing() as splicer:
            splicer.unlist_in_gadget(self.name, layer, self.changes(only), self.file.rules.tiling)
        with self.file.splicing() as splicer:
            for state, listed in addresses_by_state(self.changes(only)).items():
                keys = ["unknown"] if state == _UNKNOWN else ["cells", state]
                splicer.extend_in_gadget(self.name, [*layer, *keys], listed)

    def track_joined_to(self, ports: Collection[Cell]) -> set[Cell]:
        """Find the changed cells of track and milestones that hang together with some ports."""
        style = self.file.rules.track
        if style is None or not ports:
            return set()
        states = {style.state, *(state for row in style.milestones.values() for state in row)}
        built = _built(self.file.rules, self.name, self.arguments)
        blank = self.file.rules.states.quiescent
        of_track = {
            cell
            for cell, state in self.changes().items()
            if {state, built.get(cell, blank)} <= {*states, blank}
        }
        found = set(ports)
        waiting = list(ports)
        while waiting:
            joined = of_track.intersection(waiting.pop().neighbours) - found
            found |= joined
            waiting += joined
        return found


def _move_expected_cells(file: OpenFile, name: str, before: RuleSet) -> None:
    """Carry a change of ports into the scenarios that list the cells left on their leads."""
    blank = before.states.quiescent
    for scenario in file.rules.scenarios:
        if scenario.gadget != name or scenario.expect is None:
            continue
        idle = Scenario(scenario.name, name, scenario.arguments)
        old, new = (set_up(rules, idle).start.cells for rules in (before, file.rules))
        with file.splicing() as splicer:
            if own := splicer.entry("scenario", scenario.name):
                table = own["expect"].on(before.tiling)
                splicer.repaint(table, changes_between(old, new, blank), blank)
