"""A netlist as a diagram, read from top to bottom."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from hepta_kit.circuits.catalogue import Catalogue
from hepta_kit.circuits.circuit import Circuit, End, Leaf, Link, flatten
from hepta_kit.circuits.elaboration import elaborate
from hepta_kit.circuits.tokens import Railway
from hepta_kit.drawing.layering import Arrangement, Pin, arrange
from hepta_kit.drawing.shapes import (
    INK,
    Circle,
    Edge,
    Figure,
    Outline,
    Shape,
    Text,
    rectangle,
    text_width,
)
from hepta_kit.drawing.sheet import Panel, sheet
from hepta_kit.errors import InputError
from hepta_kit.model.netlist import Netlist
from hepta_kit.model.rule_set import RuleSet

NOTE = "Dot: fork. Ring: fixed switch. Dashes: a track that waits until all else is over."
_MOST_PARTS = 300
_NAME, _SMALL = 7.0, 5.5
_BOX, _DOT, _STUB, _CHANNEL = 32.0, 2.8, 4.0, 14.0
_COMPOSITE, _ELEMENTARY, _GREY, _LIT = "#e3ecf8", "#fdf4cf", "#555555", "#c8281e"


class _Node(NamedTuple):
    """A box with two lines of text; or a `fork` or `join`; or the bare name of a `port`."""

    kind: str
    title: str = ""
    subtitle: str = ""
    fill: str = ""

    @property
    def height(self) -> float:
        return {"box": _BOX, "port": _NAME + 4}.get(self.kind, 5 * _DOT)


def _node(name: str, part: Leaf | Circuit, catalogue: Catalogue) -> _Node:
    if isinstance(part, Circuit):
        return _Node("box", name, part.name * (part.name != name), _COMPOSITE)
    if swappable := catalogue.gadget(part).interchangeable:
        return _Node("fork" if catalogue.ports(part)[swappable[0]].direction == "out" else "join")
    values = " ".join(str(value) for _, value in part.arguments)
    return _Node("box", name, f"{part.gadget} {values}".strip(), _ELEMENTARY)


def _width(node: _Node, ports: list[list[str]]) -> float:
    if node.kind != "box":
        return text_width(node.title, _NAME) + 2 if node.kind == "port" else 9 * _DOT
    sides = (
        len(side) * (max(text_width(port, _SMALL) for port in side) + 3) for side in ports if side
    )
    return max(text_width(node.title, _NAME) + 4, text_width(node.subtitle, _SMALL) + 4, *sides)


def scheme(netlist: Netlist, rules: RuleSet, expand: bool = False, highlight: str = "") -> Figure:
    catalogue, lit = Catalogue(rules), set[str]()
    level = elaborate(netlist, catalogue)
    level = flatten(level).level() if expand else level
    if len(level.parts) > _MOST_PARTS:
        raise InputError(
            f"a scheme shows {_MOST_PARTS} parts at most, and this has {len(level.parts):,}"
        )
    if highlight:
        railway = Railway(netlist, rules)
        railway.send(highlight)
        lit = railway.travelled

    def key(end: End) -> str:
        return end.part or f".{end.port}"

    nodes = {f".{port}": _Node("port", port) for port in level.ports}
    nodes |= {name: _node(name, part, catalogue) for name, part in level.parts}
    sides = [link.source for link in level.links], [link.target for link in level.links]
    widths = {
        name: _width(node, [[end.port for end in side if end.part == name] for side in sides])
        for name, node in nodes.items()
    }
    painter = _Painter(
        nodes, widths, arrange(widths, [(key(x.source), key(x.target)) for x in level.links])
    )
    order = sorted(range(len(level.links)), key=lambda index: str(level.links[index].source) in lit)
    wires = (
        painter.wire(index, level.links[index], str(level.links[index].source) in lit)
        for index in order
    )
    labels = (
        shape for index, link in enumerate(level.links) for shape in painter.ports(index, link)
    )
    shapes = [*(shape for wire in wires for shape in wire), *painter.nodes(), *labels]
    return Figure(painter.width, painter.height, tuple(shapes), netlist.name)


def draw_scheme(
    netlist: Netlist, rules: RuleSet, *, expand: bool = False, highlight: str = ""
) -> Figure:
    """A netlist as a diagram.

    `expand` opens nested circuits down to elementary gadgets. `highlight` names an input, and
    shows in red the tracks that a locomotive sent in there and its copies take.
    """
    return sheet(
        [Panel("", [(scheme(netlist, rules, expand, highlight), "")])], [("", NOTE)], netlist.name
    )


class _Painter:
    def __init__(
        self, nodes: dict[str, _Node], widths: dict[str, float], arranged: Arrangement
    ) -> None:
        self._nodes, self._widths, self._arranged = nodes, widths, arranged
        spans = [(x, widths.get(name, 0) / 2) for name, x in arranged.centres.items()]
        self._shift = 3 - min(x - half for x, half in spans)
        self.width = max(x + half for x, half in spans) + self._shift + 3
        self._bands: dict[int, tuple[float, float]] = {}
        self._turns: Counter[tuple[int, bool]] = Counter()
        self.height = 2.0
        for row in sorted(set(arranged.rows.values())):
            tallest = max(node.height for name, node in nodes.items() if arranged.rows[name] == row)
            self._bands[row] = self.height, self.height + tallest
            self.height += tallest + _CHANNEL + _STUB
        self.height -= _CHANNEL - 4

    def _middle(self, name: str) -> tuple[float, float]:
        return self._arranged.centres[name] + self._shift, sum(
            self._bands[self._arranged.rows[name]]
        ) / 2

    def _contact(self, pin: Pin) -> tuple[float, float]:
        (x, y), node = self._middle(pin.node), self._nodes[pin.node]
        if node.kind in ("fork", "join"):
            towards = complex(*self._outside(pin)) - complex(x, y)
            towards *= _DOT / abs(towards)
            return x + towards.real, y + towards.imag
        return self._outside(pin)[0], y + node.height / 2 * (-1 if pin.is_top else 1)

    def _outside(self, pin: Pin, further: float = 0) -> tuple[float, float]:
        """Where a pin's wire leaves the band of its row."""
        top, bottom = self._bands[self._arranged.rows[pin.node]]
        x = self._arranged.pins[pin] + self._shift
        return x, top - _STUB - further if pin.is_top else bottom + further

    def wire(self, index: int, link: Link, is_lit: bool) -> Iterator[Shape]:
        route = self._arranged.routes[index]
        points = [self._contact(route[0])]
        for first, second in list(pairwise(route))[::2]:
            channel, further = (self._arranged.rows[first.node], first.is_top), 0.0
            if first.is_top == second.is_top:
                self._turns[channel] += 1
                further = 1 + 3 * self._turns[channel]
            points += [self._outside(first, further), self._outside(second, further)]
        points.append(self._contact(route[-1]))
        colour, width = (_LIT, 1.3) if is_lit else (_GREY, 0.6)
        yield Outline(
            *points[0],
            tuple(Edge(*point) for point in points[1:]),
            None,
            colour,
            width,
            bool(link.delays),
        )
        tip = complex(*points[-1])
        back = complex(*points[-2]) - tip
        barbs = [
            tip + back / abs(back) * complex(3.6, side) * math.sqrt(width / 0.6)
            for side in (1.4, -1.4)
        ]
        yield Outline(tip.real, tip.imag, tuple(Edge(z.real, z.imag) for z in barbs), colour, None)

    def ports(self, index: int, link: Link) -> Iterator[Shape]:
        route = self._arranged.routes[index]
        for pin, end in ((route[0], link.source), (route[-1], link.target)):
            if self._nodes[pin.node].kind == "box":
                x, y = self._contact(pin)
                yield Text.centred(x, y + (4 if pin.is_top else -4), end.port, _SMALL, _GREY)

    def nodes(self) -> Iterator[Shape]:
        for name, node in self._nodes.items():
            (x, y), width = self._middle(name), self._widths[name]
            if node.kind == "box":
                yield rectangle(x - width / 2, y - _BOX / 2, width, _BOX, node.fill)
                yield Text.centred(x, y - 3.2 * bool(node.subtitle), node.title, _NAME)
                yield from [Text.centred(x, y + 4, node.subtitle, _SMALL)] * bool(node.subtitle)
            elif node.kind == "port":
                yield Text.centred(x, y, node.title, _NAME + 1)
            else:
                yield Circle(x, y, _DOT, INK if node.kind == "fork" else "#ffffff", INK, 0.8)
