"""Arranging a directed graph in rows, with few crossings and straight runs."""

import random
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

_GAP = 9.0
_SWEEPS = 12
_WORK = 6000


class Pin(NamedTuple):
    """Where an edge meets the top or the bottom of a node."""

    node: str
    is_top: bool
    edge: int


class Arrangement(NamedTuple):
    """An edge's `route` is pairs of pins; between pairs it runs straight through a row."""

    rows: Mapping[str, int]
    centres: Mapping[str, float]
    pins: Mapping[Pin, float]
    routes: Sequence[Sequence[Pin]]


def _rows(nodes: Sequence[str], edges: Sequence[tuple[str, str]]) -> dict[str, int]:
    import networkx as nx

    graph = nx.DiGraph()
    graph.add_nodes_from(nodes)
    graph.add_edges_from(edges)
    # Within a loop, an edge that leads no further from the inputs is drawn going back up.
    starts = [node for node in nodes if not graph.in_degree(node)] or nodes[:1]
    distance = {node: far for far, same in enumerate(nx.bfs_layers(graph, starts)) for node in same}
    place = {node: (distance.get(node, 0), index) for index, node in enumerate(nodes)}
    loop = {
        node: n for n, same in enumerate(nx.strongly_connected_components(graph)) for node in same
    }
    graph.remove_edges_from(
        [(a, b) for a, b in edges if loop[a] == loop[b] and place[b] <= place[a]]
    )
    rows = {
        node: row for row, same in enumerate(nx.topological_generations(graph)) for node in same
    }
    for node in sorted(nodes, key=lambda node: -rows[node]):
        if graph.out_degree(node) > graph.in_degree(node):
            rows[node] = min(rows[after] for after in graph[node]) - 1
    return rows


def arrange(widths: Mapping[str, float], edges: Sequence[tuple[str, str]]) -> Arrangement:
    rows, routes = _rows(list(widths), edges), []
    for edge, (source, target) in enumerate(edges):
        is_down = rows[source] < rows[target]
        passed = (
            range(rows[source] + 1, rows[target])
            if is_down
            else range(rows[source], rows[target] - 1, -1)
        )
        lanes = {f"\n{edge} {row}": row for row in passed}
        rows |= lanes
        through = (Pin(lane, is_top, edge) for lane in lanes for is_top in (is_down, not is_down))
        routes.append([Pin(source, False, edge), *through, Pin(target, True, edge)])
    links = [pair for route in routes for pair in list(pairwise(route))[::2]]
    tries = (
        _Try(rows, widths, links, random.Random(seed))
        for seed in range(max(_WORK // len(links) // 6, 1))
    )
    best = min(tries, key=_Try.untidiness)
    return Arrangement(rows, best.centres, best.pins, routes)


class _Try:
    """Barycentre sweeps from one random start."""

    def __init__(
        self,
        rows: Mapping[str, int],
        widths: Mapping[str, float],
        links: list[tuple[Pin, Pin]],
        chance: random.Random,
    ) -> None:
        self._rows, self._widths, self._links = rows, widths, links
        self._partner = {a: b for link in links for a, b in (link, link[::-1])}
        self._sides: dict[tuple[str, bool], list[Pin]] = defaultdict(list)
        for pin in self._partner:
            self._sides[pin.node, pin.is_top].append(pin)
        self.centres = {node: 200 * chance.random() for node in rows}
        self.pins = {pin: self.centres[pin.node] for pin in self._partner}
        order = [[node for node in rows if rows[node] == row] for row in sorted(set(rows.values()))]
        for sweep in range(_SWEEPS):
            for row in order[:: -1 if sweep % 2 else 1]:
                self._settle(row, (sweep % 2 == 0,), reorder=True)
        for sweep in range(_SWEEPS):
            for row in order[:: -1 if sweep % 2 else 1]:
                self._settle(row, (True, False), reorder=sweep < 4)
        for row in order:
            self._settle(row, (True,), reorder=False)

    def _settle(self, row: list[str], sides: tuple[bool, ...], reorder: bool) -> None:
        wishes = {}
        for node in row:
            pins = [pin for is_top in sides for pin in self._sides[node, is_top]]
            pulls = [self.pins[self._partner[pin]] - self.pins[pin] for pin in pins] or [0.0]
            wishes[node] = self.centres[node] + sum(pulls) / len(pulls)
        if reorder:
            row.sort(key=wishes.__getitem__)
        halves = [self._widths.get(node, 0) / 2 + _GAP / 2 for node in row]
        offsets = [2 * sum(halves[:index]) + half for index, half in enumerate(halves)]
        starts = _non_decreasing(
            [wishes[node] - offset for node, offset in zip(row, offsets, strict=True)]
        )
        for node, start, offset in zip(row, starts, offsets, strict=True):
            # Rounding keeps the last bits of a float from ever deciding an order.
            self.centres[node] = round(start + offset, 3)
            for is_top in (True, False):
                pins = sorted(
                    self._sides[node, is_top], key=lambda pin: self.pins[self._partner[pin]]
                )
                for index, pin in enumerate(pins):
                    share = (index + 0.5) / len(pins) - 0.5
                    self.pins[pin] = round(
                        self.centres[node] + share * self._widths.get(node, 0), 3
                    )

    def untidiness(self) -> float:
        channels = defaultdict(list)
        for link in self._links:
            # Round a channel, along its top and back along its bottom, crossing links alternate.
            places = sorted(
                (pin.is_top, -self.pins[pin] if pin.is_top else self.pins[pin]) for pin in link
            )
            channels[self._rows[link[0].node] - link[0].is_top].append(places)
        pairs = (pair for channel in channels.values() for pair in combinations(sorted(channel), 2))
        crossings = sum(second[0] < first[1] < second[1] for first, second in pairs)
        return round(
            150 * crossings + sum(abs(self.pins[a] - self.pins[b]) for a, b in self._links), 1
        )


def _non_decreasing(values: list[float]) -> list[float]:
    """The nearest sequence that never falls, by pooling neighbours that do."""
    pools: list[tuple[float, int]] = []
    for value in values:
        total, count = value, 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            before = pools.pop()
            total, count = total + before[0], count + before[1]
        pools.append((total, count))
    return [total / count for total, count in pools for _ in range(count)]
