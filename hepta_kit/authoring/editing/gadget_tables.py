"""Drawings and netlists as the values of a `[[gadget]]` table."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from hepta_kit.errors import InputError
from hepta_kit.formats.toml.writing import inline, key, pairs, wrapped_list
from hepta_kit.model.drawn_gadget import unknown_cells
from hepta_kit.model.gadget import Gadget
from hepta_kit.model.netlist import Netlist, Part, Wire
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.structure import Port, Structure, TrackStyle
from hepta_kit.parameters import Argument
from hepta_kit.tiling.address import addresses
from hepta_kit.tiling.cell import Cell

Table = dict[str, Any]

Placeholders = Mapping[str, Mapping[str, Mapping[str, Argument]]]
"""For each parameter of a circuit and each of its choices, what the placeholders stand for."""


def ports_table(structure: Structure) -> Table:
    """The ports of a structure, if it has any."""
    if structure.style is None or not structure.ports:
        return {}
    return {"ports": {port.name: _port_table(port, structure.style) for port in structure.ports}}


def _port_table(port: Port, style: TrackStyle) -> Table:
    table: Table = {"direction": port.direction, "track": list(map(str, port.track))}
    if port.colours != style.colours:
        table["colours"] = list(port.colours)
    if port.rear is not None:
        table["rear"] = list(port.rear)
    return table


def layer_table(wanted: Pattern, unknown: Collection[Cell], under: Pattern, blank: str) -> Table:
    """The `cells` and `unknown` that turn one pattern into another when painted over it."""
    cells = defaultdict(list)
    differing = [
        cell
        for cell in {**under.cells, **wanted.cells}
        if wanted.get(cell, blank) != under.get(cell, blank) and cell not in unknown
    ]
    for cell, address in addresses(differing).items():
        cells[wanted.get(cell, blank)].append(address)
    table = {"cells": dict(cells), "unknown": list(addresses(unknown).values())}
    return {name: value for name, value in table.items() if value}


def drawn_table(structure: Structure, unknown: Collection[Cell], blank: str) -> Table:
    """A gadget with no parameters. Its ports lay their own tracks, so those are not listed."""
    laid = Pattern()
    if structure.style:
        laid = Structure.laid(structure.style, structure.ports, Pattern()).pattern
    return {**ports_table(structure), **layer_table(structure.pattern, unknown, laid, blank)}


def choice_table(
    under: Gadget, arguments: Table, structure: Structure, unknown: Collection[Cell], blank: str
) -> Table:
    """The cells that a choice needs in order to be `structure`. In `under` it has none yet."""
    built = under(**arguments)
    if _ends(built.ports) != _ends(structure.ports):
        raise InputError(
            f"every value of {under.name} has the same ports, and this drawing has others; "
            "mark them as they were, or replace the whole gadget"
        )
    shared = unknown_cells(under, arguments)
    # An unknown that all choices share is still unknown here, unless this one paints over it.
    painted_over = {cell: "?" for cell in shared if cell not in unknown}
    own = [cell for cell in unknown if cell not in shared]
    return layer_table(structure.pattern, own, built.pattern.painted(painted_over), blank)


def _ends(ports: Iterable[Port]) -> set[tuple[str, str, Cell]]:
    return {(port.name, port.direction, port.end) for port in ports}


def circuit_table(netlist: Netlist, parameters: Placeholders) -> Table:
    """A gadget that is made of parts."""
    table = {
        "inputs": dict(netlist.inputs),
        "outputs": list(netlist.outputs),
        "parameters": parameters,
        "parts": {name: _part_value(name, part) for name, part in netlist.parts.items()},
        "wires": list(map(_wire_text, netlist.wires)),
        "open": list(netlist.open),
        "sequential": netlist.sequential,
    }
    return {name: value for name, value in table.items() if value}


def _part_value(name: str, part: Part) -> object:
    if not isinstance(part.gadget, str):
        raise InputError(f"the part {name} is a netlist with no name, which a file cannot hold")
    return {"gadget": part.gadget, **part.arguments} if part.arguments else part.gadget


def _wire_text(wire: Wire) -> str:
    text = f"{wire.source} -> {wire.target}"
    if wire.delay > 1:
        return f"{text}, delay {wire.delay}"
    return f"{text}, delay" if wire.delay else text


def table_lines(name: str, table: Table) -> list[str]:
    """A new `[[gadget]]` table, with a line for each port, part, choice and state."""
    lines = ["[[gadget]]", *pairs({"name": name})]
    for field, value in table.items():
        if field == "parameters":
            for parameter, choices in value.items():
                lines += [f"parameters.{key(parameter)}.{pair}" for pair in pairs(choices)]
        elif field == "cells":
            lines += [f"cells.{wrapped_list(state, cells)}" for state, cells in value.items()]
        elif field in ("ports", "parts"):
            lines += [f"{field}.{pair}" for pair in pairs(value)]
        elif isinstance(value, list):
            lines.append(wrapped_list(field, value))
        else:
            lines.append(f"{field} = {inline(value)}")
    return lines
