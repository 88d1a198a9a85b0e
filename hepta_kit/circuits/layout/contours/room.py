"""The room that is left for tracks, as things are laid."""

from collections import Counter
from collections.abc import Iterable, Sequence

from hepta_kit.circuits.layout.measure.track_verifier import socket_margin, surroundings
from hepta_kit.model.track import TrackStyle
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.interface import Tiling


class Room:
    """Knows which cells are *free*: those for which no cell sees both them and anything laid.

    It holds only what is laid and the neighbours of that, so it grows no faster than the layout.
    """

    def __init__(self, style: TrackStyle, tiling: Tiling) -> None:
        self._style = style
        self._margin = socket_margin(style, tiling)
        # How many laid cells each cell sees, so that a stub can be taken up again.
        self._in_sight: Counter[Cell] = Counter()

    def add(self, cells: Iterable[Cell]) -> None:
        """Lay some cells."""
        self._in_sight.update(_viewers(cells))

    def add_track(self, path: Sequence[Cell]) -> None:
        """Lay a path with its milestones."""
        self.add(self._style.paint(path))

    def remove_track(self, path: Sequence[Cell]) -> None:
        """Take up a path that was laid by `add_track`."""
        for viewer in _viewers(self._style.paint(path)):
            self._in_sight[viewer] -= 1
            if not self._in_sight[viewer]:
                del self._in_sight[viewer]

    def is_free(self, cell: Cell) -> bool:
        """Whether a cell of a track, or a milestone, may be put here."""
        return cell not in self._in_sight and self._in_sight.keys().isdisjoint(cell.neighbours)

    def has_room_for_track(self, cell: Cell) -> bool:
        """Whether a cell is free, and its neighbours too if even straight track has milestones."""
        if not self._margin:
            return self.is_free(cell)
        return all(map(self.is_free, surroundings([cell], self._margin)))


def _viewers(cells: Iterable[Cell]) -> list[Cell]:
    return [viewer for cell in cells for viewer in (cell, *cell.neighbours)]
