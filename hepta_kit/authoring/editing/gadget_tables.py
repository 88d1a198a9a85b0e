"""Drawings and netlists as the values of a `[[gadget]]` table."""

from collections.abc import Collection
from typing import Any

from hepta_kit.authoring.editing.pattern_edits import addresses_by_state, changes_between
from hepta_kit.errors import InputError
from hepta_kit.formats.netlist_file import Placeholders, Positions
from hepta_kit.formats.toml.writing import inline, key, pairs, wrapped_list
from hepta_kit.model.netlist import Netlist, Part, Wire
from hepta_kit.model.structure import Port, Structure, TrackStyle, paint_ports
from hepta_kit.tiling.address import addresses
from hepta_kit.tiling.cell import Cell

Table = dict[str, Any]


def ports_table(structure: Structure) -> Table:
    """Return the `ports` of a structure, if it has any."""
    if structure.style is None or not structure.ports:
        return {}
    return {"ports": {port.name: port_table(port, structure.style) for port in structure.ports}}


def port_table(port: Port, style: TrackStyle) -> Table:
    """Return the values of a port, without those that the track style gives anyway."""
    table: Table = {"direction": port.direction, "track": list(map(str, port.track))}
    if port.colours != style.colours:
        table["colours"] = list(port.colours)
    if port.rear is not None:
        table["rear"] = list(port.rear)
    return table


def drawn_table(structure: Structure, unknown: Collection[Cell], blank: str) -> Table:
    """Return a gadget with no parameters. Its ports lay their own tracks, which are not listed."""
    laid = paint_ports(structure.style, structure.ports) if structure.style else {}
    changes = changes_between(laid, structure.pattern.cells, blank)
    known = {cell: state for cell, state in changes.items() if cell not in unknown}
    layer = {"cells": addresses_by_state(known), "unknown": list(addresses(unknown).values())}
    return {**ports_table(structure), **{name: value for name, value in layer.items() if value}}


def circuit_table(netlist: Netlist, parameters: Placeholders, positions: Positions) -> Table:
    """Return a gadget that is made of parts."""
    table = {
        "inputs": dict(netlist.inputs),
        "outputs": list(netlist.outputs),
        "parameters": parameters,
        "parts": {name: _part_value(name, part) for name, part in netlist.parts.items()},
        "wires": list(map(_wire_text, netlist.wires)),
        "open": list(netlist.open),
        "sequential": netlist.sequential,
        "positions": dict(positions),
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
    """Spell a new `[[gadget]]` table, with a line for each port, part, choice and state."""
    lines = ["[[gadget]]", *pairs({"name": name})]
    for field, value in table.items():
        if field == "parameters":
            for parameter, choices in value.items():
                lines += [f"parameters.{key(parameter)}.{pair}" for pair in pairs(choices)]
        elif field == "cells":
            lines += [f"cells.{wrapped_list(state, cells)}" for state, cells in value.items()]
        elif field in ("ports", "parts", "positions"):
            lines += [f"{field}.{pair}" for pair in pairs(value)]
        elif isinstance(value, list):
            lines.append(wrapped_list(field, value))
        else:
            lines.append(f"{field} = {inline(value)}")
    return lines
