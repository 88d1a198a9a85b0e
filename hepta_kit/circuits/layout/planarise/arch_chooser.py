"""Choose which wires of a planar circuit become arches, and estimate the layout's size.

A *face* is a region that the wires of a drawing enclose. Each inner face is closed by one arch, and
the other wires make a spanning tree. A face's *depth* is how many arches lie between it and the
outside:

        +---------------+
        |    depth 1    |
        |   +-------+   |
        |   |depth 2|   |
        A - B ----- C - D

An arch is at least 18 times as long as one just under it, so the greatest depth decides the size.
Dijkstra's algorithm on the faces, from the outside in, keeps every depth least.
"""

import heapq
import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from hepta_kit.circuits.layout.planarise.crossing_minimiser import Candidate
from hepta_kit.circuits.layout.planarise.embedding import ARMS, Embedding
from hepta_kit.floats import add_up

LONGEST_CURVED_DELAY = 150
"""A delay of up to so many cells is a curved track. A longer one is made by a *detour*.

That is an arch that encloses nothing. It need not be listed, so it can have any length.
"""

# The estimate only has to rank drawings, so these figures are rough. A *boundary* is counted in
# cells of the first ring round the core.
# The lowest arch is on the third ring, which is 2.6 ** 2 times as long as the first.
_ARCH_CELLS_PER_BOUNDARY = 7.0
# An arch that is counted as part of the core has the next ring for its boundary.
_BOUNDARY_PER_CELL = 2.6
# A row of cells has three neighbours for each of its cells, and more at its ends.
_BOUNDARY_PER_GADGET_CELL = 4
# A curved track leaves little room on its inner side.
_BOUNDARY_INSIDE_CURVE = 0.3
# A wire is about four cells of track and a few of gadget. A crossing has several gadgets.
_STEPS_PER_WIRE = 7.0
_STEPS_PER_CROSSING = 25.0
# This keeps the sums below the largest float.
_LONGEST_ARCH = 1e200
# A trapped delay may never be long enough, so it counts as if it made the layout 150 times larger.
_COST_OF_TRAPPED_DELAY = 5

# A delay lengthens the arches over it, and they lengthen the delays that wait for them. A few
# rounds of that are enough to tell a good drawing from a bad one.
_ROUNDS_OF_DELAYS = 3

# Crossing an arch adds 1 to a face's distance from the outside, and these figures adjust that. An
# arch is long, which suits a delayed wire and does not suit an *urgent* one, which is waited for.
# The two small figures only break ties. The large one is worth two more levels of arches.
_URGENT_SURCHARGE = 0.01
_KEPT_IN_TREE_SURCHARGE = 2.5
_DELAY_DISCOUNT = 0.02

_NONE = -1


class ArchChoice(NamedTuple):
    """The arches of a drawing, and what follows from them.

    Attributes:
        cost: The logarithm of a guess at the number of cells.
        arches: Both darts of each piece that is an arch.
        growth_cost: Says of a dart how bad it is to enlarge the face on its right. Compare the
            two darts of a piece.
        outer_gaps: For each port of the outside, the length of the boundary on its right.
    """

    cost: float
    arches: set[int]
    growth_cost: Callable[[int], tuple[bool, int]]
    outer_gaps: list[float]


class _WayOut(NamedTuple):
    """How a face is closed.

    Attributes:
        arch: The dart of its arch that has the face beyond on its right, or `_NONE`.
        depth: How many arches lie over it.
        edges_above: Their edges, with a bit for each.
    """

    arch: int
    depth: int
    edges_above: int


class ArchChooser:
    """Chooses the arches for any drawing of one circuit.

    Args:
        gaps: For each port, the length of boundary from it to the next port of its part.
        crossing_gaps: Gives the four gaps of the crossing of two edges.
        awaited: For each edge that has a delay, the edges that it waits for.
        urgent: All the edges that are waited for.
    """

    def __init__(
        self,
        gaps: Sequence[float],
        crossing_gaps: Callable[[int, int], Sequence[float]],
        awaited: Mapping[int, Sequence[int]],
        urgent: frozenset[int],
    ) -> None:
        self._gaps = list(gaps)
        self._crossing_gaps = crossing_gaps
        self._awaited = awaited
        self._awaited_bits = {
            edge: sum(1 << other for other in others) for edge, others in awaited.items()
        }
        self._urgent = urgent

    def choose(self, drawing: Candidate) -> ArchChoice:
        """Choose the arches of a drawing, and estimate its size."""
        embedding = drawing.embedding
        twin = embedding.twin
        face_at, faces = embedding.faces()
        delayed = {delayed_piece(embedding, edge): edge for edge in self._awaited}
        ways_out = self._ways_out(drawing, face_at, faces, delayed)
        arches = {way.arch for way in ways_out.values() if way.arch != _NONE}
        arches |= {twin[dart] for dart in arches}

        def growth_cost(dart: int) -> tuple[bool, int]:
            # A delay under an arch that it waits for is *trapped*: the arch grows with it.
            way = ways_out[face_at[dart]]
            awaited = self._awaited_bits.get(embedding.edge_at[dart], 0)
            return bool(way.edges_above & awaited), way.depth

        # A delay's track needs room, which it takes from the cheaper of the two faces beside it.
        bulges = {dart: min(dart, twin[dart], key=growth_cost) for dart in delayed}
        trapped = sum(growth_cost(dart)[0] for dart in bulges.values())
        gaps = self._all_gaps(embedding)
        boundaries = [add_up([gaps[twin[dart]] for dart in darts]) for darts in faces]
        wire_steps = self._wire_steps(embedding)

        waits = dict.fromkeys(delayed, 0.0)
        for _ in range(_ROUNDS_OF_DELAYS if delayed else 1):
            grown = boundaries.copy()
            lengths = wire_steps.copy()
            for dart, wait in waits.items():
                if dart not in arches:
                    lengths[delayed[dart]] += wait
                    grown[face_at[bulges[dart]]] += _BOUNDARY_PER_CELL * wait
                    inside = _BOUNDARY_INSIDE_CURVE * min(wait, LONGEST_CURVED_DELAY)
                    grown[face_at[twin[bulges[dart]]]] += inside
            for face, (arch, _, _) in reversed(ways_out.items()):
                if arch == _NONE:
                    continue
                wait = waits.get(arch) or waits.get(twin[arch], 0.0)
                length = min(max(_ARCH_CELLS_PER_BOUNDARY * grown[face], wait), _LONGEST_ARCH)
                lengths[embedding.edge_at[arch]] += length
                grown[face_at[arch]] += _BOUNDARY_PER_CELL * length
            for dart, edge in delayed.items():
                waits[dart] = add_up([lengths[other] for other in self._awaited[edge]])

        cells = add_up(lengths) + add_up(boundaries) / _BOUNDARY_PER_GADGET_CELL
        cost = math.log(cells + 1) + _COST_OF_TRAPPED_DELAY * trapped
        outer_gaps = [grown[face_at[port]] for port in embedding.graph.rotations[0]]
        return ArchChoice(cost, arches, growth_cost, outer_gaps)

    def _all_gaps(self, embedding: Embedding) -> list[float]:
        gaps = self._gaps + [0.0] * (len(embedding.twin) - len(self._gaps))
        edge_at = embedding.edge_at
        for first in embedding.crossings:
            gaps[first : first + ARMS] = self._crossing_gaps(edge_at[first], edge_at[first + 1])
        return gaps

    def _wire_steps(self, embedding: Embedding) -> list[float]:
        """Estimate how long each edge takes, if it has no arch and no delay."""
        steps = [_STEPS_PER_WIRE] * len(embedding.ends)
        for first in embedding.crossings:
            steps[embedding.edge_at[first]] += _STEPS_PER_CROSSING
            steps[embedding.edge_at[first + 1]] += _STEPS_PER_CROSSING
        return steps

    def _ways_out(
        self,
        drawing: Candidate,
        face_at: list[int],
        faces: list[list[int]],
        delayed: Mapping[int, int],
    ) -> dict[int, _WayOut]:
        """Find the shortest way out of each face, with the faces in order from the outside in."""
        embedding = drawing.embedding
        twin = embedding.twin
        # Both faces beside a wire to the outside are open, so such a wire is never an arch.
        open_faces = [face_at[port] for port in embedding.graph.rotations[0]]
        ways_out = dict.fromkeys(open_faces, _WayOut(_NONE, 0, 0))
        waiting: list[tuple[float, int]] = []

        def offer_arches(face: int, distance: float) -> None:
            for dart in faces[face]:
                if face_at[twin[dart]] in ways_out:
                    continue
                edge = embedding.edge_at[dart]
                further = distance + 1
                if edge in self._urgent:
                    further += (
                        _KEPT_IN_TREE_SURCHARGE
                        if edge in drawing.kept_in_tree
                        else _URGENT_SURCHARGE
                    )
                if dart in delayed or twin[dart] in delayed:
                    further -= _DELAY_DISCOUNT
                heapq.heappush(waiting, (further, dart))

        for face in list(ways_out):
            offer_arches(face, 0)
        while len(ways_out) < len(faces):
            distance, arch = heapq.heappop(waiting)
            face = face_at[twin[arch]]
            if face in ways_out:
                continue
            beyond = ways_out[face_at[arch]]
            edges_above = beyond.edges_above | 1 << embedding.edge_at[arch]
            ways_out[face] = _WayOut(arch, beyond.depth + 1, edges_above)
            offer_arches(face, distance)
        return ways_out


def delayed_piece(embedding: Embedding, edge: int) -> int:
    """Return the dart at which the piece that holds an edge's delay starts.

    It is the first piece; but on a way out of the circuit, the last has more room.
    """
    source, target = embedding.ends[edge]
    leaves_circuit = target in embedding.graph.rotations[0]
    return embedding.twin[target] if leaves_circuit else source
