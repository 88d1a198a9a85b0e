"""Checking that nothing in a layout comes too close to anything else.

Every cell must see either one gadget with the approaches of its own tracks, or one stretch of one
track. `rule_coverage` can then vouch for each gadget and each track alone.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from hepta_kit.circuits.circuit import End
from hepta_kit.circuits.layout.errors import CrowdedError, LayoutError
from hepta_kit.circuits.layout.measure.gadget_simulator import APPROACH_LENGTH
from hepta_kit.circuits.layout.route.arch import CLEARANCE
from hepta_kit.circuits.layout.route.geometry import Geometry
from hepta_kit.circuits.layout.route.track import Track
from hepta_kit.tiling.cell import Cell

# Along the third ring, the legs of two arches must be so many cells apart.
_LEG_SPACING = 3 * CLEARANCE

# A cell of a track may touch only the cell before and the cell after.
_MOST_TOUCHED_BY_TRACK = 2


def require_clearance(geometry: Geometry) -> None:
    """Check the clearance of a whole geometry, without listing its arches.

    Up to the third ring, cells are listed and checked one by one. Further out, legs only draw
    apart, so it is enough that they are well apart there, and that each arc is three rings
    beyond all that it passes over.
    """
    _require_near_cells_clear(geometry)
    legs = _legs_in_order(geometry)
    _require_legs_apart(legs)
    _require_arcs_apart(legs)


class _TrackCell(NamedTuple):
    """A cell of the track from `source`, with the parts whose approaches it is in.

    Cells that follow each other on the track have consecutive numbers.
    """

    source: End
    number: int
    approach_of: tuple[str, ...]


def _require_near_cells_clear(geometry: Geometry) -> None:
    occupied: set[Cell] = set()
    part_seen_from: dict[Cell, str] = {}
    for part, footprint in geometry.core.footprints.items():
        occupied.update(footprint)
        viewers = set(footprint).union(*(cell.neighbours for cell in footprint))
        for viewer in viewers:
            other = part_seen_from.setdefault(viewer, part)
            if other != part:
                raise _too_close({part, other})

    on_tracks = []
    tracks_seen_from = defaultdict(list)
    for cell, track_cell in _near_track_cells(geometry):
        if cell in occupied:
            raise CrowdedError("two things overlap")
        occupied.add(cell)
        on_tracks.append(cell)
        for viewer in (cell, *cell.neighbours):
            tracks_seen_from[viewer].append(track_cell)
    for viewer, seen in tracks_seen_from.items():
        part_seen = part_seen_from.get(viewer)
        if not _is_one_thing(seen, part_seen):
            raise _too_close({part_seen, *(str(each.source) for each in seen)})
    for cell in on_tracks:
        if len(occupied.intersection(cell.neighbours)) > _MOST_TOUCHED_BY_TRACK:
            seen = tracks_seen_from[cell]
            raise _too_close({part_seen_from.get(cell), *(str(each.source) for each in seen)})


def _too_close(names: set[str | None]) -> CrowdedError:
    return CrowdedError(f"{' and '.join(sorted(filter(None, names)))} come too close")


def _near_track_cells(geometry: Geometry) -> Iterator[tuple[Cell, _TrackCell]]:
    """The cells of the tracks in the core and at the arches' feet."""
    for source, track in geometry.tracks.items():
        for index in _near_indices(track):
            approach_of = []
            if index < APPROACH_LENGTH:
                approach_of.append(source.part)
            if index >= track.length - APPROACH_LENGTH:
                approach_of.append(track.link.target.part)
            yield track.cell(index), _TrackCell(source, index, tuple(approach_of))


def _near_indices(track: Track) -> Iterator[int]:
    arch = track.arch
    if arch is None:
        yield from range(track.length)
        return
    foot = CLEARANCE
    if arch.ring == CLEARANCE:
        # The corner is on the third ring, so the start of the arc is near too.
        foot += APPROACH_LENGTH
    foot = min(foot, arch.length // 2 - 2)
    yield from range(track.arch_start + foot)
    yield from range(track.arch_start + arch.length - foot, track.length)


def _is_one_thing(track_cells: list[_TrackCell], part: str | None) -> bool:
    """Whether a cell sees only one gadget and its approaches, or only one stretch of one track."""
    if part is not None:
        return all(part in cell.approach_of for cell in track_cells)
    if len(track_cells) == 1:
        return True
    sources = {cell.source for cell in track_cells}
    numbers = [cell.number for cell in track_cells]
    return len(sources) == 1 and max(numbers) - min(numbers) < len(numbers)


class _LegPlace(NamedTuple):
    """Where a leg meets the third ring, whose track it is, and the ring that it goes up to."""

    place: int
    source: End
    ring: int


def _legs_in_order(geometry: Geometry) -> list[_LegPlace]:
    legs = []
    for source, track in geometry.tracks.items():
        if track.arch is None:
            continue
        for leg in track.arch.legs:
            place = geometry.hull.index(leg.spot(CLEARANCE))
            legs.append(_LegPlace(place, source, track.arch.ring))
    return sorted(legs)


def _require_legs_apart(legs: list[_LegPlace]) -> None:
    for first, second in pairwise(legs):
        if first.source != second.source and second.place - first.place < _LEG_SPACING:
            raise CrowdedError(f"the wires from {first.source} and {second.source} come too close")


def _require_arcs_apart(legs: list[_LegPlace]) -> None:
    """An arch's legs open and close like brackets. Each arch must clear the next one in."""
    overhead: list[_LegPlace] = []
    for leg in legs:
        if overhead and overhead[-1].source == leg.source:
            overhead.pop()
            continue
        if overhead and overhead[-1].ring < leg.ring + CLEARANCE:
            raise LayoutError(
                f"the wire from {overhead[-1].source} does not clear that from {leg.source}"
            )
        overhead.append(leg)
