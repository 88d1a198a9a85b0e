"""What a router gives back: where each part lies, and the path of each track.

The classes here list every cell, and serve any tiling. A router whose tracks are too long to list
subclasses them, as `arches` does.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property

import attrs

from hepta_kit.circuits.circuit import End, Link
from hepta_kit.circuits.layout.job import Job
from hepta_kit.circuits.layout.measure.track_verifier import Sample
from hepta_kit.circuits.layout.turns import turns_along
from hepta_kit.circuits.layout.verify.clearance import Clearance
from hepta_kit.model.ring_runs import PathRun, RingPath
from hepta_kit.model.track import TrackStyle
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.motion import Motion
from hepta_kit.tiling.rings import ring_cells_of


class Track(ABC):
    """The cells of one wire, numbered from 0 in the direction of travel.

    Cells -1 and `length` belong to the gadgets at the two ends: each is the `inner` of a socket.

    Attributes:
        link: The wire.
        length: How many cells the track has of its own.
    """

    def __init__(self, link: Link, length: int) -> None:
        self.link = link
        self.length = length

    @abstractmethod
    def cell(self, index: int) -> Cell:
        """Return one cell, from -1 to `length`."""

    @abstractmethod
    def path(self) -> list[Cell]:
        """List every cell, from -1 to `length`."""

    def end_cells(self, at_start: bool) -> list[Cell]:
        """List cells of the track from one end inwards, for as far as they are listed anyway."""
        cells = self.path()[1:-1]
        return cells if at_start else cells[::-1]

    @property
    @abstractmethod
    def samples(self) -> Sequence[Sample]:
        """Parts of the track that show all its bends, in order, with its first and last cells."""

    @abstractmethod
    def count_milestones(self, style: TrackStyle) -> Counter[str]:
        """Count the track's milestones by state."""


class ListedTrack(Track):
    """A track that is held as the list of its cells, from -1 to `length`."""

    def __init__(self, link: Link, path: list[Cell]) -> None:
        super().__init__(link, len(path) - 2)
        self._path = path

    def cell(self, index: int) -> Cell:
        return self._path[index + 1]

    def path(self) -> list[Cell]:
        return self._path

    @cached_property
    def samples(self) -> Sequence[Sample]:
        return [Sample(0, turns_along(self._path), is_last=True)]

    def count_milestones(self, style: TrackStyle) -> Counter[str]:
        return Counter(style.milestones_along(self._path).values())


@attrs.frozen(eq=False, repr=False)
class Geometry:
    """Where every part and every track is.

    Attributes:
        motions: For each part, the motion that takes its gadget to where it lies.
        footprints: For each part, the cells that `Shape.occupied` keeps for it, after that motion.
        tracks: Each track, by the port that it starts from.
    """

    motions: Mapping[str, Motion]
    footprints: Mapping[str, Sequence[Cell]]
    tracks: Mapping[End, Track]

    @cached_property
    def track_lengths(self) -> Mapping[End, int]:
        """How many cells each track has."""
        return {source: track.length for source, track in self.tracks.items()}

    @property
    def easily_lengthened(self) -> Collection[End]:
        """The tracks that can be made longer without moving any part."""
        return ()

    def require_clearance(self, job: Job) -> None:
        """Raise a `CrowdedError` if any two things come too close."""
        clearance = Clearance(job.measurements.simulators, self.footprints)
        for track in self.tracks.values():
            clearance.add_track(track.link, track.length, {-1: track.path()})
        clearance.require_tracks_untouched()

    def locate(self, cells: Iterable[Cell]) -> Iterator[tuple[Cell, Track, int]]:
        """Yield those of some cells that are on a track, each with the track and its index."""
        for cell in cells:
            if cell in self._listed_cells:
                yield cell, *self._listed_cells[cell]

    def ring_paths(self) -> dict[End, RingPath]:
        """Describe each track by runs along the rings round cell 0. This needs the heptagrid."""
        ring_cells = ring_cells_of(cell for track in self.tracks.values() for cell in track.path())
        return {
            source: RingPath.through([PathRun.of(ring_cells[cell]) for cell in track.path()])
            for source, track in self.tracks.items()
        }

    @cached_property
    def _listed_cells(self) -> dict[Cell, tuple[Track, int]]:
        return {
            cell: (track, index)
            for track in self.tracks.values()
            for index, cell in self._own_listed_cells(track)
        }

    def _own_listed_cells(self, track: Track) -> Iterable[tuple[int, Cell]]:
        return enumerate(track.path()[1:-1])
