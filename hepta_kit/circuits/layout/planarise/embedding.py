"""A graph drawn in the plane with crossings, when most vertices fix the order of their edges.

Planarity libraries do not apply, as they are free to reorder the edges at a vertex, or to mirror
it. This is the *planarisation method*: each crossing is a vertex too, and an edge is drawn by a
breadth-first search through the faces, so that it crosses as few others as it can.

Crossings cut an edge into *pieces*. An end of a piece is called a *dart*. The graph's own darts,
its *ports*, are numbered first, and then come four for each crossing:

                     7
                     ^
    port 0 --> 4 ----+---> 6 --> port 1        4 and 5 are ways in, 6 and 7 ways out
                     |
                     5
"""

from collections.abc import Container, Iterator
from copy import copy
from typing import NamedTuple

import attrs

ARMS = 4
"""A crossing's darts go counter-clockwise: two ways in, and then their two ways out."""

_UNUSED = -1

# A move leaves a few vertices loose, and a search for one would go through the whole drawing.
_MOST_LOOSE_DARTS = 40


@attrs.frozen
class Graph:
    """A connected graph to be drawn.

    Attributes:
        rotations: The ports round each vertex, counter-clockwise. The first vertex stands for all
            that is outside the circuit, and has the lowest ports.
        ends: The source port and the target port of each edge.
        swaps: The pairs of ports, each at one vertex, that may exchange their edges.
        merges: Groups of edges that may exchange their target ports.
        uncrossable: The edges that nothing may cross.
        is_ordered: Whether the order of the ports outside is fixed.
    """

    rotations: tuple[tuple[int, ...], ...]
    ends: tuple[tuple[int, int], ...]
    swaps: tuple[tuple[int, int], ...]
    merges: tuple[tuple[int, ...], ...]
    uncrossable: frozenset[int]
    is_ordered: bool


class Way(NamedTuple):
    """A way through the faces: the darts whose pieces it crosses, and the dart that it ends by."""

    crossed: list[int]
    goal: int


def opposite(dart: int) -> int:
    """Return the dart on the other side of a crossing."""
    return dart ^ (ARMS // 2)


class Embedding:
    """A drawing of a graph. It starts with no edge drawn.

    Attributes:
        ends: The source port and the target port of each edge, after any swaps.
        following: For each dart, the next one counter-clockwise round its vertex.
        twin: For each dart, the other end of its piece. A port with no edge drawn is its own twin.
        edge_at: For each dart, its edge.
        crossings: The first dart of each crossing.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.port_count = 2 * len(graph.ends)
        # A crossing's darts start at a multiple of four.
        padding = [_UNUSED] * (-self.port_count % ARMS)
        self.ends = list(graph.ends)
        self.twin = [*range(self.port_count), *padding]
        self.following = list(self.twin)
        self.edge_at = list(self.twin)
        self.crossings: set[int] = set()
        self._spare_crossings: list[int] = []
        for ports in graph.rotations:
            for index, port in enumerate(ports):
                self.following[ports[index - 1]] = port
        for edge, (source, target) in enumerate(graph.ends):
            self.edge_at[source] = self.edge_at[target] = edge

    def copy(self) -> "Embedding":
        """Return a drawing that can be changed without harm to this one."""
        other = copy(self)
        other.ends = self.ends.copy()
        other.twin = self.twin.copy()
        other.following = self.following.copy()
        other.edge_at = self.edge_at.copy()
        other.crossings = self.crossings.copy()
        other._spare_crossings = self._spare_crossings.copy()  # noqa: SLF001
        return other

    def is_like(self, other: "Embedding") -> bool:
        """Tell whether two drawings are the same, even in how their crossings are numbered."""
        return self.twin == other.twin and self.following == other.following

    def pieces(self, edge: int) -> Iterator[int]:
        """Yield the dart at which each piece of an edge starts, from the edge's source on."""
        dart = self.ends[edge][0]
        yield dart
        while self.twin[dart] >= self.port_count:
            dart = opposite(self.twin[dart])
            yield dart

    def outside_ports(self) -> list[int]:
        """List the ports of the outside, counter-clockwise."""
        ports = [0]
        while self.following[ports[-1]] != 0:
            ports.append(self.following[ports[-1]])
        return ports

    def faces(self) -> tuple[list[int], list[list[int]]]:
        """Find the face on the right of the piece that leaves each dart, and each face's darts."""
        twin = self.twin
        following = self.following
        face_at = [_UNUSED] * len(twin)
        faces: list[list[int]] = []
        for dart, other_end in enumerate(twin):
            if face_at[dart] != _UNUSED or other_end == _UNUSED:
                continue
            face = len(faces)
            darts = []
            while face_at[dart] == _UNUSED:
                face_at[dart] = face
                darts.append(dart)
                dart = following[twin[dart]]
            faces.append(darts)
        return face_at, faces

    def erase(self, edge: int) -> None:
        """Take an edge out, and mend those that it crossed."""
        for dart in list(self.pieces(edge))[1:]:
            first = dart - dart % ARMS
            crossed = dart ^ 1
            self._join(self.twin[crossed], self.twin[opposite(crossed)])
            self.twin[first : first + ARMS] = [_UNUSED] * ARMS
            self.crossings.remove(first)
            self._spare_crossings.append(first)
        for port in self.ends[edge]:
            self.twin[port] = port

    def swap(self, first: int, second: int) -> None:
        """Let two ports exchange their edges, which must not be drawn."""
        exchange = {first: second, second: first}
        for edge in {self.edge_at[first], self.edge_at[second]}:
            source, target = (exchange.get(port, port) for port in self.ends[edge])
            self.ends[edge] = source, target
            self.edge_at[source] = self.edge_at[target] = edge

    def shortest_way(self, edge: int, barred: Container[int], tie_break: float) -> Way | None:
        """Find a way for an edge that crosses the fewest others, and none of the `barred`.

        `tie_break` is from 0 to 1, and chooses among equally short ways.
        """
        start, goal = self._search_ends(edge)
        if self._is_loose(goal, start):
            return None
        goals = set(self.graph.rotations[0]) if self._is_movable(goal) else {goal}
        twin = self.twin
        following = self.following
        edge_at = self.edge_at
        # For each dart that has been met, the dart that was crossed to enter its face.
        entered_over: list[int | None] = [None] * len(twin)
        frontier = [(start, _UNUSED)]
        while frontier:
            beyond = []
            middle = int(tie_break * len(frontier))
            for dart, crossed in frontier[middle:] + frontier[:middle]:
                while entered_over[dart] is None:
                    entered_over[dart] = crossed
                    if dart in goals:
                        return Way(_traced_back(dart, entered_over), dart)
                    other_end = twin[dart]
                    if entered_over[other_end] is None and edge_at[dart] not in barred:
                        beyond.append((other_end, dart))
                    dart = following[other_end]
            frontier = beyond
        return None

    def draw(self, edge: int, way: Way | None) -> None:
        """Draw an edge along a way. It needs none if nothing yet connects its two ends."""
        source, target = self.ends[edge]
        crossed: list[int] = []
        if way is not None:
            start, goal = self._search_ends(edge)
            crossed = way.crossed
            if way.goal != goal:
                self._move_before(goal, way.goal)
            if start != source:
                crossed = [self.twin[dart] for dart in reversed(crossed)]
        loose_end = source
        for dart in crossed:
            way_in = self._cross(dart, edge)
            self._join(loose_end, way_in)
            loose_end = opposite(way_in)
        self._join(loose_end, target)

    def _is_loose(self, port: int, other: int) -> bool:
        """Tell whether a port is in a small part of the drawing that has no other port."""
        twin = self.twin
        following = self.following
        reached: set[int] = set()
        waiting = [port]
        for dart in waiting:
            while dart not in reached:
                if dart == other or len(reached) > _MOST_LOOSE_DARTS:
                    return False
                reached.add(dart)
                waiting.append(twin[dart])
                dart = following[dart]
        return True

    def _is_movable(self, port: int) -> bool:
        return not self.graph.is_ordered and port < len(self.graph.rotations[0])

    def _search_ends(self, edge: int) -> tuple[int, int]:
        """Return an edge's two ports. If one may move round the outside, it comes second."""
        source, target = self.ends[edge]
        return (target, source) if self._is_movable(source) else (source, target)

    def _move_before(self, port: int, other: int) -> None:
        following = self.following
        following[following.index(port)] = following[port]
        following[port] = _UNUSED
        following[following.index(other)] = port
        following[port] = other

    def _join(self, dart: int, other: int) -> None:
        self.twin[dart] = other
        self.twin[other] = dart

    def _starts_piece(self, dart: int) -> bool:
        if dart < self.port_count:
            return dart == self.ends[self.edge_at[dart]][0]
        return dart % ARMS >= ARMS // 2

    def _cross(self, dart: int, edge: int) -> int:
        """Cut the piece that leaves `dart`, for an edge from its right; give that edge's way in."""
        first = self._new_crossing()
        # If the crossed piece runs the other way, the new edge has the first way in.
        turn = 0 if self._starts_piece(dart) else -1
        near, way_in, far, way_out = (first + (arm + turn) % ARMS for arm in range(ARMS))
        self.edge_at[near] = self.edge_at[far] = self.edge_at[dart]
        self.edge_at[way_in] = self.edge_at[way_out] = edge
        self._join(far, self.twin[dart])
        self._join(near, dart)
        return way_in

    def _new_crossing(self) -> int:
        if self._spare_crossings:
            first = self._spare_crossings.pop()
        else:
            first = len(self.twin)
            self.twin += [_UNUSED] * ARMS
            self.edge_at += [_UNUSED] * ARMS
            self.following += [first + (arm + 1) % ARMS for arm in range(ARMS)]
        self.crossings.add(first)
        return first


def _traced_back(dart: int, entered_over: list[int | None]) -> list[int]:
    """List the darts that a search crossed on its way to a dart, in order."""
    crossed = []
    previous = entered_over[dart]
    while previous is not None and previous != _UNUSED:
        crossed.append(previous)
        previous = entered_over[previous]
    return crossed[::-1]
