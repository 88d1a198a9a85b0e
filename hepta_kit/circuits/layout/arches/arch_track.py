"""A track that goes over an arch, and so can be far too long to list."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property, lru_cache

from hepta_kit.circuits.circuit import Link
from hepta_kit.circuits.layout.arches.arch import Arch
from hepta_kit.circuits.layout.convex_hull import RING_TURN, Hull, HullCell
from hepta_kit.circuits.layout.core import TrackEnds
from hepta_kit.circuits.layout.geometry import Track
from hepta_kit.circuits.layout.measure.track_verifier import Sample, longest_stretch
from hepta_kit.circuits.layout.turns import backwards, cells_after, path_with, turns_along
from hepta_kit.model.track import TrackStyle
from hepta_kit.tiling.cell import HEPTAGRID, Cell
from hepta_kit.tiling.fibonacci_tree import BLACK, WHITE
from hepta_kit.tiling.rings import Before, count_fathers

# From the third ring on, any 30 cells of a ring show every view that any ring gives, and no cell
# sees past 10 of them. Milestones carry the sight of a corner 30 cells further along.
_ARC_SAMPLE = 40
_ARC_SAMPLE_WITH_MILESTONES = 80
# A leg takes one turn all the way up to its bend, and this many cells go well past the bend.
_LEG_SAMPLE = 16

# The turns along the sons of a white cell, and of a black one.
_FAMILIES = RING_TURN[BLACK] + 2 * RING_TURN[WHITE], RING_TURN[BLACK] + RING_TURN[WHITE]


class ArchTrack(Track):
    """A track made of the stub `ends.head`, then the `arch`, and then the stub `ends.tail`."""

    def __init__(
        self, link: Link, ends: TrackEnds, arch: Arch, hull: Hull, style: TrackStyle
    ) -> None:
        super().__init__(link, ends.track_cell_count + arch.length)
        self.ends = ends
        self.arch = arch
        self._hull = hull
        self._arc_sample = _ARC_SAMPLE_WITH_MILESTONES if style.milestones else _ARC_SAMPLE

    @property
    def arch_start(self) -> int:
        """The index of the arch's first cell."""
        return len(self.ends.head) - 1

    def cell(self, index: int) -> Cell:
        arch = self.arch
        along = index - self.arch_start
        if along < 0:
            return self.ends.head[index + 1]
        if along >= arch.length:
            return self.ends.tail[along - arch.length]
        if arch.is_reversed:
            along = arch.length - 1 - along
        on_arc = along - arch.rising.length
        if on_arc < 0:
            found = arch.rising.cell(along)
        elif on_arc < arch.arc_length:
            found = self._hull.at(arch.ring, arch.first + 1 + on_arc)
        else:
            found = arch.falling.cell(arch.length - 1 - along)
        return self._hull.cell(found)

    def index_of(self, cell: HullCell) -> int | None:
        """Return the index on the track of a cell outside the hull, or None if it is not on it."""
        arch = self.arch
        if cell.ring > arch.ring:
            return None
        if cell.ring == arch.ring and arch.first <= (index := self._hull.index(cell)) <= arch.last:
            along = arch.rising.length - 1 + index - arch.first
        elif (number := arch.rising.number_of(cell)) is not None:
            along = number
        elif (number := arch.falling.number_of(cell)) is not None:
            along = arch.length - 1 - number
        else:
            return None
        return self.arch_start + (arch.length - 1 - along if arch.is_reversed else along)

    def path(self) -> list[Cell]:
        before, first = self.ends.head[:2]
        turns = self._turns_up + self._arc_turns(0, self.arch.arc_length) + self._turns_down
        return [before, first, *cells_after(before, first, turns)]

    def end_cells(self, at_start: bool) -> list[Cell]:
        return (self.ends.head if at_start else self.ends.tail[::-1])[1:-1]

    def cells_below_corners(self) -> tuple[list[Cell], list[Cell]]:
        """List the path before the arch's first corner, and after its second."""
        head = self.ends.head
        tail = self.ends.tail
        up, down = reversed(self.arch.legs) if self.arch.is_reversed else self.arch.legs
        rise = cells_after(head[-2], head[-1], up.turns[:-2])
        fall = cells_after(tail[1], tail[0], down.turns[:-2])
        return head + rise, fall[::-1] + tail

    @cached_property
    def samples(self) -> Sequence[Sample]:
        """The whole track if it is short. Otherwise its stubs and corners, with what is near."""
        arch = self.arch
        count = self._arc_sample
        up = self._turns_up
        down = self._turns_down
        if arch.arc_length <= 2 * count:
            return [Sample(0, up + self._arc_turns(0, arch.arc_length) + down, is_last=True)]
        start = up + self._arc_turns(0, count)
        end = self._arc_turns(arch.arc_length - count, count) + down
        end_index = self.length - len(end)
        left_out = arch.ring - 2 * _LEG_SAMPLE
        if left_out <= 0:
            return [Sample(0, start, is_last=False), Sample(end_index, end, is_last=True)]
        # With the middle of each leg left out, all high arches have the same few samples.
        resumes = len(up) - _LEG_SAMPLE
        pauses = count + _LEG_SAMPLE
        return [
            Sample(0, start[: resumes - left_out], is_last=False),
            Sample(resumes, start[resumes:], is_last=False),
            Sample(end_index, end[:pauses], is_last=False),
            Sample(end_index + pauses + left_out, end[pauses + left_out :], is_last=True),
        ]

    def count_milestones(self, style: TrackStyle) -> Counter[str]:
        """Count the milestones of the track less the middle of its arc, and then of that middle.

        The middle is made of whole families of brothers, and each kind of family adds as many
        milestones wherever it stands.
        """
        arch = self.arch
        if arch.arc_length <= 2 * self._arc_sample:
            return _count_milestones(self.samples[0].turns, style)
        start = self._ring_turns(0, self._arc_sample)
        start = start[: start.rindex(RING_TURN[BLACK])]
        end = self._ring_turns(arch.arc_length - self._arc_sample, self._arc_sample)
        end = end[end.index(RING_TURN[BLACK]) :]
        counts = _count_milestones(
            self._turns_up + self._as_travelled(start + end) + self._turns_down, style
        )
        first, last = (
            self._hull.count_before(self._hull.at(arch.ring, index))
            for index in (arch.first + 1 + len(start), arch.last - len(end))
        )
        fathers = count_fathers(Before(last.cells - first.cells, last.blacks - first.blacks))
        without_family = _count_milestones(self._as_travelled(start + end), style)
        for family, times in zip(_FAMILIES, fathers, strict=True):
            with_family = _count_milestones(self._as_travelled(start + family + end), style)
            for state in with_family:
                counts[state] += times * (with_family[state] - without_family[state])
        return counts

    @cached_property
    def _turns_up(self) -> str:
        """The turns from the track's first cell to the first corner."""
        leg = self.arch.falling if self.arch.is_reversed else self.arch.rising
        return turns_along(self.ends.head) + leg.turns

    @cached_property
    def _turns_down(self) -> str:
        """The turns from the second corner to the track's last cell."""
        leg = self.arch.rising if self.arch.is_reversed else self.arch.falling
        return backwards(leg.turns) + turns_along(self.ends.tail)

    def _arc_turns(self, skipped: int, count: int) -> str:
        """Return some turns of the arc, counted in the direction of travel."""
        if self.arch.is_reversed:
            skipped = self.arch.arc_length - skipped - count
        return self._as_travelled(self._ring_turns(skipped, count))

    def _ring_turns(self, skipped: int, count: int) -> str:
        """Return some turns of the arc, counted counter-clockwise."""
        return self._hull.turns(self._hull.at(self.arch.ring, self.arch.first + 1 + skipped), count)

    def _as_travelled(self, ring_turns: str) -> str:
        return backwards(ring_turns) if self.arch.is_reversed else ring_turns


def _count_milestones(turns: str, style: TrackStyle) -> Counter[str]:
    """Count a path's milestones by state. One that several cells share is counted at the first."""
    reach = longest_stretch(HEPTAGRID)
    stretches = Counter(turns[max(end - reach, 0) : end] for end in range(1, len(turns) + 1))
    counts: Counter[str] = Counter()
    for stretch, times in stretches.items():
        for state in _new_milestones(stretch, style):
            counts[state] += times
    return counts


@lru_cache(maxsize=4096)
def _new_milestones(stretch: str, style: TrackStyle) -> list[str]:
    """List the states of the milestones that the last cell of a stretch adds to those before."""
    path = path_with(stretch)
    earlier = style.milestones_along(path[:-1])
    return [state for cell, state in style.milestones_along(path).items() if cell not in earlier]
