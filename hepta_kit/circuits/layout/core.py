"""The core of a layout: its gadgets, the tracks of its spanning tree, and the stubs of arches."""

from collections.abc import Iterator

import attrs

from hepta_kit.circuits.circuit import End
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.motion import Motion


@attrs.define
class TrackEnds:
    """The cells of a track that are in the core, in the direction of travel.

    The very first and the very last cell belong to the gadgets at the two ends. If `tail` is
    empty, `head` is the whole track. Otherwise they are two *stubs*, for an arch to join.
    """

    head: list[Cell]
    tail: list[Cell] = attrs.field(factory=list)

    @property
    def track_cell_count(self) -> int:
        """How many of the cells are the track's own."""
        return len(self.head) + len(self.tail) - 2


@attrs.define
class Core:
    """The part of a layout whose cells are all listed.

    Attributes:
        motions: For each part, the motion that takes its gadget to where it lies.
        footprints: The cells that are kept for each part.
        ends: The listed cells of each link, by source.
        filler: The blank cells in the gap of each detour, which keep the core in one piece.
    """

    motions: dict[str, Motion] = attrs.field(factory=dict)
    footprints: dict[str, list[Cell]] = attrs.field(factory=dict)
    ends: dict[End, TrackEnds] = attrs.field(factory=dict)
    filler: list[Cell] = attrs.field(factory=list)

    def cells(self) -> Iterator[Cell]:
        """Yield every cell of the core. The milestones of its tracks are left out."""
        yield from self.filler
        for footprint in self.footprints.values():
            yield from footprint
        for ends in self.ends.values():
            yield from ends.head
            yield from ends.tail

    def copy(self) -> "Core":
        """Return a core whose tracks can be changed without harm to this one."""
        ends = {
            source: TrackEnds(list(each.head), list(each.tail))
            for source, each in self.ends.items()
        }
        return attrs.evolve(self, ends=ends)
