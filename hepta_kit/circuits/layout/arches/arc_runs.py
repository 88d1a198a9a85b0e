"""Turn the arcs of a layout into runs along the rings round cell 0, by arithmetic alone.

An arc follows a ring round the hull, but a file counts rings round cell 0. A hull is not round, so
its first ring keeps to one ring round cell 0 for a while, and then changes to another:

    ring 8 round cell 0              o o o o o
    ring 7 round cell 0      o o o o           o o o        the hull's first ring

Every further ring round the hull has the same *changes of ring*, each one ring further out, and
between two changes it is one run. So only the first ring's changes are found from cells.
"""

from bisect import bisect_right
from collections.abc import Collection, Iterator
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from hepta_kit.circuits.layout.arches.arch import Arch
from hepta_kit.circuits.layout.convex_hull import Hull
from hepta_kit.circuits.layout.convex_region import FirstRing
from hepta_kit.model.ring_runs import PathRun, require_writable, runs_between
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.rings import RingCell, carry_outwards, ring_cells_of

# A corner lies under its leg's root or under the next, and a change may lean over one root more.
_MOST_CHANGES_ASIDE = 2


class _RingChange(NamedTuple):
    """Where the hull's first ring changes its distance from cell 0, going counter-clockwise.

    Attributes:
        root: The index in the first ring of the cell after the change.
        outer: Of the two cells at the change, the one that is further out. It is a first son.
        goes_out: Whether that is the cell after the change.
    """

    root: int
    outer: Cell
    goes_out: bool


class ArcRuns:
    """Gives the runs of the arcs round one hull, their corners included."""

    def __init__(self, hull: Hull) -> None:
        self._hull = hull
        self._changes = list(_ring_changes(hull.first_ring))
        self._roots = [change.root for change in self._changes]

    def require_writable(self, arches: Collection[Arch]) -> None:
        """Raise an `InputError` if no file could hold the runs of these arches."""
        levels_before = list(accumulate((each.outer.level for each in self._changes), initial=0))
        run_count = 0
        ring_total = 0
        for arch in arches:
            first = bisect_right(self._roots, arch.rising.root)
            end = bisect_right(self._roots, arch.falling.root)
            run_count += end - first
            ring_total += levels_before[end] - levels_before[first] + (end - first) * arch.ring
        require_writable(run_count, ring_total)

    def runs_of(self, arch: Arch) -> Iterator[PathRun]:
        """Yield the runs of one arc, counter-clockwise."""
        corners = [self._hull.cell(leg.corner) for leg in arch.legs]
        start, last = map(ring_cells_of(corners).__getitem__, corners)
        first_change = self._change_before(start, arch.rising.root, arch.ring) + 1
        last_change = self._change_before(last, arch.falling.root, arch.ring)
        for change in range(first_change, last_change + 1):
            (_, end), next_start = self._either_side(change, arch.ring)
            yield from runs_between(*start, end)
            start = next_start
        yield from runs_between(*start, last[1] + 1)

    def _change_before(self, corner: RingCell, root: int, hull_ring: int) -> int:
        """Find the last change before a corner. It is near the root of the corner's leg."""
        before_root = bisect_right(self._roots, root) - 1
        nearest_first = sorted(range(-_MOST_CHANGES_ASIDE, _MOST_CHANGES_ASIDE + 1), key=abs)
        for change in (before_root + aside for aside in nearest_first):
            _, start = self._either_side(change, hull_ring)
            end, _ = self._either_side(change + 1, hull_ring)
            if _lies_between(start, corner, end):
                return change
        raise AssertionError("a corner is not above its root")

    def _either_side(self, change: int, hull_ring: int) -> tuple[RingCell, RingCell]:
        """Return the cell just past the run before a change, and the first of the run after it."""
        _, cell, goes_out = self._changes[change % len(self._changes)]
        _, inner = self._ring_cells[cell.father]
        ring, outer = self._ring_cells[cell]
        inner, outer = carry_outwards(inner, outer if goes_out else outer + 1, hull_ring - 1)
        ring += hull_ring - 1
        if goes_out:
            return (ring - 1, inner), (ring, outer)
        return (ring, outer), (ring - 1, inner)

    @cached_property
    def _ring_cells(self) -> dict[Cell, RingCell]:
        return ring_cells_of(
            {cell for change in self._changes for cell in (change.outer, change.outer.father)}
        )


def _ring_changes(first_ring: FirstRing) -> Iterator[_RingChange]:
    previous = first_ring[-1]
    for root, cell in enumerate(first_ring):
        if cell.level > previous.level:
            yield _RingChange(root, cell, goes_out=True)
        elif cell.level < previous.level:
            yield _RingChange(root, previous, goes_out=False)
        previous = cell


def _lies_between(start: RingCell, cell: RingCell, end: RingCell) -> bool:
    ring, first = start
    own_ring, index = cell
    _, past_last = end
    if own_ring != ring:
        return False
    if first < past_last:
        return first <= index < past_last
    # The run passes the end of the last sector, where the indices start again.
    return not past_last <= index < first
