"""The schematic of a netlist: a diagram of its parts and wires.

The rules may be chiral, so the wires go round each gadget in the order that its cells give them.
Two wires meet only at a symbol, or cross by a bridge.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from hepta_kit.circuits.catalogue import Catalogue
from hepta_kit.circuits.circuit import Circuit, End, Leaf, Link, flatten
from hepta_kit.circuits.elaboration import elaborate
from hepta_kit.drawing.composition import LegendEntry, with_legend
from hepta_kit.drawing.schematics.diagram import (
    Diagram,
    Drawing,
    Terminal,
    arrange_at,
    arrange_freely,
)
from hepta_kit.drawing.schematics.journeys import Journey, journey
from hepta_kit.drawing.schematics.symbol_choice import SymbolChooser
from hepta_kit.drawing.schematics.symbols import (
    NAME_SIZE,
    Gate,
    Marker,
    Switch,
    Symbol,
    symbol_entry,
)
from hepta_kit.drawing.schematics.tracks import (
    Line,
    crossing_entry,
    crossings,
    draw_lines,
    line_entry,
)
from hepta_kit.drawing.shapes import Figure, Shape, Text, cropped
from hepta_kit.errors import InputError, unknown
from hepta_kit.model.netlist import Netlist
from hepta_kit.model.report_plan import SchematicPlan
from hepta_kit.model.rule_set import RuleSet

MAX_PARTS_DRAWN = 300

_COLOURED_WIDTH = 1.4
_COPY_WIDTH = 1.0
_COPY_COLOUR = "#1f8fd0"
_IDLE_COLOUR = "#a0a0a0"


class Schematic(NamedTuple):
    """A picture, the legend that it needs, and the links and the arrangement that it shows."""

    figure: Figure
    legend: Sequence[LegendEntry]
    links: Sequence[Link]
    diagram: Diagram


def draw_scheme(
    netlist: Netlist, rules: RuleSet, *, expand: bool = False, highlight: str = ""
) -> Figure:
    """Draw the schematic of a netlist: its parts as symbols or boxes, and its wires as tracks.

    Args:
        netlist: The circuit to draw.
        rules: The rule set whose gadgets the netlist names.
        expand: Whether to open nested circuits, down to the elementary gadgets.
        highlight: The name of an input. The way of a locomotive that is sent in there is drawn in
            red, and the ways of its copies that end inside, such as signals, in blue.

    Returns:
        A figure, with a legend of its symbols.

    Raises:
        InputError: The netlist is not sound, or has over 300 parts to show.

    Examples:
        >>> rules = hk.load_rules("margenstern6")
        >>> hk.draw_scheme(rules.gadget("flip-flop").circuit(), rules)
        <Figure: ... points>
    """
    drawn = schematic(netlist, rules, expand, highlight)
    return with_legend(drawn.figure, drawn.legend, netlist.name)


def schematic(
    netlist: Netlist,
    rules: RuleSet,
    expand: bool = False,
    highlight: str = "",
    plan: SchematicPlan = SchematicPlan(),
    palette: str = "own",
) -> Schematic:
    """Draw as `draw_scheme` does, with the positions, names and colours that a plan gives."""
    catalogue = Catalogue(rules)
    nested = elaborate(netlist, catalogue)
    circuit = flatten(nested).as_circuit() if expand else nested
    require_few_parts(len(circuit.parts))
    drawing = _drawing(netlist, circuit, plan, SymbolChooser(catalogue, palette))
    _require_plan_fits(plan, drawing.symbols, circuit.links)
    diagram = arrange_at(drawing, plan.positions) if plan.positions else arrange_freely(drawing)

    taken = journey(netlist, flatten(nested), catalogue, highlight) if highlight else Journey()
    legend = {
        symbol.kind: symbol_entry(symbol)
        for symbol in drawing.symbols.values()
        if isinstance(symbol, Marker | Switch)
    }
    lines = []
    for link, points in zip(circuit.links, diagram.wires, strict=True):
        meaning, line = _coloured(Line(points), str(link.source), plan, taken)
        if meaning:
            legend[meaning] = line_entry(meaning, line)
        lines.append(line._replace(dashed=bool(link.delays)))
    entries = list(legend.values())
    if any(line.dashed for line in lines):
        entries.append(line_entry("long track, for a delay", Line([], dashed=True)))
    if crossings(lines):
        entries.append(crossing_entry())

    shapes = [*draw_lines(lines), *symbols_and_labels(drawing, diagram)]
    return Schematic(cropped(shapes, netlist.name), entries, circuit.links, diagram)


def require_few_parts(count: int) -> None:
    """Refuse a circuit with more parts than a schematic can show."""
    if count > MAX_PARTS_DRAWN:
        raise InputError(
            f"a schematic shows {MAX_PARTS_DRAWN} parts at most, and this has {count:,}"
        )


def symbols_and_labels(drawing: Drawing, diagram: Diagram) -> Iterator[Shape]:
    """Yield the shapes of all but the wires."""
    wire_ends = {}
    for (start, end), points in zip(drawing.wires, diagram.wires, strict=True):
        wire_ends[start.symbol] = points[0]
        wire_ends[end.symbol] = points[-1]
    for name, (symbol, at, turn) in diagram.symbols.items():
        if isinstance(symbol, Gate) and name in wire_ends:
            yield symbol.text_against(at, wire_ends[name])
        else:
            yield from symbol.shapes(at, turn)
    for name, (middle, _) in diagram.labels.items():
        yield Text.centred(middle.real, middle.imag, drawing.labels[name], NAME_SIZE)


def _drawing(
    netlist: Netlist, circuit: Circuit, plan: SchematicPlan, chooser: SymbolChooser
) -> Drawing:
    parts = dict(circuit.parts)

    def symbol_name(end: End) -> str:
        """Name an end's symbol.

        A dot keeps one of the circuit's ports apart from a part of the same name.
        """
        return end.part or (f".{end.port}" if end.port in parts else end.port)

    gates = {port: symbol_name(End("", port)) for port in circuit.ports}
    symbols: dict[str, Symbol] = {
        name: Gate(plan.names.get(name, port)) for port, name in gates.items()
    }
    labels = {}
    for name, part in parts.items():
        marker = chooser.marker(part) if isinstance(part, Leaf) else None
        symbol = marker or chooser.switch(part, netlist.parts.get(name))
        if symbol is None:
            lines = [plan.names[name]] if name in plan.names else _description(name, part)
            symbols[name] = chooser.box(part, lines)
            continue
        symbols[name] = symbol
        # A plan that names any part names all that a reader needs. A dot needs no name.
        is_dot = marker is not None and marker.form == "dot"
        if name in plan.names or not (plan.names or is_dot):
            labels[name] = plan.names.get(name, name)

    wires = [
        (
            Terminal(symbol_name(link.source), link.source.port),
            Terminal(symbol_name(link.target), link.target.port),
        )
        for link in circuit.links
    ]
    if not circuit.ordered:
        return Drawing(symbols, labels, wires)
    top = [gates[port] for port, _ in circuit.inputs]
    return Drawing(symbols, labels, wires, top, [gates[port] for port in circuit.outputs])


def _description(name: str, part: Leaf | Circuit) -> list[str]:
    """Write the lines of a box: the part's name, and what it is."""
    if isinstance(part, Circuit):
        kind = part.name
    else:
        kind = " ".join([part.gadget, *(str(value) for _, value in part.arguments)]).strip()
    return [name] if kind == name else [name, kind]


def _require_plan_fits(plan: SchematicPlan, names: Collection[str], links: Sequence[Link]) -> None:
    for name in (*plan.positions, *plan.names):
        if name not in names:
            raise InputError(unknown("part or port", name, names))
    unplaced = [name for name in names if name not in plan.positions]
    if plan.positions and unplaced:
        raise InputError(f"give a position to {', '.join(unplaced)}, or to nothing")
    sources = [str(link.source) for link in links]
    for path in plan.paths:
        for wire in path.wires:
            if wire not in sources:
                raise InputError(unknown("start of a wire", wire, sources))


def _coloured(line: Line, source: str, plan: SchematicPlan, taken: Journey) -> tuple[str, Line]:
    """Colour a wire, and say what its colour means, if anything."""
    if source in taken.main:
        main = line._replace(colour=plan.highlight_colour, width=_COLOURED_WIDTH)
        return plan.highlight_title, main
    if source in taken.copies:
        return "signal", line._replace(colour=_COPY_COLOUR, width=_COPY_WIDTH)
    if taken.main or taken.copies:
        return "", line._replace(colour=_IDLE_COLOUR)
    for path in plan.paths:
        if source in path.wires:
            return path.title, line._replace(colour=path.colour, width=_COLOURED_WIDTH)
    return "", line
