"""One laid wire, which can be far too long to list."""

from collections.abc import Iterator
from functools import cached_property

import attrs

from hepta_kit.circuits.circuit import Link
from hepta_kit.circuits.layout.arches import Arch
from hepta_kit.circuits.layout.core import Ends
from hepta_kit.circuits.layout.grammar import backwards
from hepta_kit.circuits.layout.hull import Hull, Spot
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.regions import turns_of, walk

# From the third ring on, this many cells of a ring show every bend that any ring has.
_TELLING = 40


def _word(path: list[Cell]) -> str:
    return "".join(map(str, turns_of(path)))


@attrs.frozen(eq=False)
class Track:
    """Its cells are numbered from 0, in the direction of travel."""

    link: Link
    ends: Ends
    arch: Arch | None
    hull: Hull

    @cached_property
    def length(self) -> int:
        return (
            len(self.ends.head) + len(self.ends.tail) - 2 + (self.arch.length if self.arch else 0)
        )

    def _turns(self, arc: str) -> str:
        """All the turns, given those along the ring between the two corners."""
        head, tail, arch = self.ends.head, self.ends.tail, self.arch
        if arch is None:
            return _word(head)
        middle = arch.rising.turns + arc + backwards(arch.falling.turns)
        return _word(head) + (backwards(middle) if arch.reversed else middle) + _word(tail)

    def _arc(self, skip: int, count: int) -> str:
        arch = self.arch
        return (
            self.hull.turns(self.hull.spot(arch.ring, arch.first + 1 + skip), count) if arch else ""
        )

    @property
    def _arc_length(self) -> int:
        return self.arch.last - self.arch.first - 1 if self.arch else 0

    @cached_property
    def sample(self) -> str:
        """The turns, less the middle of a long arc. Every kind of bend is still there."""
        if self._arc_length <= 2 * _TELLING:
            return self._turns(self._arc(0, self._arc_length))
        start, end = self._arc(0, _TELLING), self._arc(self._arc_length - _TELLING, _TELLING)
        # Cutting from one black cell to another makes no new kind of bend.
        return self._turns(start[: start.rindex("4")] + end[end.index("4") :])

    def true_index(self, index: int) -> int:
        """The cell that an index into `sample` stands for, for the first of a kind of bend."""
        before_cut = len(self.ends.head) + (self.arch.ring if self.arch else 0) + _TELLING
        return index if index < before_cut else index + self.length - len(self.sample)

    def cells(self) -> list[Cell]:
        if self.arch is None:
            return self.ends.head[1:-1]
        turns = self._turns(self._arc(0, self._arc_length))[:-1]
        return [self.ends.head[1], *walk(self.ends.head[0], self.ends.head[1], map(int, turns))]

    def cell(self, index: int) -> Cell:
        """One cell. Indices -1 and `length` give the gadgets' cells at the two ends."""
        along, arch = index - len(self.ends.head) + 1, self.arch
        if arch is None or along < 0:
            return self.ends.head[index + 1]
        if along >= arch.length:
            return self.ends.tail[along - arch.length]
        along = arch.length - 1 - along if arch.reversed else along
        if along < arch.ring:
            return self.hull.cell(arch.rising.spot(along + 1))
        if arch.length - along <= arch.ring:
            return self.hull.cell(arch.falling.spot(arch.length - along))
        return self.hull.cell(self.hull.spot(arch.ring, arch.first + along - arch.ring + 1))

    def listed(self) -> Iterator[tuple[Cell, int]]:
        """The cells in the core, with their indices."""
        head, tail = self.ends.head, self.ends.tail
        yield from zip(head[1:] if tail else head[1:-1], range(len(head)), strict=False)
        yield from zip(tail[:-1], range(self.length - len(tail) + 1, self.length), strict=True)

    def index_of(self, spot: Spot) -> int | None:
        """The index of the cell at a spot outside the core, if that is on this track."""
        arch = self.arch
        if arch is None or spot.ring > arch.ring:
            return None
        if spot.ring == arch.ring and arch.first <= (place := self.hull.index(spot)) <= arch.last:
            along = place - arch.first + arch.ring - 1
        elif spot == arch.rising.spot(spot.ring):
            along = spot.ring - 1
        elif spot == arch.falling.spot(spot.ring):
            along = arch.length - spot.ring
        else:
            return None
        return len(self.ends.head) - 1 + (arch.length - 1 - along if arch.reversed else along)
