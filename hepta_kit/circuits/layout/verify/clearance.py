"""Checking that nothing in a layout comes too close to anything else.

Every cell must see either one gadget with the approaches of its own tracks, or one stretch of one
track. `rule_coverage` can then vouch for each gadget and each track alone.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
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


def _require_near_cells_clear(geometry: Geometry) -> None:
    views = _Views(geometry)
    for part, footprint in geometry.core.footprints.items():
        views.add_gadget(part, footprint)
    for track in geometry.tracks.values():
        views.add_track(track)
    views.require_tracks_untouched()


class _Views:
    """What each cell sees of the gadgets and tracks so far. The gadgets must be added first."""

    def __init__(self, geometry: Geometry) -> None:
        self._inside = geometry.hull.inside
        tips = [
            tip
            for track in geometry.tracks.values()
            if track.arch
            for tip in (track.ends.head[-1], track.ends.tail[0])
        ]
        self._near_feet = {cell for tip in tips for cell in (tip, *self._inside[tip]) if cell}
        self._occupied: set[Cell] = set()
        self._part_seen_from: dict[Cell, str] = {}
        # This has only the cells that see no gadget.
        self._track_seen_from: dict[Cell, End] = {}
        self._beside_track_cells: list[tuple[End, Sequence[Cell]]] = []

    def _viewers(self, cell: Cell) -> Sequence[Cell]:
        """The neighbours of a cell, less those that are outside the hull and see no arch.

        One of those sees at most two cells, which touch, so it shows nothing that they do not.
        """
        if cell in self._near_feet or cell not in self._inside:
            return cell.neighbours
        return [near for near in self._inside[cell] if near]

    def add_gadget(self, part: str, footprint: list[Cell]) -> None:
        self._occupied.update(footprint)
        viewers = set(footprint).union(*map(self._viewers, footprint))
        shared = self._part_seen_from.keys() & viewers
        if shared:
            raise _too_close(part, min(self._part_seen_from[viewer] for viewer in shared))
        self._part_seen_from.update(dict.fromkeys(viewers, part))

    def add_track(self, track: Track) -> None:
        """Add the cells of a track that are in the core, or at the feet of its arch."""
        source = track.link.source
        indices_seen_from = defaultdict(list)
        for index in _near_indices(track):
            cell = track.cell(index)
            if cell in self._occupied:
                raise CrowdedError("two things overlap")
            self._occupied.add(cell)
            neighbours = self._viewers(cell)
            self._beside_track_cells.append((source, neighbours))
            for viewer in (cell, *neighbours):
                indices_seen_from[viewer].append(index)
        for viewer, indices in indices_seen_from.items():
            part = self._part_seen_from.get(viewer)
            if part is not None:
                if not _are_on_approaches(indices, track, part):
                    raise _too_close(part, source)
                continue
            other = self._track_seen_from.setdefault(viewer, source)
            is_one_stretch = indices[-1] - indices[0] < len(indices)
            if other != source or not is_one_stretch:
                raise _too_close(other, source)

    def require_tracks_untouched(self) -> None:
        for source, neighbours in self._beside_track_cells:
            if len(self._occupied.intersection(neighbours)) > _MOST_TOUCHED_BY_TRACK:
                raise CrowdedError(f"something touches the track from {source}")


def _too_close(*things: str | End) -> CrowdedError:
    return CrowdedError(f"{' and '.join(sorted(set(map(str, things))))} come too close")


def _are_on_approaches(indices: list[int], track: Track, part: str) -> bool:
    """Whether these cells of a track are all among its nearest to a part."""
    for index in indices:
        is_leaving = index < APPROACH_LENGTH and part == track.link.source.part
        is_arriving = index >= track.length - APPROACH_LENGTH and part == track.link.target.part
        if not is_leaving and not is_arriving:
            return False
    return True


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
