"""Place and route one planar circuit along contours, further and further apart until it fits."""

from collections.abc import Mapping, Sequence
from functools import cache, partial

from hepta_kit.cancelling import stop_if_cancelled
from hepta_kit.circuits.circuit import End, Link
from hepta_kit.circuits.layout.blueprint import Blueprint
from hepta_kit.circuits.layout.contours.nesting import Span, estimate_cells, spans_of
from hepta_kit.circuits.layout.contours.room import Room
from hepta_kit.circuits.layout.contours.search import Bending, find_path
from hepta_kit.circuits.layout.effort import Spacing
from hepta_kit.circuits.layout.errors import CrowdedError, LayoutError, TooLargeError
from hepta_kit.circuits.layout.finishing import finish
from hepta_kit.circuits.layout.geometry import Geometry, ListedTrack
from hepta_kit.circuits.layout.job import Job
from hepta_kit.circuits.layout.placer import Connector, place
from hepta_kit.circuits.layout.turns import cells_after, straight
from hepta_kit.circuits.layout.walls import follow_wall
from hepta_kit.limits import MAX_CELLS
from hepta_kit.model.ring_runs import most_listed
from hepta_kit.tiling.cell import Cell

MAX_TRACK_CELLS = most_listed(MAX_CELLS)
"""How many cells of track are laid: as many as a run can hold with their neighbours."""

# An estimate may be too high by nearly this factor, so one that is less far past the limit is put
# to the test. It is made again after each wire, from the real lengths so far.
_ERROR_OF_ESTIMATE = 3
# Tracks that leave a gadget draw apart exponentially, so a stub that is still in sight of something
# after this many more cells is heading for it.
_LONGEST_WAY_OUT = 8


def route_along_contours(job: Job) -> Blueprint:
    """Lay out a circuit on any tiling, and verify the result. This is a `Router`."""
    failure = None
    for spacing in job.effort.spacings:
        try:
            return finish(job, partial(_build, job, spacing))
        except CrowdedError as error:
            failure = error
    raise LayoutError(str(failure))


def estimate_track(job: Job) -> float:
    """Guess how many cells of track a circuit will have, before any delay is made."""
    tree_lengths = _tree_lengths(job, job.effort.spacings[0], least_lengths={})
    return estimate_cells(spans_of(job, tree_lengths), tree_lengths, job)


def _build(job: Job, spacing: Spacing, least_lengths: Mapping[End, int]) -> Geometry:
    return _Builder(job, spacing, _tree_lengths(job, spacing, least_lengths)).build(least_lengths)


def _tree_lengths(job: Job, spacing: Spacing, least_lengths: Mapping[End, int]) -> dict[End, int]:
    return {
        source: max(spacing.track, least_lengths.get(source, 0))
        for source, link in job.links.items()
        if not link.arch
    }


class _Builder:
    """Places a core, and lays the other wires round it."""

    def __init__(self, job: Job, spacing: Spacing, tree_lengths: Mapping[End, int]) -> None:
        self._job = job
        self._style = job.measurements.style
        self._tiling = job.measurements.tiling
        self._spans = spans_of(job, tree_lengths)
        self._lengths = dict(tree_lengths)
        self._require_within_limit()
        # A stub keeps the way out of a port free for as far as the gadget is in sight. The placer
        # lays only its first cell.
        self._rest_of_stub = spacing.stub + self._style.clearance - 2
        connectors = {
            source: Connector(straight(tree_lengths.get(source, 1), self._style, self._tiling))
            for source in job.links
        }
        self._core = place(job.shapes, job.links, connectors, self._tiling)
        self._paths = {source: self._core.ends[source].head for source in tree_lengths}
        self._room = Room(self._style, self._tiling)

    def build(self, least_lengths: Mapping[End, int]) -> Geometry:
        """Lay every wire, no shorter than it must be."""
        if self._spans:
            # A crowded core is found now, before the long wires are laid in vain.
            self._geometry().require_clearance(self._job)
            self._add_core_to_room()
        for span in self._spans:
            source = span.link.source
            self._paths[source] = self._lay(span, least_lengths.get(source, 0))
            self._lengths[source] = len(self._paths[source]) - 2
            self._require_within_limit()
            if span is not self._spans[-1]:
                self._room.add_track(self._paths[source])
        return self._geometry()

    def _geometry(self) -> Geometry:
        tracks = {
            source: ListedTrack(link, self._paths[source])
            for source, link in self._job.links.items()
            if source in self._paths
        }
        return Geometry(self._core.motions, self._core.footprints, tracks)

    def _add_core_to_room(self) -> None:
        for footprint in self._core.footprints.values():
            self._room.add(footprint)
        for path in self._paths.values():
            self._room.add_track(path)
        for span in self._spans:
            for stub in self._stubs(span):
                self._room.add_track(stub)

    def _stubs(self, span: Span) -> tuple[list[Cell], list[Cell]]:
        """Return the two stubs of a wire, in the direction of travel."""
        ends = self._core.ends[span.link.source]
        head = self._straight_on(ends.head, self._rest_of_stub, is_reversed=False)
        tail = self._straight_on(ends.tail[::-1], self._rest_of_stub, is_reversed=True)
        return head, tail[::-1]

    def _require_within_limit(self) -> None:
        estimate = estimate_cells(self._spans, self._lengths, self._job)
        is_hopeless = estimate > _ERROR_OF_ESTIMATE * MAX_TRACK_CELLS
        if is_hopeless or sum(self._lengths.values()) > MAX_TRACK_CELLS:
            raise TooLargeError(estimate, MAX_TRACK_CELLS, self._tiling)

    def _lay(self, span: Span, least_length: int) -> list[Cell]:
        """Find a wire's path. If that is too short, send it round a spur that it makes itself."""
        ends = self._core.ends[span.link.source]
        for stub in self._stubs(span):
            self._room.remove_track(stub)
        path = self._find(span, ends.head, ends.tail)
        shortest = len(path) - 2
        spur = 0
        while len(path) - 2 < least_length:
            if spur:
                # The way back along a spur is in proportion to the spur, so aim straight there.
                gained = max(len(path) - 2 - shortest, spur)
                spur = max(spur + 1, spur * (least_length - shortest) // gained)
            else:
                spur = self._style.clearance
            head = self._straight_on(ends.head, spur, is_reversed=False)
            self._room.add_track(head)
            path = self._find(span, head, ends.tail)
            self._room.remove_track(head)
        return path

    def _find(self, span: Span, head: Sequence[Cell], tail: Sequence[Cell]) -> list[Cell]:
        """Lead both ends of a wire out to where there is room, and join them along the contour."""
        link = span.link
        head = self._way_out(head, link.source, is_reversed=False)
        tail = self._way_out(tail[::-1], link.target, is_reversed=True)[::-1]
        contour = self._contour(span, head, tail[0])
        tracks = self._job.measurements.simulators.tracks
        locomotives = self._job.locomotives(link.source, link.colours)
        allows = cache(lambda sample: tracks.is_plain(sample, locomotives))
        path = find_path(self._room, Bending(self._style, allows), head, contour, tail)
        if path is None:
            raise LayoutError(self._why_no_path(link))
        return path

    def _way_out(self, start: Sequence[Cell], end: End, *, is_reversed: bool) -> list[Cell]:
        """Lead a path straight on to the first cell that has room."""
        path = self._straight_on(start, _LONGEST_WAY_OUT, is_reversed=is_reversed)
        for index in range(len(start) + 1, len(path)):
            if self._room.has_room_for_track(path[index]):
                return path[: index + 1]
        raise CrowdedError(f"the way out of {end} is blocked")

    def _straight_on(self, path: Sequence[Cell], count: int, *, is_reversed: bool) -> list[Cell]:
        """Add some cells to a straight path from a socket, which may be against the traffic."""
        made = len(path) - 2
        turns = straight(made + count, self._style, self._tiling, is_reversed=is_reversed)
        return [*path, *cells_after(path[-2], path[-1], turns[made:])]

    def _contour(self, span: Span, head: Sequence[Cell], goal: Cell) -> list[Cell]:
        contour = []
        is_open = self._room.has_room_for_track
        for cell in follow_wall(head[-2], head[-1], is_open, is_on_left=span.is_counter_clockwise):
            stop_if_cancelled()
            contour.append(cell)
            if cell is goal:
                return contour
        raise CrowdedError(f"the wire from {span.link.source} is shut in")

    def _why_no_path(self, link: Link) -> str:
        stuck = f"the track from {link.source} cannot bend enough to reach {link.target}"
        sharpest = (1, self._tiling.sides - 1)
        allowed = self._style.turns_on(self._tiling)
        if self._tiling.cells_at_vertex > 3 and not set(sharpest) <= set(allowed):
            return (
                f"{stuck}; on {self._tiling} a loop needs the turns {sharpest[0]} and "
                f"{sharpest[1]}, so list them in [track]"
            )
        return f"{stuck}; a scenario with bends = true shows which rules it lacks"
