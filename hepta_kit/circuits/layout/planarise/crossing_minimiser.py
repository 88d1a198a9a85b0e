"""Search the drawings of a graph by simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983).

A *move* erases a few edges, and draws them again. A move that lowers the cost is kept. One that
raises it is kept by chance, and less often as the search cools. The planner's cost is first the
number of crossings, and then the size of the layout.
"""

import math
import random
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeVar

from hepta_kit.cancelling import stop_if_cancelled
from hepta_kit.circuits.layout.planarise.embedding import ARMS, Embedding, Graph
from hepta_kit.errors import InputError

T = TypeVar("T")

# A first drawing fails only if it crosses an uncrossable edge. If so many fail, all are taken to.
_MOST_FIRST_ATTEMPTS = 200
# A move that adds more crossings than this would hardly ever be kept, so it is not costed.
_MOST_CROSSINGS_ADDED = 3
# The search ends this much cooler than it began, when next to no move uphill is kept.
_FINAL_TEMPERATURE_SHARE = 0.05

# How often a move is of each kind. Any other move draws one edge again. Most take up a cluster of
# vertices, since one edge alone usually goes back where it was. The figures are not critical, but
# any change to them changes every layout.
_CHANCE_OF_KEEPING_IN_TREE = 0.1
_CHANCE_OF_VERTICES = 0.7
_MOST_VERTICES_MOVED = 16
# To *rip up* is to erase the edges that a new one would cross, and draw them again after it. That
# gets a search out of a rut, but with many edges it only makes a new tangle.
_CHANCE_OF_RIPPING_UP = 0.3
_MOST_RIPPED_UP = 6

# A move redraws about this many edges at most, and fewer as the crossings grow many: edges that
# are redrawn together then seldom do better than before.
_MOST_EDGES_MOVED = 20
_CROSSINGS_PER_EDGE_SPARED = 10


class Candidate(NamedTuple):
    """A drawing, with the edges that are to stay in the spanning tree wherever that is possible."""

    embedding: Embedding
    kept_in_tree: frozenset[int]


class Scored(NamedTuple):
    """A drawing with its cost."""

    cost: float
    drawing: Candidate


class Annealer:
    """Searches the drawings of one graph. The same seed gives the same results.

    Args:
        graph: The graph.
        urgent: The edges that had better be short, and so be neither crossed nor arches.
        seed: The seed of the random moves.
    """

    def __init__(self, graph: Graph, urgent: frozenset[int], seed: int) -> None:
        self._graph = graph
        self._urgent = urgent
        self._better_not_crossed = urgent | graph.uncrossable
        self._ports_beside = {port: ports for ports in graph.rotations for port in ports}
        self._swaps_at: dict[tuple[int, ...], list[tuple[int, int]]] = {}
        for swap in graph.swaps:
            self._swaps_at.setdefault(self._ports_beside[swap[0]], []).append(swap)
        self._merge_of = {edge: merge for merge in graph.merges for edge in merge}
        # Only random() is promised to give the same numbers in every version of Python.
        self._random = random.Random(seed).random

    def first_drawing(self) -> Candidate:
        """Make a random drawing in which no uncrossable edge is crossed."""
        outside = self._graph.rotations[0]
        to_outside = {edge for edge, ends in enumerate(self._graph.ends) if min(ends) in outside}
        for _ in range(_MOST_FIRST_ATTEMPTS):
            embedding = Embedding(self._graph)
            for swap in self._graph.swaps:
                if self._toss():
                    embedding.swap(*swap)
            edges = self._shuffled(range(len(self._graph.ends)))
            # The wires to the outside come last, as they may end anywhere on it.
            edges.sort(key=lambda edge: (edge in to_outside, edge not in self._urgent))
            if self._draw(embedding, edges, may_rip_up=False):
                return Candidate(embedding, self._urgent)
        raise InputError(
            "a wire that carries both colours would have to be crossed; split it by colour first"
        )

    def improve(
        self, start: Candidate, cost: Callable[[Candidate], float], moves: int, temperature: float
    ) -> Scored:
        """Anneal, cooling geometrically, and return the best drawing met. A cost of 0 ends it."""
        best = current = Scored(cost(start), start)
        for move in range(moves):
            if best.cost == 0:
                break
            stop_if_cancelled()
            drawing = self._neighbour(current.drawing)
            if drawing is None:
                continue
            proposed = Scored(cost(drawing), drawing)
            gain = current.cost - proposed.cost
            cooled = temperature * _FINAL_TEMPERATURE_SHARE ** (move / moves)
            if gain >= 0 or self._random() < math.exp(gain / cooled):
                current = proposed
            if current.cost < best.cost:
                best = current
        return best

    def _neighbour(self, drawing: Candidate) -> Candidate | None:
        """Make a random move. Return None if it fails, or is not worth costing."""
        if self._urgent and self._random() < _CHANCE_OF_KEEPING_IN_TREE:
            edge = self._choice(sorted(self._urgent))
            return drawing._replace(kept_in_tree=drawing.kept_in_tree ^ {edge})
        embedding = drawing.embedding.copy()
        port = self._starting_port(embedding)
        vertices = []
        if self._random() < _CHANCE_OF_VERTICES:
            vertices = self._vertices_near(port, embedding)
        edges = {embedding.edge_at[each] for ports in [(port,), *vertices] for each in ports}
        swappable = [self._swaps_at[ports] for ports in vertices if ports in self._swaps_at]
        swaps = [self._choice(choices) for choices in swappable if self._toss()]
        merged = [edge for edge in sorted(edges) if edge in self._merge_of and self._toss()]
        exchanges = [(edge, self._choice(self._merge_of[edge])) for edge in merged]
        edges.update(*exchanges)
        for edge in sorted(edges):
            embedding.erase(edge)
        for first, second in exchanges:
            embedding.swap(embedding.ends[first][1], embedding.ends[second][1])
        for swap in swaps:
            embedding.swap(*swap)
        may_rip_up = self._random() < _CHANCE_OF_RIPPING_UP
        if not self._draw(embedding, self._shuffled(sorted(edges)), may_rip_up):
            return None
        # It takes long to work out a cost, and most moves change nothing or far too much.
        added = len(embedding.crossings) - len(drawing.embedding.crossings)
        if added > _MOST_CROSSINGS_ADDED or embedding.is_like(drawing.embedding):
            return None
        return drawing._replace(embedding=embedding)

    def _starting_port(self, embedding: Embedding) -> int:
        """Choose a random port. Those of the edges that are crossed most are the likeliest."""
        dart = self._choice(range(len(embedding.twin)))
        if dart < embedding.port_count:
            return dart
        return self._choice(embedding.ends[embedding.edge_at[dart]])

    def _vertices_near(self, port: int, embedding: Embedding) -> list[tuple[int, ...]]:
        """Choose the vertex of a port and a few that are connected to it, and list their ports."""
        spared = len(embedding.crossings) // _CROSSINGS_PER_EDGE_SPARED
        allowance = max(_MOST_EDGES_MOVED - spared, ARMS)
        vertices: list[tuple[int, ...]] = []
        for _ in range(1 + self._choice(range(_MOST_VERTICES_MOVED))):
            ports = self._ports_beside[port]
            if ports not in vertices and len(ports) <= allowance:
                vertices.append(ports)
                allowance -= len(ports) - 1
            if not vertices:
                break
            near = self._choice(self._choice(vertices))
            source, target = embedding.ends[embedding.edge_at[near]]
            port = target if near == source else source
        return vertices

    def _draw(self, embedding: Embedding, edges: list[int], may_rip_up: bool) -> bool:
        """Draw some edges, the uncrossable first, and say whether each has found a way.

        An uncrossable edge erases those that it would cross, which are then drawn again. With
        `may_rip_up`, so does the first other edge that meets any.
        """
        uncrossable = self._graph.uncrossable
        waiting = sorted(edges, key=lambda edge: edge not in uncrossable)[::-1]
        barred = self._better_not_crossed if self._toss() else uncrossable
        while waiting:
            edge = waiting.pop()
            way = embedding.shortest_way(edge, barred, self._random())
            if way is None and barred != uncrossable:
                way = embedding.shortest_way(edge, uncrossable, self._random())
            if way is None and embedding.shortest_way(edge, (), 0) is not None:
                return False
            crossed = way.crossed if way else []
            rips_up = edge in uncrossable or (may_rip_up and len(crossed) <= _MOST_RIPPED_UP)
            if not crossed or not rips_up:
                embedding.draw(edge, way)
                continue
            if len(crossed) > _MOST_RIPPED_UP:
                return False
            may_rip_up = False
            in_the_way = sorted({embedding.edge_at[dart] for dart in crossed})
            for other in in_the_way:
                embedding.erase(other)
            waiting = [*in_the_way, *waiting, edge]
        return True

    def _toss(self) -> bool:
        return self._random() < 0.5

    def _choice(self, items: Sequence[T]) -> T:
        return items[int(self._random() * len(items))]

    def _shuffled(self, items: Iterable[int]) -> list[int]:
        return sorted(items, key=lambda _: self._random())
