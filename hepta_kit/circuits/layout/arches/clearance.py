"""Verify that nothing in a layout with arches comes too close, without listing the arches.

A *foot* is a stub with the lowest cells of its leg. The core and the feet are listed, and are held
to `verify.clearance` cell by cell. Three facts about the rings round a convex hull cover the rest:

1. A cell on ring n is n cells from the hull. So above the feet, nothing is near the core.
2. Legs only draw apart as they rise. So legs that are well apart on the third ring stay so.
3. Arches nest. So an arc clears every arc under it, if it clears those directly under it.

The two legs of one arch are not compared here. `ArchFinder` raises an arch until its corners are
well apart.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from hepta_kit.circuits.circuit import End
from hepta_kit.circuits.layout.arches.arch import CLEARANCE, lowest_ring
from hepta_kit.circuits.layout.arches.arch_track import ArchTrack
from hepta_kit.circuits.layout.convex_hull import Hull
from hepta_kit.circuits.layout.errors import CrowdedError, LayoutError
from hepta_kit.circuits.layout.measure.gadget_simulator import Simulators
from hepta_kit.model.track import TrackStyle
from hepta_kit.tiling.cell import Cell

# Legs that are so many cells apart along the third ring have four blank cells between them there,
# and six on the next ring. That leaves room for their corners and their milestones.
_LEG_SPACING = 3 * CLEARANCE
_SPACING_RING = 3


def feet_of(track: ArchTrack, simulators: Simulators) -> Mapping[int, Sequence[Cell]]:
    """List the two ends of a track, up to where its legs are out of sight of the core.

    Each is given under the index of its first cell, as `Clearance.add_track` wants them. The
    first starts at -1, which is the last cell of the gadget before the track.
    """
    arch = track.arch
    height = CLEARANCE + simulators.style.reach
    if min(leg.length - len(leg.bend) for leg in arch.legs) <= height - 2:
        # A bend lies this low, so the start of the arc is near too.
        height = max(leg.length for leg in arch.legs) + simulators.approach_length
    # The two feet of a short arch must not meet.
    height = min(height, arch.length // 2 - 2)
    resumes = track.arch_start + arch.length - height - 1
    return {
        -1: [track.cell(index) for index in range(-1, track.arch_start + height + 1)],
        resumes: [track.cell(index) for index in range(resumes, track.length + 1)],
    }


def viewers_within(hull: Hull, tracks: Collection[ArchTrack]) -> Callable[[Cell], Sequence[Cell]]:
    """Make a function that lists a cell's neighbours, less those outside the hull that see no leg.

    One of those sees at most two cells, which touch, so it shows nothing that they do not. Most of
    the core's neighbours are such, and it takes long to make them.
    """
    inside = hull.inside
    tips = [tip for track in tracks for tip in (track.ends.head[-1], track.ends.tail[0])]
    near_feet = {cell for tip in tips for cell in (tip, *inside[tip]) if cell}

    def viewers(cell: Cell) -> Sequence[Cell]:
        if cell in near_feet or cell not in inside:
            return cell.neighbours
        return [near for near in inside[cell] if near]

    return viewers


class _LegOnRing(NamedTuple):
    """Where a leg meets the third ring, whose track it is, and the ring that it goes up to."""

    cells_before: int
    source: End
    ring: int


def require_arches_apart(hull: Hull, tracks: Collection[ArchTrack], style: TrackStyle) -> None:
    """Require that the legs are apart, and that each arc clears those under it."""
    legs = sorted(
        _LegOnRing(hull.index(leg.cell(_SPACING_RING - 1)), track.link.source, track.arch.ring)
        for track in tracks
        for leg in track.arch.legs
    )
    for first, second in pairwise(legs):
        is_near = second.cells_before - first.cells_before < _LEG_SPACING
        if is_near and first.source != second.source:
            raise CrowdedError(f"the wires from {first.source} and {second.source} come too close")
    # An arch's legs open and close like brackets.
    overhead: list[_LegOnRing] = []
    for leg in legs:
        if overhead and overhead[-1].source == leg.source:
            overhead.pop()
            continue
        if leg.ring < lowest_ring(style, None):
            raise LayoutError(f"the wire from {leg.source} does not clear the gadgets")
        if overhead and overhead[-1].ring < lowest_ring(style, leg.ring):
            raise LayoutError(
                f"the wire from {overhead[-1].source} does not clear that from {leg.source}"
            )
        overhead.append(leg)
