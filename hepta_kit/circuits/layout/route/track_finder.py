"""Telling whether a cell is on a track, without listing any arch."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from hepta_kit.circuits.layout.route.geometry import Geometry
from hepta_kit.circuits.layout.route.track import Track
from hepta_kit.tiling.cell import Cell


class TrackFinder:
    """An index of a geometry's tracks: the core's by cell, arcs by ring, and legs by root."""

    def __init__(self, geometry: Geometry) -> None:
        self._hull = geometry.hull
        self._in_core: set[Cell] = set()
        self._by_ring: dict[int, list[Track]] = defaultdict(list)
        self._by_root: dict[int, list[Track]] = defaultdict(list)
        for track in geometry.tracks.values():
            self._in_core.update(track.cells_in_core())
            if track.arch is None:
                continue
            self._by_ring[track.arch.ring].append(track)
            for leg in track.arch.legs:
                for root in {leg.root, leg.below_corner.root}:
                    self._by_root[root].append(track)

    def on_tracks(self, cells: Iterable[Cell]) -> Iterator[Cell]:
        """Those of some cells that are on a track."""
        cells = list(cells)
        yield from (cell for cell in cells if cell in self._in_core)
        for cell, spot in self._hull.spots(cells):
            nearby = self._by_ring.get(spot.ring, []) + self._by_root.get(spot.root, [])
            if any(track.arch_covers(spot) for track in nearby):
                yield cell
