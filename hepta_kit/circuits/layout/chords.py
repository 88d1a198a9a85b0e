"""Drawing a graph with few crossings, when most vertices have a fixed order of ports.

Walking round a spanning tree meets the ends of all other edges in some order; two of those edges
cross if their ends alternate. The tree, and the ports that may be swapped, are annealed. Planarity
libraries do not apply, as they are free to reorder or mirror a vertex.
"""

import math
import random
from bisect import bisect, insort
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import attrs

from hepta_kit.errors import InputError

HUB = 0
"""The vertex that stands for all that is outside."""

_UNCROSSABLE = 1000


@attrs.frozen
class Graph:
    """Edge e has the darts 2e and 2e + 1. `rings` lists each vertex's darts counter-clockwise.

    `swaps` has the pairs of darts that may change places. `fixed` edges cannot be crossed.
    """

    rings: Sequence[Sequence[int]]
    swaps: Sequence[tuple[int, int]]
    fixed: frozenset[int]

    @cached_property
    def owners(self) -> list[int]:
        pairs = sorted((dart, vertex) for vertex, ring in enumerate(self.rings) for dart in ring)
        return [vertex for _, vertex in pairs]


class Drawing(NamedTuple):
    """The vertices' rings, and the darts of the edges outside the tree in the order met."""

    rings: tuple[tuple[int, ...], ...]
    stubs: tuple[int, ...]


def _stubs(rings: Sequence[Sequence[int]], owners: list[int], preference: list[int]) -> list[int]:
    leaders, in_tree = list(range(len(rings))), set()
    for edge in preference:
        first, second = owners[2 * edge], owners[2 * edge + 1]
        while leaders[first] != first:
            leaders[first] = first = leaders[leaders[first]]
        while leaders[second] != second:
            leaders[second] = second = leaders[leaders[second]]
        if first != second:
            leaders[first] = second
            in_tree.add(edge)
    after = {dart: ring[index - len(ring) + 1] for ring in rings for index, dart in enumerate(ring)}
    stubs, dart = [], rings[HUB][0]
    for _ in owners:
        if dart >> 1 in in_tree:
            dart ^= 1
        else:
            stubs.append(dart)
        dart = after[dart]
    return stubs


def _crossings(stubs: list[int], fixed: frozenset[int]) -> int:
    opened: dict[int, int] = {}
    starts: list[int] = []
    count = 0
    for place, dart in enumerate(stubs):
        if (start := opened.pop(dart >> 1, None)) is None:
            opened[dart >> 1] = place
            insort(starts, place)
            continue
        index = bisect(starts, start)
        if fixed and index < len(starts):
            is_fixed = dart >> 1 in fixed or any(stubs[at] >> 1 in fixed for at in starts[index:])
            count += _UNCROSSABLE * is_fixed
        count += len(starts) - index
        del starts[index - 1]
    return count


def drawings(graph: Graph, rounds: int, moves: int) -> list[Drawing]:
    """The distinct drawings met that have the fewest crossings, or nearly; the fewest first."""
    found: dict[tuple[tuple[int, ...], ...], tuple[int, Drawing]] = {}
    fewest = _UNCROSSABLE * len(graph.owners) ** 2
    for seed in range(rounds):
        for count, rings, stubs in _anneal(graph, random.Random(seed), moves):
            if count <= fewest + 1:
                fewest, key = min(fewest, count), tuple(map(tuple, rings))
                if key not in found or count < found[key][0]:
                    found[key] = count, Drawing(key, tuple(stubs))
    best = sorted(
        (entry for entry in found.values() if entry[0] <= fewest + bool(fewest)), key=lambda x: x[0]
    )
    usable = [
        d
        for _, d in best
        if _crossings(list(d.stubs), graph.fixed) == _crossings(list(d.stubs), frozenset())
    ]
    if not usable:
        raise InputError(
            "a wire that carries both colours would have to be crossed; split it by colour first"
        )
    return usable


def _anneal(
    graph: Graph, chance: random.Random, moves: int
) -> Iterator[tuple[int, list[list[int]], list[int]]]:
    # Only random() is promised to give the same numbers in every Python.
    def pick(count: int) -> int:
        return int(chance.random() * count)

    rings, owners = [list(ring) for ring in graph.rings], graph.owners
    fixed = sorted(graph.fixed)
    free = sorted(
        (e for e in range(len(owners) // 2) if e not in graph.fixed), key=lambda _: chance.random()
    )
    stubs = _stubs(rings, owners, fixed + free)
    count = _crossings(stubs, graph.fixed)
    yield count, rings, stubs
    for move in range(moves):
        new_rings, new_free = list(rings), free
        if graph.swaps and chance.random() < 0.5:
            for _ in range(1 + pick(2)):
                first, second = graph.swaps[pick(len(graph.swaps))]
                exchange = {first: second, second: first}
                new_rings[owners[first]] = [exchange.get(d, d) for d in new_rings[owners[first]]]
        elif loose := [dart >> 1 for dart in stubs if dart >> 1 not in graph.fixed]:
            edge = loose[pick(len(loose))] if chance.random() < 0.5 else free[pick(len(free))]
            new_free = [other for other in free if other != edge]
            new_free.insert(0 if edge in loose else len(free), edge)
        new_stubs = _stubs(new_rings, owners, fixed + new_free)
        new_count = _crossings(new_stubs, graph.fixed)
        warmth = 0.15 + 0.6 * (1 - move / moves)
        if new_count <= count or chance.random() < math.exp((count - new_count) / warmth):
            rings, free, stubs, count = new_rings, new_free, new_stubs, new_count
            yield count, rings, stubs


class Meeting(NamedTuple):
    """An edge enters crossing `number` by one of its four sides, counted counter-clockwise."""

    number: int
    side: int


def meetings(stubs: Sequence[int]) -> dict[int, list[Meeting]]:
    """The crossings along each edge that has any, from its even dart to its odd one.

    The edges are drawn as square brackets over a line, each higher than all shorter ones. Going
    along the line, an edge's top enters a crossing by side 0; a leg enters by 3 going up, and by
    1 coming down.
    """
    places: dict[int, list[int]] = {}
    for place, dart in enumerate(stubs):
        places.setdefault(dart >> 1, []).append(place)
    by_height = sorted(places, key=lambda edge: (places[edge][1] - places[edge][0], edge))
    along: dict[int, list[tuple[tuple[int, int], Meeting]]] = {edge: [] for edge in places}
    number = 0
    for height, low in enumerate(by_height):
        for high in by_height[height + 1 :]:
            rises, falls = (places[low][0] < place < places[low][1] for place in places[high])
            if rises != falls:
                along[low].append(((1, places[high][falls]), Meeting(number, 0)))
                along[high].append(
                    ((0, height), Meeting(number, 3))
                    if rises
                    else ((2, -height), Meeting(number, 1))
                )
                number += 1
    result = {}
    for edge, entries in along.items():
        forwards = [meeting for _, meeting in sorted(entries)]
        reverse = [Meeting(m.number, (m.side + 2) % 4) for m in reversed(forwards)]
        result[edge] = reverse if stubs[places[edge][0]] & 1 else forwards
    return result
