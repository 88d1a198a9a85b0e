"""The schematic of a netlist: a diagram of its parts and wires, read from top to bottom."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from hepta_kit.circuits.catalogue import Catalogue
from hepta_kit.circuits.circuit import Circuit, End, Leaf, Link, flatten
from hepta_kit.circuits.elaboration import elaborate
from hepta_kit.circuits.tokens import Railway
from hepta_kit.drawing.composition import LegendEntry, with_legend
from hepta_kit.drawing.layering import Arrangement, Pin, arrange
from hepta_kit.drawing.shapes import (
    INK,
    WHITE,
    Circle,
    Figure,
    Outline,
    Point,
    Shape,
    Text,
    polyline,
    rectangle,
    text_width,
)
from hepta_kit.errors import InputError
from hepta_kit.model.netlist import Netlist
from hepta_kit.model.rule_set import RuleSet

SCHEMATIC_NOTE = LegendEntry(
    "Dot: fork. Ring: fixed switch. Dashes: a track that waits until all else is over.", WHITE
)
MAX_PARTS_DRAWN = 300

_NAME_SIZE = 7.0
_SMALL_SIZE = 5.5
_BOX_HEIGHT = 32.0
_DOT_RADIUS = 2.8
_SIDE_MARGIN = 3.0
# A wire crosses the channel between two rows at a slant, then goes straight down its stub.
_CHANNEL_HEIGHT = 14.0
_STUB_LENGTH = 4.0
_U_TURN_SPACING = 3.0
_WIRE_WIDTH = 0.6
_HIGHLIGHT_WIDTH = 1.3
_ARROW_LENGTH = 3.6
_ARROW_HALF_WIDTH = 1.4

_CIRCUIT_FILL = "#e3ecf8"
_GADGET_FILL = "#fdf4cf"
_WIRE_COLOUR = "#555555"
_HIGHLIGHT_COLOUR = "#c8281e"


def draw_scheme(
    netlist: Netlist, rules: RuleSet, *, expand: bool = False, highlight: str = ""
) -> Figure:
    """Draw the schematic of a netlist: its parts as boxes, and its wires as arrows.

    Args:
        netlist: The circuit to draw.
        rules: The rule set whose gadgets the netlist names.
        expand: Whether to open nested circuits, down to the elementary gadgets.
        highlight: The name of an input. The tracks taken by a locomotive that is sent in there,
            and by its copies, are drawn in red.

    Returns:
        A figure, with a note that explains its symbols.

    Raises:
        InputError: The netlist is not sound, or has over 300 parts to show.

    Examples:
        >>> rules = hk.load_rules("margenstern6")
        >>> hk.draw_scheme(rules.gadget("flip-flop").circuit(), rules)
        <Figure: ... points>
    """
    diagram = schematic(netlist, rules, expand, highlight)
    return with_legend(diagram, [SCHEMATIC_NOTE], netlist.name)


def schematic(netlist: Netlist, rules: RuleSet, expand: bool, highlight: str) -> Figure:
    """The diagram of `draw_scheme`, without its note."""
    catalogue = Catalogue(rules)
    circuit = elaborate(netlist, catalogue)
    if expand:
        circuit = flatten(circuit).as_circuit()
    if len(circuit.parts) > MAX_PARTS_DRAWN:
        raise InputError(
            f"a schematic shows {MAX_PARTS_DRAWN} parts at most, "
            f"and this has {len(circuit.parts):,}"
        )
    travelled: Collection[str] = ()
    if highlight:
        railway = Railway(netlist, rules)
        railway.send(highlight)
        travelled = railway.travelled

    nodes = {_node_name(End("", port)): _port_node(port) for port in circuit.ports}
    for name, part in circuit.parts:
        nodes[name] = _part_node(name, part, circuit.links, catalogue)
    widths = {name: node.width for name, node in nodes.items()}
    edges = [(_node_name(link.source), _node_name(link.target)) for link in circuit.links]
    painter = _Painter(nodes, arrange(widths, edges))
    shapes = tuple(painter.shapes(circuit.links, travelled))
    return Figure(painter.width, painter.height, shapes, netlist.name)


class _Node(NamedTuple):
    """A box with two lines of text; the dot of a fork or a join; or the name of an outer port."""

    kind: Literal["box", "fork", "join", "port"]
    width: float
    height: float
    title: str = ""
    subtitle: str = ""
    fill: str = ""


def _node_name(end: End) -> str:
    """The node that a wire ends at. The dot keeps an outer port apart from a part of its name."""
    return end.part or f".{end.port}"


def _port_node(port: str) -> _Node:
    return _Node("port", text_width(port, _NAME_SIZE) + 2, _NAME_SIZE + 4, port)


def _part_node(
    name: str, part: Leaf | Circuit, links: Sequence[Link], catalogue: Catalogue
) -> _Node:
    if isinstance(part, Circuit):
        subtitle = "" if part.name == name else part.name
        return _box_node(name, subtitle, _CIRCUIT_FILL, links)
    interchangeable = catalogue.gadget(part).interchangeable
    if interchangeable:
        # Its ports need no names, so a dot will do.
        forks = catalogue.ports(part)[interchangeable[0]].direction == "out"
        return _Node("fork" if forks else "join", 9 * _DOT_RADIUS, 5 * _DOT_RADIUS)
    values = [str(value) for _, value in part.arguments]
    return _box_node(name, " ".join([part.gadget, *values]).strip(), _GADGET_FILL, links)


def _box_node(name: str, subtitle: str, fill: str, links: Sequence[Link]) -> _Node:
    """A box that is wide enough for its two lines, and for the names of its ports."""
    outputs = [link.source.port for link in links if link.source.part == name]
    inputs = [link.target.port for link in links if link.target.part == name]
    width = max(
        text_width(name, _NAME_SIZE) + 4,
        text_width(subtitle, _SMALL_SIZE) + 4,
        _width_of_ports(outputs),
        _width_of_ports(inputs),
    )
    return _Node("box", width, _BOX_HEIGHT, name, subtitle, fill)


def _width_of_ports(names: Sequence[str]) -> float:
    widest = max((text_width(name, _SMALL_SIZE) for name in names), default=0)
    return len(names) * (widest + 3)


class _Painter:
    """Turns an arrangement of nodes into shapes."""

    def __init__(self, nodes: Mapping[str, _Node], arrangement: Arrangement) -> None:
        self._nodes = nodes
        self._arrangement = arrangement
        self._u_turns: Counter[tuple[int, bool]] = Counter()

        sides = []
        for name, x in arrangement.centres.items():
            half_width = nodes[name].width / 2 if name in nodes else 0
            sides += [x - half_width, x + half_width]
        self._x_shift = _SIDE_MARGIN - min(sides)
        self.width = max(sides) + self._x_shift + _SIDE_MARGIN

        self._row_limits: dict[int, tuple[float, float]] = {}
        top = 2.0
        for row in sorted(set(arrangement.rows.values())):
            height = max(
                node.height for name, node in nodes.items() if arrangement.rows[name] == row
            )
            self._row_limits[row] = (top, top + height)
            top += height + _CHANNEL_HEIGHT + _STUB_LENGTH
        # Below the last row, a margin takes the place of the channel.
        self.height = top - (_CHANNEL_HEIGHT - 4)

    def shapes(self, links: Sequence[Link], travelled: Collection[str]) -> Iterator[Shape]:
        """The wires, with the highlighted ones on top; then the nodes; then the ports' names."""
        for highlighted in (False, True):
            for index, link in enumerate(links):
                if (str(link.source) in travelled) == highlighted:
                    yield from self._wire(index, link, highlighted)
        for name in self._nodes:
            yield from self._node(name)
        for route, link in zip(self._arrangement.routes, links, strict=True):
            yield from self._port_name(route[0].start, link.source.port)
            yield from self._port_name(route[-1].end, link.target.port)

    def _wire(self, index: int, link: Link, highlighted: bool) -> Iterator[Shape]:
        route = self._arrangement.routes[index]
        points = [self._on_node(route[0].start)]
        for start, end in route:
            depth = self._next_u_turn_depth(start) if start.is_top == end.is_top else 0.0
            points += [self._in_channel(start, depth), self._in_channel(end, depth)]
        points.append(self._on_node(route[-1].end))
        colour = _HIGHLIGHT_COLOUR if highlighted else _WIRE_COLOUR
        width = _HIGHLIGHT_WIDTH if highlighted else _WIRE_WIDTH
        yield polyline(points, stroke=colour, width=width, dashed=bool(link.delays))
        yield _arrowhead(points[-2], points[-1], colour, width)

    def _next_u_turn_depth(self, pin: Pin) -> float:
        """Each U-turn beside a row goes further out than the last, so that they stay apart."""
        side_of_row = (self._arrangement.rows[pin.node], pin.is_top)
        self._u_turns[side_of_row] += 1
        return 1 + _U_TURN_SPACING * self._u_turns[side_of_row]

    def _node(self, name: str) -> Iterator[Shape]:
        node = self._nodes[name]
        x, y = self._middle(name)
        if node.kind == "port":
            yield Text.centred(x, y, node.title, _NAME_SIZE + 1)
        elif node.kind == "box":
            left = x - node.width / 2
            yield rectangle(left, y - node.height / 2, node.width, node.height, node.fill)
            if node.subtitle:
                yield Text.centred(x, y - 3.2, node.title, _NAME_SIZE)
                yield Text.centred(x, y + 4, node.subtitle, _SMALL_SIZE)
            else:
                yield Text.centred(x, y, node.title, _NAME_SIZE)
        else:
            yield Circle(x, y, _DOT_RADIUS, fill=INK if node.kind == "fork" else WHITE, width=0.8)

    def _port_name(self, pin: Pin, name: str) -> Iterator[Shape]:
        if self._nodes[pin.node].kind == "box":
            x, y = self._on_node(pin)
            inside = y + 4 if pin.is_top else y - 4
            yield Text.centred(x, inside, name, _SMALL_SIZE, _WIRE_COLOUR)

    def _middle(self, name: str) -> Point:
        top, bottom = self._row_limits[self._arrangement.rows[name]]
        return self._arrangement.centres[name] + self._x_shift, (top + bottom) / 2

    def _on_node(self, pin: Pin) -> Point:
        """Where a pin's wire touches its node."""
        node = self._nodes[pin.node]
        x, y = self._middle(pin.node)
        outside = self._in_channel(pin)
        if node.kind in ("fork", "join"):
            spoke = complex(*outside) - complex(x, y)
            spoke *= _DOT_RADIUS / abs(spoke)
            return x + spoke.real, y + spoke.imag
        if pin.is_top:
            return outside[0], y - node.height / 2
        return outside[0], y + node.height / 2

    def _in_channel(self, pin: Pin, depth: float = 0) -> Point:
        """Where a pin's wire meets the channel above or below its row."""
        top, bottom = self._row_limits[self._arrangement.rows[pin.node]]
        x = self._arrangement.pins[pin] + self._x_shift
        if pin.is_top:
            return x, top - _STUB_LENGTH - depth
        return x, bottom + depth


def _arrowhead(before: Point, tip: Point, colour: str, wire_width: float) -> Outline:
    """The head of an arrow whose last stroke runs from `before` to `tip`."""
    backwards = complex(*before) - complex(*tip)
    backwards /= abs(backwards)
    scale = math.sqrt(wire_width / _WIRE_WIDTH)
    corners = [tip]
    for sideways in (_ARROW_HALF_WIDTH, -_ARROW_HALF_WIDTH):
        barb = complex(*tip) + backwards * complex(_ARROW_LENGTH, sideways) * scale
        corners.append((barb.real, barb.imag))
    return polyline(corners, fill=colour, stroke=None)
