"""The block diagram of a netlist, which needs no rule set.

Only a rule set knows the order of a gadget's ports. So every part is a plain box here, with the
ports that wires come to along its top, and those that they leave along its bottom.
"""

from hepta_kit.drawing.schematics.diagram import Drawing, Terminal, arrange_freely
from hepta_kit.drawing.schematics.schematic import require_few_parts, symbols_and_labels
from hepta_kit.drawing.schematics.symbol_choice import GADGET_FILL
from hepta_kit.drawing.schematics.symbols import Box, Gate, Symbol
from hepta_kit.drawing.schematics.tracks import Line, draw_lines
from hepta_kit.drawing.shapes import Figure, cropped
from hepta_kit.errors import InputError, unknown
from hepta_kit.model.netlist import Netlist


def block_diagram(netlist: Netlist) -> Figure:
    """Draw a netlist's parts as boxes, and its wires as lines."""
    require_few_parts(len(netlist.parts))
    wires = [(_terminal(wire.source), _terminal(wire.target)) for wire in netlist.wires]
    symbols: dict[str, Symbol] = {}
    for port in (*netlist.inputs, *netlist.outputs):
        symbols[_terminal(port).symbol] = Gate(port)
    for name, part in netlist.parts.items():
        gadget = part.gadget if isinstance(part.gadget, str) else part.gadget.name
        top = [target.port for _, target in wires if target.symbol == name]
        bottom = [source.port for source, _ in wires if source.symbol == name]
        symbols[name] = Box([name, gadget], GADGET_FILL, top, bottom)
    for wire in wires:
        for end in wire:
            if end.symbol not in symbols:
                raise InputError(unknown("part or port", end.symbol, symbols))

    drawing = Drawing(symbols, {}, wires)
    diagram = arrange_freely(drawing)
    lines = [
        Line(points, dashed=wire.delay > 0)
        for wire, points in zip(netlist.wires, diagram.wires, strict=True)
    ]
    return cropped([*draw_lines(lines), *symbols_and_labels(drawing, diagram)], netlist.name)


def _terminal(end: str) -> Terminal:
    """Read the end of a wire. A dot keeps the netlist's own ports apart from its parts."""
    part, _, port = end.rpartition(".")
    return Terminal(part or f".{port}", port)
