"""Layered drawing of a directed graph, by Sugiyama's method.

The nodes are put in rows, so that most edges lead down. An edge gets a dummy node in each row that
it passes, which keeps a lane free for it. The barycentre heuristic then orders and spaces each row,
from several random starts, and the tidiest result is kept.
"""

import random
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from hepta_kit.floats import add_up

_GAP = 9.0
_SWEEPS = 12
_STRAIGHTENING_SWEEPS_THAT_REORDER = 4
_START_WIDTH = 200
# A crossing is as untidy as this much sideways travel of the edges, in points.
_CROSSING_COST = 150
# The number of random starts is this, divided by the number of segments.
_SEGMENT_BUDGET = 1000
# Rounding keeps the last bits of a float from ever deciding an order.
_DECIMALS = 3

_TOP = True
_BOTTOM = False


class Pin(NamedTuple):
    """Where an edge, known by its index, meets the top or the bottom of a node."""

    node: str
    is_top: bool
    edge: int


class Segment(NamedTuple):
    """The piece of an edge that lies in one channel, the space between two rows."""

    start: Pin
    end: Pin


class Arrangement(NamedTuple):
    """Where everything goes. The nodes include the dummy ones.

    Attributes:
        rows: The row of each node, counted from the top.
        centres: The x of each node's centre.
        pins: The x of each pin.
        routes: The segments of each edge. From one to the next, it runs straight through a row.
    """

    rows: Mapping[str, int]
    centres: Mapping[str, float]
    pins: Mapping[Pin, float]
    routes: Sequence[Sequence[Segment]]


def arrange(widths: Mapping[str, float], edges: Sequence[tuple[str, str]]) -> Arrangement:
    """Arrange nodes of given widths. Edges leave a node by its bottom and enter by its top."""
    rows = _assign_rows(list(widths), edges)
    routes = [_route(index, source, target, rows) for index, (source, target) in enumerate(edges)]
    segments = [segment for route in routes for segment in route]
    seeds = range(max(_SEGMENT_BUDGET // len(segments), 1))
    attempts = (_Attempt(rows, widths, segments, random.Random(seed)) for seed in seeds)
    best = min(attempts, key=_Attempt.untidiness)
    return Arrangement(rows, best.centres, best.pins, routes)


def _assign_rows(nodes: Sequence[str], edges: Sequence[tuple[str, str]]) -> dict[str, int]:
    """Longest-path layering, once the loops are broken."""
    import networkx as nx

    graph = nx.DiGraph()
    graph.add_nodes_from(nodes)
    graph.add_edges_from(edges)

    # Within a loop, an edge that leads no further from the inputs is drawn going back up.
    inputs = [node for node in nodes if graph.in_degree(node) == 0] or nodes[:1]
    distance = _index_of_group(nx.bfs_layers(graph, inputs))
    rank = {node: (distance.get(node, 0), index) for index, node in enumerate(nodes)}
    loop = _index_of_group(nx.strongly_connected_components(graph))
    graph.remove_edges_from(
        (source, target)
        for source, target in edges
        if loop[source] == loop[target] and rank[target] <= rank[source]
    )
    rows = _index_of_group(nx.topological_generations(graph))

    # A node with more edges out than in makes for shorter edges if it sits as low as it can.
    for node in sorted(nodes, key=lambda node: -rows[node]):
        if graph.out_degree(node) > graph.in_degree(node):
            rows[node] = min(rows[successor] for successor in graph[node]) - 1
    return rows


def _index_of_group(groups: Iterator[Sequence[str]]) -> dict[str, int]:
    return {node: index for index, group in enumerate(groups) for node in group}


def _route(edge: int, source: str, target: str, rows: dict[str, int]) -> list[Segment]:
    """Cut an edge into segments, and add its dummy nodes to `rows`."""
    goes_down = rows[source] < rows[target]
    if goes_down:
        rows_passed = range(rows[source] + 1, rows[target])
    else:
        # Going up, it must also pass beside its own source and target.
        rows_passed = range(rows[source], rows[target] - 1, -1)
    segments = []
    start = Pin(source, _BOTTOM, edge)
    for row in rows_passed:
        # No real node has a line break in its name.
        dummy = f"\n{edge} {row}"
        rows[dummy] = row
        segments.append(Segment(start, Pin(dummy, is_top=goes_down, edge=edge)))
        start = Pin(dummy, is_top=not goes_down, edge=edge)
    segments.append(Segment(start, Pin(target, _TOP, edge)))
    return segments


class _Attempt:
    """The x of every node and pin, after barycentre sweeps from one random start."""

    def __init__(
        self,
        rows: Mapping[str, int],
        widths: Mapping[str, float],
        segments: list[Segment],
        chance: random.Random,
    ) -> None:
        self._rows = rows
        self._widths = widths
        self._segments = segments
        self._other_end: dict[Pin, Pin] = {}
        for start, end in segments:
            self._other_end[start] = end
            self._other_end[end] = start
        self._pins_on: dict[tuple[str, bool], list[Pin]] = defaultdict(list)
        for pin in self._other_end:
            self._pins_on[pin.node, pin.is_top].append(pin)
        self.centres = {node: _START_WIDTH * chance.random() for node in rows}
        self.pins = {pin: self.centres[pin.node] for pin in self._other_end}
        self._sweep()

    def _sweep(self) -> None:
        nodes_by_row = defaultdict(list)
        for node, row_number in self._rows.items():
            nodes_by_row[row_number].append(node)
        downwards = [nodes_by_row[row_number] for row_number in sorted(nodes_by_row)]
        upwards = downwards[::-1]

        # First untangle: each row follows the one that was settled just before it.
        for _ in range(_SWEEPS // 2):
            for row in downwards:
                self._settle(row, [_TOP], reorder=True)
            for row in upwards:
                self._settle(row, [_BOTTOM], reorder=True)
        # Then straighten: each row follows both of its neighbours.
        for sweep in range(_SWEEPS):
            for row in downwards if sweep % 2 == 0 else upwards:
                reorder = sweep < _STRAIGHTENING_SWEEPS_THAT_REORDER
                self._settle(row, [_TOP, _BOTTOM], reorder)
        for row in downwards:
            self._settle(row, [_TOP], reorder=False)

    def _settle(self, row: list[str], sides: Sequence[bool], reorder: bool) -> None:
        """Move each node of a row as near its barycentre as it can go with no overlap."""
        wanted = {node: self._barycentre(node, sides) for node in row}
        if reorder:
            row.sort(key=wanted.__getitem__)
        # Pack the row tightly. It then has no overlap so long as the shifts never decrease.
        half_widths = [self._widths.get(node, 0) / 2 + _GAP / 2 for node in row]
        packed = [2 * add_up(half_widths[:index]) + half for index, half in enumerate(half_widths)]
        shifts = _isotonic([wanted[node] - x for node, x in zip(row, packed, strict=True)])
        for node, shift, x in zip(row, shifts, packed, strict=True):
            self.centres[node] = round(shift + x, _DECIMALS)
            self._spread_pins(node, _TOP)
            self._spread_pins(node, _BOTTOM)

    def _barycentre(self, node: str, sides: Sequence[bool]) -> float:
        """Find where a node would be for its segments on some sides to be upright on average."""
        pulls = [
            self._x_of_other_end(pin) - self.pins[pin]
            for side in sides
            for pin in self._pins_on[node, side]
        ]
        if not pulls:
            return self.centres[node]
        return self.centres[node] + add_up(pulls) / len(pulls)

    def _spread_pins(self, node: str, side: bool) -> None:
        """Space the pins of one side evenly, in the order of the pins that they lead to."""
        pins = sorted(self._pins_on[node, side], key=self._x_of_other_end)
        width = self._widths.get(node, 0)
        for index, pin in enumerate(pins):
            from_centre = ((index + 0.5) / len(pins) - 0.5) * width
            self.pins[pin] = round(self.centres[node] + from_centre, _DECIMALS)

    def _x_of_other_end(self, pin: Pin) -> float:
        return self.pins[self._other_end[pin]]

    def untidiness(self) -> float:
        """Score this attempt. Crossings and the sideways travel of edges count against it."""
        travel = add_up(abs(self.pins[start] - self.pins[end]) for start, end in self._segments)
        return round(_CROSSING_COST * self._crossings() + travel, 1)

    def _crossings(self) -> int:
        """On a walk round a channel's border, the ends of two crossing segments alternate."""
        channels = defaultdict(list)
        for start, end in self._segments:
            row_above = self._rows[start.node] - 1 if start.is_top else self._rows[start.node]
            channels[row_above].append(sorted([self._on_border(start), self._on_border(end)]))
        crossings = 0
        for channel in channels.values():
            for (_, first_end), (second_start, second_end) in combinations(sorted(channel), 2):
                if second_start < first_end < second_end:
                    crossings += 1
        return crossings

    def _on_border(self, pin: Pin) -> tuple[int, float]:
        """Make a key that orders pins rightwards under one row, then back over the next."""
        if pin.is_top:
            return 1, -self.pins[pin]
        return 0, self.pins[pin]


def _isotonic(values: list[float]) -> list[float]:
    """Find the nearest sequence that never decreases, by the pool-adjacent-violators algorithm."""
    pools: list[tuple[float, int]] = []
    for value in values:
        total = value
        count = 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            earlier_total, earlier_count = pools.pop()
            total += earlier_total
            count += earlier_count
        pools.append((total, count))
    return [total / count for total, count in pools for _ in range(count)]
