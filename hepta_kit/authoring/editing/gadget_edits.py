"""Adding, replacing, renaming and removing the gadgets of a rule set file."""

from collections.abc import Collection

from hepta_kit.authoring.editing.gadget_tables import (
    Placeholders,
    Table,
    choice_table,
    circuit_table,
    drawn_table,
    ports_table,
    table_lines,
)
from hepta_kit.authoring.editing.open_file import OpenFile
from hepta_kit.authoring.editing.references import gadget_references
from hepta_kit.authoring.editing.scenario_edits import refuse_lost_scenarios
from hepta_kit.errors import InputError
from hepta_kit.formats.gadget_file import gadget_lines
from hepta_kit.formats.track_file import track_lines
from hepta_kit.model.drawn_gadget import unknown_cells
from hepta_kit.model.netlist import Netlist
from hepta_kit.model.rule_set import ROLES
from hepta_kit.model.structure import Structure, TrackStyle
from hepta_kit.tiling.cell import Cell


def add_gadget(file: OpenFile, name: str, structure: Structure, summary: str = "") -> None:
    """Add a fixed structure as a gadget under a new name, with its track style if need be."""
    if name in file.rules.gadgets:
        raise InputError(f"there is a gadget called {name!r} already")
    with file.splicing() as splicer:
        if structure.style and _lacks_track(file, structure.style):
            splicer.add_table("track", track_lines(structure.style))
        splicer.add_table("gadget", gadget_lines(name, structure, summary))


def _lacks_track(file: OpenFile, style: TrackStyle) -> bool:
    """Whether this track style is yet to be written. Another than the file's is refused."""
    if file.rules.track not in (None, style):
        raise InputError("this gadget's track is not the rule set's; set that first")
    return file.rules.track is None


def set_gadget(
    file: OpenFile, name: str, structure: Structure, *, unknown: Collection[Cell] = ()
) -> None:
    """Add a gadget, or put it in the place of the one that has its name."""
    _set_gadget_table(file, name, drawn_table(structure, unknown, file.rules.states.quiescent))


def set_choice(
    file: OpenFile,
    name: str,
    parameter: str,
    value: str,
    structure: Structure,
    *,
    unknown: Collection[Cell] = (),
) -> None:
    """Say what a gadget looks like when a parameter has some value."""
    before = file.rules
    if name not in before.gadgets:
        bare = {**ports_table(structure), "parameters": {parameter: {value: {}}}}
        _set_gadget_table(file, name, bare)
    if file.rules.gadget(name).netlist:
        raise InputError(f"{name} is a circuit, so it can have no cells of its own")
    arguments = {parameter: value}
    blank = before.states.quiescent
    with file.splicing() as splicer:
        splicer.set_choice(name, parameter, value, {})
    layer = choice_table(file.rules.gadget(name), arguments, structure, unknown, blank)
    with file.splicing() as splicer:
        splicer.set_choice(name, parameter, value, layer)

    gadget = file.rules.gadget(name)
    built = gadget(**arguments).pattern.in_states(before.states).cells
    differing = {cell for cell, _ in built.items() ^ structure.pattern.cells.items()}
    if not differing <= set(unknown) == set(unknown_cells(gadget, arguments)):
        raise InputError(
            f"another parameter of {name}, or its tape, paints over what {parameter} sets"
        )


def set_circuit(file: OpenFile, netlist: Netlist, parameters: Placeholders | None = None) -> None:
    """Add a netlist as a gadget of its name, or put it in the place of the one that has it."""
    _set_gadget_table(file, netlist.name, circuit_table(netlist, parameters or {}))


def _set_gadget_table(file: OpenFile, name: str, table: Table) -> None:
    with file.splicing() as splicer:
        own = splicer.entry("gadget", name)
        if own is None:
            splicer.add_table("gadget", table_lines(name, table))
        else:
            kept = ["name", "summary"]
            if "parts" not in table:
                kept.append("marks")
            swappable = {entry.text() for entry in own["interchangeable"].entries()}
            if swappable and swappable <= set(table.get("ports", ())):
                kept.append("interchangeable")
            splicer.rewrite(own, table, kept)
    file.own_entry("gadget", name)


def rename_gadget(file: OpenFile, old: str, new: str) -> None:
    """Rename one of the file's own gadgets, in its scenarios and in circuits too."""
    before = file.rules
    if new in before.gadgets:
        raise InputError(f"there is a gadget called {new!r} already")
    _require_own_gadget(file, old)
    with file.splicing() as splicer:
        splicer.rename("gadget", old, new, gadget_references)
        if old in ROLES and old not in before.roles:
            # It played that role by its name alone.
            splicer.set_in_table("roles", old, new)
    file.refuse_references({old} - file.rules.gadgets.keys(), gadget_references)


def remove_gadget(file: OpenFile, name: str) -> None:
    """Remove one of the file's own gadgets, and its scenarios. One in use is refused."""
    before = file.rules
    _require_own_gadget(file, name)
    with file.splicing() as splicer:
        splicer.remove_entries("scenario", lambda node: node["gadget"].value == name)
        splicer.remove_entries("gadget", lambda node: node["name"].value == name)
    file.refuse_references({name} - file.rules.gadgets.keys(), gadget_references)
    refuse_lost_scenarios(file, before)


def _require_own_gadget(file: OpenFile, name: str) -> None:
    if file.rules.gadget(name) not in file.rules.own_gadgets:
        raise InputError(f"{name} comes from a plugin, so it stays as it is")
    file.own_entry("gadget", name)
