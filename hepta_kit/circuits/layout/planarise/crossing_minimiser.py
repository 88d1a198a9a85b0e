"""Drawing a graph with few crossings, when most vertices have a fixed order of edges round them.

Take a spanning tree, and walk round it. The walk meets both ends of every other edge, and two of
those edges must cross just if their ends alternate. Simulated annealing varies the tree, and the
ends that may be swapped, to make such pairs few. Planarity libraries do not apply, as they are
free to reorder the edges at a vertex, or to mirror it.

An end of an edge is called a *dart*. Edge e has the darts 2e and 2e + 1, so `dart // 2` is a
dart's edge, and `dart ^ 1` is the other end.
"""

import math
import random
from bisect import bisect
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import attrs

from hepta_kit.errors import InputError

OUTSIDE = 0
"""The vertex that stands for all that is outside the circuit."""

Rotations = tuple[tuple[int, ...], ...]
"""A rotation system: for each vertex, its darts in counter-clockwise order."""

_FORBIDDEN_CROSSING_COST = 1000
_FINAL_TEMPERATURE = 0.15
_TEMPERATURE_DROP = 0.6


@attrs.frozen
class Graph:
    """A connected graph to be drawn.

    Attributes:
        rotations: The order of the darts round each vertex, to start from.
        swaps: The pairs of darts, each at one vertex, that may change places.
        uncrossable: The edges that nothing may cross.
    """

    rotations: Rotations
    swaps: tuple[tuple[int, int], ...]
    uncrossable: frozenset[int]

    @cached_property
    def vertex_of(self) -> list[int]:
        """The vertex of each dart."""
        vertices = {dart: vertex for vertex, darts in enumerate(self.rotations) for dart in darts}
        return [vertices[dart] for dart in range(len(vertices))]


class Drawing(NamedTuple):
    """A rotation system, and the darts outside the tree in the order that the walk meets them."""

    rotations: Rotations
    loose_darts: tuple[int, ...]


def best_drawings(graph: Graph, restarts: int, moves: int) -> list[Drawing]:
    """The drawings found that have the fewest crossings, or one more; the fewest first.

    There is one for each rotation system. If any needs no crossing, all do.
    """
    found: dict[Rotations, _Candidate] = {}
    lowest = math.inf
    for seed in range(restarts):
        for candidate in _Annealer(graph, seed).run(moves):
            if candidate.cost > lowest + 1:
                continue
            lowest = min(lowest, candidate.cost)
            rival = found.get(candidate.drawing.rotations)
            if rival is None or candidate.cost < rival.cost:
                found[candidate.drawing.rotations] = candidate
    highest = lowest + 1 if lowest else 0
    usable = [
        candidate.drawing
        for candidate in sorted(found.values(), key=lambda candidate: candidate.cost)
        if candidate.cost <= highest and not _has_forbidden_crossing(candidate)
    ]
    if not usable:
        raise InputError(
            "a wire that carries both colours would have to be crossed; split it by colour first"
        )
    return usable


class _Candidate(NamedTuple):
    """A drawing, with its tree and the order in which that took the crossable edges."""

    cost: int
    drawing: Drawing
    tree: set[int]
    preference: list[int]


def _has_forbidden_crossing(candidate: _Candidate) -> bool:
    return candidate.cost > _cost(candidate.drawing.loose_darts, frozenset())


class _Annealer:
    """One run of simulated annealing, with linear cooling."""

    def __init__(self, graph: Graph, seed: int) -> None:
        self._graph = graph
        self._uncrossable = sorted(graph.uncrossable)
        # Only random() is promised to give the same numbers in every version of Python.
        self._random = random.Random(seed).random

    def run(self, moves: int) -> Iterator[_Candidate]:
        """A random first candidate, and each one that is accepted after it."""
        edges = range(len(self._graph.vertex_of) // 2)
        preference = [edge for edge in edges if edge not in self._graph.uncrossable]
        preference.sort(key=lambda _: self._random())
        current = self._candidate(self._graph.rotations, self._tree(preference), preference)
        yield current
        for move in range(moves):
            if self._graph.swaps and self._toss():
                rotations = self._with_darts_swapped(current)
                proposed = self._candidate(rotations, current.tree, current.preference)
            else:
                preference = self._new_preference(current)
                tree = self._tree(preference)
                proposed = self._candidate(current.drawing.rotations, tree, preference)
            temperature = _FINAL_TEMPERATURE + _TEMPERATURE_DROP * (1 - move / moves)
            gain = current.cost - proposed.cost
            if gain >= 0 or self._random() < math.exp(gain / temperature):
                current = proposed
                yield current

    def _toss(self) -> bool:
        return self._random() < 0.5

    def _below(self, limit: int) -> int:
        return int(self._random() * limit)

    def _tree(self, preference: list[int]) -> set[int]:
        # An edge of the tree is never crossed, so those that must not be are offered first.
        return _spanning_tree(self._graph, self._uncrossable + preference)

    def _candidate(self, rotations: Rotations, tree: set[int], preference: list[int]) -> _Candidate:
        loose_darts = _walk_round(tree, rotations)
        cost = _cost(loose_darts, self._graph.uncrossable)
        return _Candidate(cost, Drawing(rotations, loose_darts), tree, preference)

    def _with_darts_swapped(self, current: _Candidate) -> Rotations:
        """The rotation system after one or two random swaps."""
        swaps = self._graph.swaps
        rotations = list(current.drawing.rotations)
        for _ in range(1 + self._below(2)):
            first, second = swaps[self._below(len(swaps))]
            exchange = {first: second, second: first}
            vertex = self._graph.vertex_of[first]
            rotations[vertex] = tuple(exchange.get(dart, dart) for dart in rotations[vertex])
        return tuple(rotations)

    def _new_preference(self, current: _Candidate) -> list[int]:
        """A preference that brings a random edge into the tree, or tries to drive one out."""
        edges = [dart // 2 for dart in current.drawing.loose_darts]
        loose = [edge for edge in edges if edge not in self._graph.uncrossable]
        if not loose:
            return current.preference
        pool = loose if self._toss() else current.preference
        chosen = pool[self._below(len(pool))]
        others = [edge for edge in current.preference if edge != chosen]
        return [chosen, *others] if chosen in loose else [*others, chosen]


def _spanning_tree(graph: Graph, edges: list[int]) -> set[int]:
    """Kruskal's algorithm: take each edge in turn, unless it closes a cycle."""
    # Most of the annealing's time is spent here, so the union-find (path halving) is inlined.
    leaders = list(range(len(graph.rotations)))
    vertex_of = graph.vertex_of
    tree = set()
    for edge in edges:
        first = vertex_of[2 * edge]
        while leaders[first] != first:
            leaders[first] = leaders[leaders[first]]
            first = leaders[first]
        second = vertex_of[2 * edge + 1]
        while leaders[second] != second:
            leaders[second] = leaders[leaders[second]]
            second = leaders[second]
        if first != second:
            leaders[first] = second
            tree.add(edge)
    return tree


def _walk_round(tree: set[int], rotations: Rotations) -> tuple[int, ...]:
    """The darts of the edges outside a spanning tree, in the order of a walk round it."""
    following = {}
    for darts in rotations:
        previous = darts[-1]
        for dart in darts:
            following[previous] = dart
            previous = dart
    loose_darts = []
    dart = rotations[OUTSIDE][0]
    for _ in following:
        if dart // 2 in tree:
            dart = following[dart ^ 1]
        else:
            loose_darts.append(dart)
            dart = following[dart]
    return tuple(loose_darts)


def _cost(loose_darts: Sequence[int], uncrossable: frozenset[int]) -> int:
    """How many pairs of edges have ends that alternate, plus a penalty for forbidden pairs."""
    start_of: dict[int, int] = {}
    open_starts: list[int] = []
    cost = 0
    for place, dart in enumerate(loose_darts):
        edge = dart // 2
        if edge not in start_of:
            start_of[edge] = place
            open_starts.append(place)
            continue
        # The edge ends here. It crosses those that started after it and have not ended yet.
        index = bisect(open_starts, start_of[edge])
        crossed = open_starts[index:]
        del open_starts[index - 1]
        if not crossed:
            continue
        cost += len(crossed)
        if edge in uncrossable or any(loose_darts[start] // 2 in uncrossable for start in crossed):
            cost += _FORBIDDEN_CROSSING_COST
    return cost
