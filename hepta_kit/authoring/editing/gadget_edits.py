"""Adding, replacing, renaming and removing the gadgets of a rule set file."""

from collections.abc import Collection, Iterable, Mapping

import attrs

from hepta_kit import errors
from hepta_kit.authoring.editing.gadget_tables import (
    Table,
    circuit_table,
    drawn_table,
    ports_table,
    table_lines,
)
from hepta_kit.authoring.editing.open_file import OpenFile
from hepta_kit.authoring.editing.redrawing import redraw
from hepta_kit.authoring.editing.references import gadget_references
from hepta_kit.authoring.editing.renaming import rename_ports, require_port_name
from hepta_kit.authoring.editing.scenario_edits import refuse_lost_scenarios
from hepta_kit.errors import InputError
from hepta_kit.formats.gadget_file import gadget_lines
from hepta_kit.formats.netlist_file import (
    Placeholders,
    Positions,
    read_netlist,
    read_placeholders,
    read_positions,
)
from hepta_kit.formats.toml.writing import dotted_pairs
from hepta_kit.formats.track_file import track_lines
from hepta_kit.model.gadget import Gadget
from hepta_kit.model.netlist import Netlist
from hepta_kit.model.rule_set import ROLES
from hepta_kit.model.structure import Port, Structure, TrackStyle
from hepta_kit.parameters import Argument, settle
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
    """Tell whether this track style is yet to be written. Another than the file's is refused."""
    if file.rules.track not in (None, style):
        raise InputError("this gadget's track is not the rule set's; set that first")
    return file.rules.track is None


def set_gadget(
    file: OpenFile, name: str, structure: Structure, *, unknown: Collection[Cell] = ()
) -> None:
    """Add a gadget, or put it in the place of the one that has its name."""
    old = file.rules.gadgets.get(name)
    if old and old in file.rules.own_gadgets and not old.netlist and not old.parameters:
        _take_over(file, name)
        redraw(file, name, {}, "", structure, unknown)
    else:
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
    if name not in file.rules.gadgets:
        bare = {**ports_table(structure), "parameters": {parameter: {value: {}}}}
        _set_gadget_table(file, name, bare)
    gadget = _own_drawn_gadget(file, name)
    if gadget.tape and gadget.tape.parameter == parameter:
        raise InputError(f"{parameter} is the length of the tape of {name}, so it has no cells")
    if _ends(gadget.ports) != _ends(structure.ports):
        raise InputError(
            f"every value of {name} has the same ports, and this drawing has others; "
            "mark them as they were, or replace the whole gadget"
        )
    values = next((each.choices for each in gadget.parameters if each.name == parameter), None)
    if value not in (values or ()):
        with file.splicing() as splicer:
            splicer.add_choice(name, parameter, value)
    # One value has nothing to say about the ports, which need only end where they did.
    structure = attrs.evolve(structure, ports=file.rules.gadget(name)(**{parameter: value}).ports)
    redraw(file, name, {parameter: value}, parameter, structure, unknown)


def redraw_gadget(
    file: OpenFile,
    name: str,
    arguments: Mapping[str, Argument],
    structure: Structure,
    *,
    parameter: str = "",
    unknown: Collection[Cell] = (),
) -> None:
    """Change what a gadget looks like with some arguments, and keep its parameters and tape."""
    settled = settle(_own_drawn_gadget(file, name).parameters, arguments, name)
    if parameter and parameter not in settled:
        raise InputError(f"{name} has no parameter {parameter}")
    redraw(file, name, settled, parameter, structure, unknown)


def _own_drawn_gadget(file: OpenFile, name: str) -> Gadget:
    _take_over(file, name)
    _require_own_gadget(file, name)
    gadget = file.rules.gadget(name)
    if gadget.netlist:
        raise InputError(f"{name} is a circuit, so it can have no cells of its own")
    return gadget


def _ends(ports: Iterable[Port]) -> set[tuple[str, str, Cell]]:
    return {(port.name, port.direction, port.end) for port in ports}


def _take_over(file: OpenFile, name: str) -> None:
    """Copy the table of an inherited gadget into the main file, where it can be changed."""
    tables = [node for node in file.sources.listed("gadget") if node["name"].value == name]
    with file.splicing() as splicer:
        if tables and splicer.entry("gadget", name) is None:
            splicer.add_table("gadget", ["[[gadget]]", *dotted_pairs(tables[-1].value)])


def set_circuit(
    file: OpenFile,
    netlist: Netlist,
    parameters: Placeholders | None = None,
    *,
    positions: Positions | None = None,
) -> None:
    """Add a netlist as a gadget of its name, or put it in the place of the one that has it."""
    name = netlist.name
    if not any(each.name == name and each.netlist for each in file.rules.own_gadgets):
        _set_gadget_table(file, name, circuit_table(netlist, parameters or {}, positions or {}))
        return
    _take_over(file, name)
    own = file.own_entry("gadget", name)
    old_positions = read_positions(own)
    old = circuit_table(read_netlist(own, file.rules.states), read_placeholders(own), old_positions)
    new = circuit_table(
        netlist, parameters or {}, old_positions if positions is None else positions
    )
    if "open" in old and set(old["open"]) == set(netlist.open):
        new["open"] = old["open"]
    with file.splicing() as splicer:
        splicer.update(own, old, new)


def rename_port(file: OpenFile, gadget: str, old: str, new: str) -> None:
    """Rename a port of one of the file's own gadgets, in its scenarios and in circuits too."""
    _require_own_gadget(file, gadget)
    found = file.rules.gadget(gadget)
    if found.netlist:
        ports = [*found.circuit().inputs, *found.circuit().outputs]
    else:
        ports = [port.name for port in found.ports]
    if old not in ports:
        raise InputError(errors.unknown("port", old, ports))
    if new == old:
        return
    require_port_name(new)
    if new in ports:
        raise InputError(f"{gadget} has a port called {new!r} already")
    rename_ports(file, gadget, {old: new})


def _set_gadget_table(file: OpenFile, name: str, table: Table) -> None:
    with file.splicing() as splicer:
        own = splicer.entry("gadget", name)
        if own is None:
            hidden = file.rules.gadgets.get(name)
            carried = _carried_from(hidden, table) if hidden else {}
            splicer.add_table("gadget", table_lines(name, {**carried, **table}))
        else:
            kept = ["name", "summary"]
            if "parts" not in table:
                kept.append("marks")
            swappable = {entry.text() for entry in own["interchangeable"].entries()}
            if swappable and swappable <= set(table.get("ports", ())):
                kept.append("interchangeable")
            splicer.rewrite(own, table, kept)
    file.own_entry("gadget", name)


def _carried_from(hidden: Gadget, table: Table) -> Table:
    """Return what a new table takes over from the gadget that it hides, as no drawing shows it."""
    carried: Table = {"summary": hidden.summary}
    if "parts" not in table and not hidden.netlist:
        carried["marks"] = {mark: str(cell) for mark, cell in hidden().pattern.marks.items()}
        if set(hidden.interchangeable) <= set(table.get("ports", ())):
            carried["interchangeable"] = list(hidden.interchangeable)
    return {key: value for key, value in carried.items() if value}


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
