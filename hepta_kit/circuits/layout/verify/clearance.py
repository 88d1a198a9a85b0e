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

# A cell of a track may see only itself, the cell before and the cell after.
_MOST_SEEN_FROM_TRACK = 3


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


# The name of a part, or a cell of a track.
_Owner = str | _TrackCell


def _require_near_cells_clear(geometry: Geometry) -> None:
    owners: dict[Cell, _Owner] = {}
    for cell, owner in _near_cells(geometry):
        if cell in owners:
            raise CrowdedError("two things overlap")
        owners[cell] = owner
    seen_from = defaultdict(list)
    for cell, owner in owners.items():
        for viewer in (cell, *cell.neighbours):
            seen_from[viewer].append(owner)
    for viewer, seen in seen_from.items():
        if len(seen) > 1 and not _is_one_thing(seen, owners.get(viewer)):
            names = {owner if isinstance(owner, str) else str(owner.source) for owner in seen}
            raise CrowdedError(f"{' and '.join(sorted(names))} come too close")


def _near_cells(geometry: Geometry) -> Iterator[tuple[Cell, _Owner]]:
    """The cells of the core and of the arches' feet, with what each belongs to."""
    for part, footprint in geometry.core.footprints.items():
        for cell in footprint:
            yield cell, part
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


def _is_one_thing(seen: list[_Owner], viewer: _Owner | None) -> bool:
    """Whether a cell sees only one gadget and its approaches, or only one stretch of one track."""
    if isinstance(viewer, _TrackCell) and len(seen) > _MOST_SEEN_FROM_TRACK:
        return False
    parts = {owner for owner in seen if isinstance(owner, str)}
    track_cells = [owner for owner in seen if not isinstance(owner, str)]
    if len(parts) > 1:
        return False
    if parts:
        [part] = parts
        return all(part in cell.approach_of for cell in track_cells)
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
