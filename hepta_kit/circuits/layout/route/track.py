"""One laid wire, which can be far too long to list."""

from functools import cached_property

import attrs

from hepta_kit.circuits.circuit import Link
from hepta_kit.circuits.layout.convex_hull import BLACK, RING_TURN, Hull, Spot
from hepta_kit.circuits.layout.place.core import TrackEnds
from hepta_kit.circuits.layout.route.arch import Arch
from hepta_kit.circuits.layout.turns import backwards, cells_after, turns_along
from hepta_kit.tiling.cell import Cell

# From the third ring on, this many cells of a ring show every kind of bend that any ring has.
_ARC_SAMPLE = 40


@attrs.frozen(eq=False)
class Track:
    """The cells of a link, numbered from 0 in the direction of travel.

    They are those of `ends.head`, then those of the `arch` if there is one, then `ends.tail`.
    """

    link: Link
    ends: TrackEnds
    arch: Arch | None
    hull: Hull

    @cached_property
    def length(self) -> int:
        arch_length = self.arch.length if self.arch else 0
        return self.ends.track_cell_count + arch_length

    @property
    def arch_start(self) -> int:
        """The index of the arch's first cell."""
        return len(self.ends.head) - 1

    @cached_property
    def sample(self) -> str:
        """The track's turns, less the middle of a long arc. Every kind of bend is still there."""
        arch = self.arch
        if arch is None or arch.arc_length <= 2 * _ARC_SAMPLE:
            return self._all_turns()
        start = self._arc_turns(arch, 0, _ARC_SAMPLE)
        end = self._arc_turns(arch, arch.arc_length - _ARC_SAMPLE, _ARC_SAMPLE)
        # Cutting from one black cell to another makes no new kind of bend.
        at_black = RING_TURN[BLACK]
        shortened = start[: start.rindex(at_black)] + end[end.index(at_black) :]
        return self._turns_with_arc(arch, shortened)

    def index_from_sample(self, index: int) -> int:
        """The cell that an index into `sample` stands for, for the first of a kind of bend."""
        if self.arch is None or index <= self.arch_start + self.arch.ring + _ARC_SAMPLE:
            return index
        return index + self.length - len(self.sample)

    def cells(self) -> list[Cell]:
        """Every cell, listed."""
        if self.arch is None:
            return self.ends.head[1:-1]
        port, first = self.ends.head[:2]
        return [first, *cells_after(port, first, self._all_turns()[:-1])]

    def cell(self, index: int) -> Cell:
        """One cell. Indices -1 and `length` give the gadgets' cells at the two ends."""
        arch = self.arch
        along = index - self.arch_start
        if arch is None or along < 0:
            return self.ends.head[index + 1]
        if along >= arch.length:
            return self.ends.tail[along - arch.length]
        if arch.is_reversed:
            along = arch.length - 1 - along
        if along < arch.ring:
            spot = arch.rising.spot(along + 1)
        elif along < arch.ring + arch.arc_length:
            spot = self.hull.spot(arch.ring, arch.first + 1 + along - arch.ring)
        else:
            spot = arch.falling.spot(arch.length - along)
        return self.hull.cell(spot)

    def cells_in_core(self) -> list[Cell]:
        """The cells that are not on the arch."""
        return (self.ends.head + self.ends.tail)[1:-1]

    def cells_of_legs(self) -> list[Cell]:
        """The cells of the arch that are not on its ring."""
        if self.arch is None:
            return []
        rings = range(1, self.arch.ring)
        return [self.hull.cell(leg.spot(ring)) for leg in self.arch.legs for ring in rings]

    def arch_covers(self, spot: Spot) -> bool:
        """Whether a spot outside the core is on this track."""
        arch = self.arch
        if arch is None or spot.ring > arch.ring:
            return False
        if spot.ring == arch.ring:
            return arch.first <= self.hull.index(spot) <= arch.last
        return any(spot == leg.spot(spot.ring) for leg in arch.legs)

    def _all_turns(self) -> str:
        if self.arch is None:
            return turns_along(self.ends.head)
        return self._turns_with_arc(self.arch, self._arc_turns(self.arch, 0, self.arch.arc_length))

    def _arc_turns(self, arch: Arch, skipped: int, count: int) -> str:
        first = self.hull.spot(arch.ring, arch.first + 1 + skipped)
        return self.hull.turns(first, count)

    def _turns_with_arc(self, arch: Arch, arc_turns: str) -> str:
        """The turns of the whole track, given those between the two corners."""
        over_arch = arch.rising.turns + arc_turns + backwards(arch.falling.turns)
        if arch.is_reversed:
            over_arch = backwards(over_arch)
        return turns_along(self.ends.head) + over_arch + turns_along(self.ends.tail)
