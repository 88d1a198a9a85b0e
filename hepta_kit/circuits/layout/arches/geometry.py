"""Put a core and its arches together, given the least length of each track."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cached_property

import attrs

from hepta_kit.circuits.circuit import End
from hepta_kit.circuits.layout.arches.arc_runs import ArcRuns
from hepta_kit.circuits.layout.arches.arch import CLEARANCE, Arch, straight_above
from hepta_kit.circuits.layout.arches.arch_finder import ArchFinder
from hepta_kit.circuits.layout.arches.arch_track import ArchTrack
from hepta_kit.circuits.layout.arches.clearance import feet_of, require_arches_apart, viewers_within
from hepta_kit.circuits.layout.convex_hull import Hull
from hepta_kit.circuits.layout.core import Core, TrackEnds
from hepta_kit.circuits.layout.errors import CrowdedError
from hepta_kit.circuits.layout.geometry import Geometry, ListedTrack, Track
from hepta_kit.circuits.layout.job import Job
from hepta_kit.circuits.layout.placer import Connector, place
from hepta_kit.circuits.layout.verify.clearance import Clearance, neighbours_of
from hepta_kit.model.ring_runs import PathRun, RingPath
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.rings import ring_cells_of

# So many cells of the first ring are kept free of arches on either side of a cone's tip. That is
# twice what a track needs, as a tape has cells beside its line.
_CONE_MARGIN = 2 * CLEARANCE


@attrs.frozen(eq=False, repr=False)
class ArchGeometry(Geometry):
    """A geometry some of whose tracks go over arches round `hull`."""

    hull: Hull

    @cached_property
    def arch_tracks(self) -> Mapping[End, ArchTrack]:
        """The tracks that have arches."""
        return {end: track for end, track in self.tracks.items() if isinstance(track, ArchTrack)}

    @property
    def easily_lengthened(self) -> Collection[End]:
        return self.arch_tracks.keys()

    def require_clearance(self, job: Job) -> None:
        simulators = job.measurements.simulators
        arched = self.arch_tracks.values()
        viewers = (
            neighbours_of if simulators.style.milestones else viewers_within(self.hull, arched)
        )
        clearance = Clearance(simulators, self.footprints, viewers)
        for track in self.tracks.values():
            if isinstance(track, ArchTrack):
                clearance.add_track(track.link, track.length, feet_of(track, simulators))
            else:
                clearance.add_track(track.link, track.length, {-1: track.path()})
        clearance.require_tracks_untouched()
        require_arches_apart(self.hull, arched, simulators.style)

    def locate(self, cells: Iterable[Cell]) -> Iterator[tuple[Cell, Track, int]]:
        """Look the core's cells up in a table, arcs by their ring, and legs by their root."""
        cells = list(cells)
        yield from super().locate(cells)
        by_ring, by_root = self._arches_by_ring_and_root
        for cell, found in self.hull.locate(cells):
            for track in by_ring.get(found.ring, []) + by_root.get(found.root, []):
                index = track.index_of(found)
                if index is not None:
                    yield cell, track, index
                    break

    def ring_paths(self) -> dict[End, RingPath]:
        arcs = ArcRuns(self.hull)
        arcs.require_writable([track.arch for track in self.arch_tracks.values()])
        listed = {
            source: track.cells_below_corners()
            if isinstance(track, ArchTrack)
            else (track.path(), [])
            for source, track in self.tracks.items()
        }
        ring_cells = ring_cells_of(cell for head, tail in listed.values() for cell in head + tail)

        def single_runs(cells: list[Cell]) -> list[PathRun]:
            return [PathRun.of(ring_cells[cell]) for cell in cells]

        paths = {}
        for source, (head, tail) in listed.items():
            arc = []
            if source in self.arch_tracks:
                arch = self.arch_tracks[source].arch
                arc = list(arcs.runs_of(arch))
                if arch.is_reversed:
                    arc = [run.reversed() for run in reversed(arc)]
            paths[source] = RingPath.through(single_runs(head) + arc + single_runs(tail))
        return paths

    def _own_listed_cells(self, track: Track) -> Iterable[tuple[int, Cell]]:
        if not isinstance(track, ArchTrack):
            return super()._own_listed_cells(track)
        tail = track.ends.tail[:-1]
        return [*enumerate(track.ends.head[1:]), *enumerate(tail, track.length - len(tail))]

    @cached_property
    def _arches_by_ring_and_root(
        self,
    ) -> tuple[dict[int, list[ArchTrack]], dict[int, list[ArchTrack]]]:
        by_ring = defaultdict(list)
        by_root = defaultdict(list)
        for track in self.arch_tracks.values():
            by_ring[track.arch.ring].append(track)
            for leg in track.arch.legs:
                for root in {leg.root, *(cell.root for cell in leg.bend)}:
                    by_root[root].append(track)
        return by_ring, by_root


class GeometryBuilder:
    """Builds geometries of one circuit. The core is placed again only when a connector changes.

    If the effort asks for it, the deepest arches are then made *rigid*: they are listed, and become
    part of the core. The hull is drawn again round them, so an arch over them rises only where it
    must, instead of keeping to one high ring all the way.
    """

    def __init__(self, job: Job) -> None:
        self._job = job
        self._style = job.measurements.style
        self._connectors: Mapping[End, Connector] = {}
        self._finder: ArchFinder | None = None
        self._finders_over: dict[tuple[ArchFinder, tuple[tuple[End, Arch], ...]], ArchFinder] = {}

    def build(
        self, connectors: Mapping[End, Connector], least_lengths: Mapping[End, int]
    ) -> ArchGeometry:
        """Place and route. Only a track that has an arch is held to its least length."""
        job = self._job
        if self._finder is None or connectors != self._connectors:
            self._finder = self._finder_round(place(job.shapes, job.links, connectors))
            self._connectors = dict(connectors)
            self._finders_over.clear()
        finder = self._with_deepest_arches_rigid(self._finder, least_lengths)
        arches = finder.find(least_lengths)
        core = finder.core
        tracks: dict[End, Track] = {}
        for source, link in job.links.items():
            ends = core.ends[source]
            if source in arches:
                tracks[source] = ArchTrack(link, ends, arches[source], finder.hull, self._style)
            else:
                tracks[source] = ListedTrack(link, ends.head)
        return ArchGeometry(core.motions, core.footprints, tracks, finder.hull)

    def _finder_round(self, core: Core) -> ArchFinder:
        """Draw the hull round a core, and require that every cone is open to the outside."""
        cone_tips = {
            part: core.motions[part](shape.cone_tip)
            for part, shape in self._job.shapes.items()
            if shape.cone_tip is not None
        }
        # No arch passes over a cone, so the first ring can start at one. Every terminal has one.
        hull = Hull(core.cells(), next(iter(cone_tips.values())))
        finder = ArchFinder(self._job, core, hull)
        for part, tip in cone_tips.items():
            roots = hull.first_ring.white_sons(tip)
            if not roots:
                raise CrowdedError(f"{part} is shut in")
            for span in finder.spans:
                if span.low - _CONE_MARGIN < roots[0] < span.high + _CONE_MARGIN:
                    raise CrowdedError(f"a wire would pass over {part}, which needs a way out")
        return finder

    def _with_deepest_arches_rigid(
        self, finder: ArchFinder, least_lengths: Mapping[End, int]
    ) -> ArchFinder:
        allowance = self._job.effort.most_rigid_cells
        for _ in range(self._job.effort.rigid_levels):
            # The rings of the longest arches are set by those that lie deepest.
            depths = finder.depths()
            greatest = max(depths.values(), default=0)
            deepest = {source for source, depth in depths.items() if depth == greatest}
            arches = finder.find(least_lengths, only=deepest)
            allowance -= sum(arch.length for arch in arches.values())
            if greatest == 0 or allowance < 0:
                break
            key = finder, tuple(arches.items())
            if key not in self._finders_over:
                self._finders_over[key] = self._finder_round(self._core_with(arches, finder))
            finder = self._finders_over[key]
        return finder

    def _core_with(self, arches: Mapping[End, Arch], finder: ArchFinder) -> Core:
        """Return a copy of a core, with some of its arches listed as part of it."""
        core = finder.core.copy()
        hull = finder.hull
        rings = range(1, max(arch.ring for arch in arches.values()) + 1)
        for span in finder.spans:
            ends = core.ends[span.source]
            if span.source in arches:
                arch = arches[span.source]
                link = self._job.links[span.source]
                path = ArchTrack(link, ends, arch, hull, self._style).path()
                core.ends[span.source] = TrackEnds(path)
                continue
            # The other stubs grow as far out, or the new hull would bury them.
            head_root = span.high if span.is_reversed else span.low
            tail_root = span.low if span.is_reversed else span.high
            ends.head += [hull.cell(straight_above(head_root, ring)) for ring in rings]
            ends.tail[:0] = [hull.cell(straight_above(tail_root, ring)) for ring in reversed(rings)]
        return core
