"""Arranging a diagram: where its symbols stand, which way they face, and where its wires run."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from hepta_kit.cancelling import stop_if_cancelled
from hepta_kit.drawing.schematics.layering import arrange
from hepta_kit.drawing.schematics.maze import (
    Doorstep,
    NoRouteError,
    Request,
    Route,
    route_all,
    steps_between,
)
from hepta_kit.drawing.schematics.symbols import ALL_TURNS, GRID, NAME_SIZE, Gate, Symbol
from hepta_kit.drawing.shapes import text_width
from hepta_kit.errors import InputError
from hepta_kit.floats import add_up
from hepta_kit.model.report_plan import HEADINGS, Position

# A wire stays this far from a symbol or a label, in points.
_CLEARANCE = 2.4
_QUADRANTS = (1 - 1j, -1 - 1j, 1 + 1j, -1 + 1j)
# An automatic placement is spread by each of these factors in turn, until its wires fit.
_SPREADS = (1.0, 1.4, 2.0, 3.0)
_STEPS_BETWEEN_ROWS = 3
_STEPS_BESIDE_A_SYMBOL = 4
_MOST_WIRES_POLISHED = 32


class Terminal(NamedTuple):
    """One end of a wire."""

    symbol: str
    port: str


Wire = tuple[Terminal, Terminal]


class Area(NamedTuple):
    """A rectangle: its middle, and the step from there to its lower right corner."""

    middle: complex
    corner: complex

    def nodes(self) -> set[complex]:
        """Return the nodes of the grid that are too near it for a wire."""
        reach = self.corner + _CLEARANCE * (1 + 1j)
        low = (self.middle - reach) / GRID
        high = (self.middle + reach) / GRID
        xs = range(math.ceil(low.real), math.floor(high.real) + 1)
        ys = range(math.ceil(low.imag), math.floor(high.imag) + 1)
        return {complex(x, y) for x in xs for y in ys}


class Placed(NamedTuple):
    """A symbol in its place."""

    symbol: Symbol
    at: complex
    turn: complex = 1

    @property
    def area(self) -> Area:
        return Area(self.at, self.symbol.corner)

    def doorsteps(self, port: str) -> dict[Doorstep, complex]:
        """Map each node where a port's wire may start to the point where it meets the symbol."""
        covered = self.area.nodes()
        doorsteps = {}
        for pin in self.symbol.pins(port):
            at, outwards = pin.turned(self.turn)
            on_grid = (self.at + at - outwards * GRID / 2) / GRID
            node = complex(round(on_grid.real), round(on_grid.imag))
            while node in covered:
                node += outwards
            doorsteps[Doorstep(node, outwards)] = self.at + at
        return doorsteps


class Diagram(NamedTuple):
    """An arrangement, in points.

    Attributes:
        symbols: Each symbol in its place.
        labels: Where the label of each labelled symbol is.
        wires: The points that each wire passes.
        cost: The router's measure of the wires' length, bends and crossings.
    """

    symbols: Mapping[str, Placed]
    labels: Mapping[str, Area]
    wires: Sequence[Sequence[complex]]
    cost: float


class Drawing(NamedTuple):
    """What is to be arranged.

    Attributes:
        symbols: The symbols, by name.
        labels: The words to write beside some of them.
        wires: The wires.
        top: Symbols that must stand in the top row in this order, from right to left.
        bottom: Likewise for the bottom row, from left to right.
    """

    symbols: Mapping[str, Symbol]
    labels: Mapping[str, str]
    wires: Sequence[Wire]
    top: Sequence[str] = ()
    bottom: Sequence[str] = ()


def arrange_at(drawing: Drawing, positions: Mapping[str, Position]) -> Diagram:
    """Face the symbols, route the wires and place the labels, with the symbols where given."""
    symbols = {name: _faced(name, drawing, positions) for name in drawing.symbols}
    covered = {name: placed.area.nodes() for name, placed in symbols.items()}
    for first, second in combinations(covered, 2):
        if not covered[first].isdisjoint(covered[second]):
            raise InputError(f"{first} and {second} overlap in the schematic; move them apart")
    blocked = {node for nodes in covered.values() for node in nodes}

    ends = [[symbols[name].doorsteps(port) for name, port in wire] for wire in drawing.wires]
    requests = [_request(wire, symbols) for wire in drawing.wires]
    routes = _route(drawing, requests, blocked)

    # Each label goes where it is in the way of the fewest wires, and those then go round it.
    used = {node for route in routes for node in route.nodes}
    doorsteps = [doorstep for route in routes for doorstep in (route.start, route.end)]
    stubs = {node for step, outwards in doorsteps for node in (step, step - outwards)}
    labels = {}
    for name, text in drawing.labels.items():
        taken = (blocked - covered[name]) | stubs
        labels[name] = _label_area(name, text, symbols[name], taken, used)
        blocked |= labels[name].nodes()
    if not used.isdisjoint(blocked):
        routes = _route(drawing, requests, blocked)

    wires = [
        [starts[route.start], *(GRID * node for node in route.nodes), stops[route.end]]
        for route, (starts, stops) in zip(routes, ends, strict=True)
    ]
    return Diagram(symbols, labels, wires, add_up(route.cost for route in routes))


def arrange_freely(drawing: Drawing) -> Diagram:
    """Arrange a drawing in rows, with most wires leading down."""
    rows, xs = _layers(drawing)
    for spread in _SPREADS:
        stretched = {name: x * spread for name, x in xs.items()}
        best = _try(drawing, rows, stretched, spread)
        if best and len(drawing.wires) <= _MOST_WIRES_POLISHED:
            return _polished(best, drawing, rows, stretched, spread)
        if best:
            return best
    raise InputError("no room was found for the wires of this schematic; give its parts positions")


def _try(
    drawing: Drawing, rows: Mapping[str, int], xs: Mapping[str, float], spread: float
) -> Diagram | None:
    stop_if_cancelled()
    try:
        return arrange_at(drawing, _positions(drawing, rows, dict(xs), spread))
    except InputError:
        return None


def _polished(
    best: Diagram, drawing: Drawing, rows: Mapping[str, int], xs: dict[str, float], spread: float
) -> Diagram:
    """Hill climbing, by the router's own cost, since the layering knows no left and right.

    It tries the mirror image, and then a swap of each two neighbours in a row.
    """
    mirrored = {name: -x for name, x in xs.items()}
    diagram = _try(drawing, rows, mirrored, spread)
    if diagram and diagram.cost < best.cost:
        best = diagram
        xs = mirrored
    for row in sorted(set(rows.values())):
        members = sorted((name for name in rows if rows[name] == row), key=xs.__getitem__)
        for first, second in pairwise(members):
            swapped = {**xs, first: xs[second], second: xs[first]}
            diagram = _try(drawing, rows, swapped, spread)
            if diagram and diagram.cost < best.cost:
                best = diagram
                xs = swapped
    return best


def _layers(drawing: Drawing) -> tuple[dict[str, int], dict[str, float]]:
    """Find the row of each symbol, and its x in steps of the grid."""
    widths = {}
    for name, symbol in drawing.symbols.items():
        label = text_width(drawing.labels.get(name, ""), NAME_SIZE)
        widths[name] = 2 * symbol.corner.real + label + _STEPS_BESIDE_A_SYMBOL * GRID
    layered = arrange(widths, [(start.symbol, end.symbol) for start, end in drawing.wires])
    rows = {name: layered.rows[name] for name in drawing.symbols}
    xs = {name: layered.centres[name] / GRID for name in drawing.symbols}
    rows |= dict.fromkeys(drawing.top, min(rows.values()) - 1)
    rows |= dict.fromkeys(drawing.bottom, max(rows.values()) + 1)
    return rows, xs


def _positions(
    drawing: Drawing, rows: Mapping[str, int], xs: dict[str, float], spread: float
) -> dict[str, Position]:
    for in_order in (drawing.top[::-1], drawing.bottom):
        least = -math.inf
        for name, x in zip(in_order, sorted(xs[name] for name in in_order), strict=True):
            half_width = drawing.symbols[name].corner.real / GRID + 1
            xs[name] = max(x, least + half_width)
            least = xs[name] + half_width
    positions: dict[str, Position] = {}
    y = 0
    for row in sorted(set(rows.values())):
        members = [name for name in rows if rows[name] == row]
        half_height = int(max(drawing.symbols[name].corner.imag for name in members) / GRID + 0.5)
        y += half_height
        positions |= {name: Position(round(xs[name]), y) for name in members}
        passing = [wire for wire in drawing.wires if _passes_below(wire, rows, row)]
        y += half_height + round(spread * (_STEPS_BETWEEN_ROWS + 1 + len(passing) // 5))
    return positions


def _passes_below(wire: Wire, rows: Mapping[str, int], row: int) -> bool:
    upper, lower = sorted(rows[end.symbol] for end in wire)
    return upper <= row < lower


def _faced(name: str, drawing: Drawing, positions: Mapping[str, Position]) -> Placed:
    """Put a symbol at its position, facing as it is told or else the way that suits its wires."""
    symbol = drawing.symbols[name]
    position = positions[name]
    at = GRID * _node(position)
    if position.heading:
        turn = ALL_TURNS[HEADINGS.index(position.heading)]
        if turn not in symbol.turns:
            raise InputError(f"the symbol of {name} cannot face {position.heading}")
        return Placed(symbol, at, turn)

    def length_of_wires(placed: Placed) -> float:
        return add_up(
            min(steps_between(node, _node(positions[other])) for node, _ in placed.doorsteps(port))
            for port, other in _partners(name, drawing.wires)
        )

    return min((Placed(symbol, at, turn) for turn in symbol.turns), key=length_of_wires)


def _partners(name: str, wires: Sequence[Wire]) -> Iterator[tuple[str, str]]:
    """Yield each wired port of a symbol, with the symbol at the wire's other end."""
    for wire in wires:
        for near, far in (wire, wire[::-1]):
            if near.symbol == name:
                yield near.port, far.symbol


def _node(position: Position) -> complex:
    return complex(position.x, position.y)


def _request(wire: Wire, symbols: Mapping[str, Placed]) -> Request:
    starts, stops = (list(symbols[name].doorsteps(port)) for name, port in wire)
    reserved = []
    for end, doorsteps in zip(wire, (starts, stops), strict=True):
        # A gate has four sides for one wire. To keep them all clear would bend its neighbours.
        if not isinstance(symbols[end.symbol].symbol, Gate):
            reserved += doorsteps
    return Request(starts, stops, reserved)


def _route(drawing: Drawing, requests: Sequence[Request], blocked: set[complex]) -> list[Route]:
    try:
        return route_all(requests, blocked)
    except NoRouteError as error:
        start, end = drawing.wires[error.wire]
        raise InputError(
            f"the schematic has no room for the wire from {start.symbol} to {end.symbol}; "
            "move its parts apart"
        ) from None


def _label_area(
    name: str, text: str, placed: Placed, taken: Collection[complex], wired: set[complex]
) -> Area:
    corner = complex(text_width(text, NAME_SIZE), NAME_SIZE) / 2
    body = placed.symbol.corner
    beside = complex(body.real + 1.5, 0) + corner.real
    over = complex(0, body.imag + 1.5) + 1j * corner.imag
    diagonal = complex(max(body.real, 3), max(body.imag, 3)) + corner
    offsets = [complex(diagonal.real * way.real, diagonal.imag * way.imag) for way in _QUADRANTS]
    offsets = [beside, -beside, -over, over, *offsets]
    areas = [Area(placed.at + offset, corner) for offset in offsets]
    free = [area for area in areas if area.nodes().isdisjoint(taken)]
    if not free:
        raise InputError(f"the schematic has no room for the name of {name}; move its parts apart")
    return min(free, key=lambda area: len(area.nodes() & wired))
