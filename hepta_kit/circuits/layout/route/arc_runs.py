"""The arcs of a layout as runs along the rings round cell 0, by arithmetic alone.

A hull is not round, so the first ring round it goes up and down the rings round cell 0. Each change
of ring is a *stair*. Every further ring round the hull has the same stairs, each one ring further
out, and between two stairs it is one run. So only the first ring's stairs are found from cells.
"""

from bisect import bisect_right
from collections.abc import Collection, Iterator
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from hepta_kit.circuits.layout.convex_hull import Hull
from hepta_kit.circuits.layout.convex_region import FirstRing
from hepta_kit.circuits.layout.route.arch import Arch
from hepta_kit.model.ring_runs import RingRun, places, require_writable, runs_between
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.fibonacci_tree import TREE, WHITE

# A corner lies under its leg's root or under the next, and a stair may lean over one root more.
_MOST_STAIRS_ASIDE = 2


class _Stair(NamedTuple):
    """Where the first ring changes level, going counter-clockwise.

    Attributes:
        root: The index in the first ring of the cell after the stair.
        outer: Of the two cells at the stair, the one that is further out. It is always a first son.
        goes_out: Whether that is the cell after the stair.
    """

    root: int
    outer: Cell
    goes_out: bool


class _Cut(NamedTuple):
    """The point of a ring round cell 0 that lies just before the cell at some place."""

    ring: int
    place: int


class ArcRuns:
    """The runs of the arcs round one hull, their corners included."""

    def __init__(self, hull: Hull, arches: Collection[Arch]) -> None:
        self._hull = hull
        self._arches = arches
        self._stairs = list(_stairs(hull.first_ring))
        self._roots = [stair.root for stair in self._stairs]

    def runs(self, state: str) -> list[RingRun]:
        """The runs of all the arcs. Raises `InputError` if no file could hold them."""
        self.require_writable()
        return [run for arch in self._arches for run in self.runs_of(arch, state)]

    def require_writable(self) -> None:
        levels_before = list(accumulate((stair.outer.level for stair in self._stairs), initial=0))
        run_count = 0
        ring_total = 0
        for arch in self._arches:
            first = bisect_right(self._roots, arch.rising.root)
            end = bisect_right(self._roots, arch.falling.root)
            run_count += end - first
            ring_total += levels_before[end] - levels_before[first] + (end - first) * arch.ring
        require_writable(run_count, ring_total)

    def runs_of(self, arch: Arch, state: str) -> Iterator[RingRun]:
        corners = [self._hull.cell(leg.corner) for leg in arch.legs]
        place_of = places(corners)
        start, last = (_Cut(corner.level, place_of[corner]) for corner in corners)
        first_stair = self._stair_before(start, arch.rising.root, arch.ring) + 1
        last_stair = self._stair_before(last, arch.falling.root, arch.ring)
        for stair in range(first_stair, last_stair + 1):
            end, next_start = self._cuts(stair, arch.ring)
            yield from runs_between(start.ring, start.place, end.place, state)
            start = next_start
        yield from runs_between(start.ring, start.place, last.place + 1, state)

    def _stair_before(self, corner: _Cut, root: int, hull_ring: int) -> int:
        """The last stair before a corner. It is near the root of the corner's leg."""
        before_root = bisect_right(self._roots, root) - 1
        nearest_first = sorted(range(-_MOST_STAIRS_ASIDE, _MOST_STAIRS_ASIDE + 1), key=abs)
        for stair in (before_root + aside for aside in nearest_first):
            _, start = self._cuts(stair, hull_ring)
            end, _ = self._cuts(stair + 1, hull_ring)
            if _lies_between(start, corner, end):
                return stair
        raise AssertionError("a corner is not above its root")

    def _cuts(self, number: int, hull_ring: int) -> tuple[_Cut, _Cut]:
        """Where the run before a stair ends and the run after it starts, on a ring of the hull."""
        _, cell, goes_out = self._stairs[number % len(self._stairs)]
        inner = self._places[cell.father]
        outer = self._places[cell] if goes_out else self._places[cell] + 1
        # From ring to ring, `outer` becomes 3 * outer - inner, and `inner` becomes `outer`.
        # The number of a white cell's descendants grows in the same way.
        least, middle, most = (TREE.descendants(hull_ring - back)[WHITE] for back in (3, 2, 1))
        ring = cell.level + hull_ring - 1
        inner_cut = _Cut(ring - 1, middle * outer - least * inner)
        outer_cut = _Cut(ring, most * outer - middle * inner)
        return (inner_cut, outer_cut) if goes_out else (outer_cut, inner_cut)

    @cached_property
    def _places(self) -> dict[Cell, int]:
        return places(
            {cell for stair in self._stairs for cell in (stair.outer, stair.outer.father)}
        )


def _stairs(first_ring: FirstRing) -> Iterator[_Stair]:
    previous = first_ring[-1]
    for root, cell in enumerate(first_ring):
        if cell.level > previous.level:
            yield _Stair(root, cell, goes_out=True)
        elif cell.level < previous.level:
            yield _Stair(root, previous, goes_out=False)
        previous = cell


def _lies_between(start: _Cut, cut: _Cut, end: _Cut) -> bool:
    if cut.ring != start.ring:
        return False
    if start.place < end.place:
        return start.place <= cut.place < end.place
    # The run passes the end of the last sector, where places start again.
    return not end.place <= cut.place < start.place
