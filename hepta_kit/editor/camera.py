"""Which part of the plane the page is looking at.

The page always draws the same disc of tiles, and knows a tile only by its index in that disc. A
*view* is the motion that says which cell of the plane each tile stands for.
"""

from collections.abc import Iterable, Sequence
from functools import cache

from hepta_kit.drawing.poincare import Tile, tiles
from hepta_kit.errors import InputError
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.motion import Motion

Reference = Sequence[int]
"""How the page names a cell: the number of a view, and the index of a tile."""

_SMALLEST_TILE = 0.0011
_VIEWS_KEPT = 200


@cache
def local_tiles() -> list[Tile]:
    """The tiles that the page draws, from the middle outwards."""
    return list(tiles(_SMALLEST_TILE))


class Camera:
    """The current view, and the recent ones, which a request on its way may still refer to.

    Attributes:
        number: The current view's number.
        motion: The motion that takes the tiles to the cells that they stand for.
        via: The index that the middle cell had in the view before, if it was in sight. It lets
            the page slide from one view to the next.
        cells: The cell that each tile stands for.
        indices: The index of the tile of each cell in sight.
    """

    def __init__(self) -> None:
        self.number = 0
        self._motions: dict[int, Motion] = {}
        self.look(Motion())

    def look(self, motion: Motion, via: int | None = None) -> None:
        """Change to a new view."""
        self.number += 1
        self.motion = motion
        self.via = via
        self._motions[self.number] = motion
        self._motions.pop(self.number - _VIEWS_KEPT, None)
        images = motion.map(tile.cell for tile in local_tiles())
        self.cells = list(images.values())
        self.indices = {cell: index for index, cell in enumerate(self.cells)}

    def centre_on(self, cell: Cell) -> None:
        """Bring a cell to the middle."""
        index = self.indices.get(cell)
        if index is None:
            self.look(Motion(cell))
        elif index > 0:
            to_tile = Motion(local_tiles()[index].cell)
            self.look(to_tile.then(self.motion), via=index)

    def cell(self, reference: Reference) -> Cell:
        """The cell that the page means."""
        view, index = reference
        if view not in self._motions or not 0 <= index < len(local_tiles()):
            raise InputError("the page is out of date; reload it")
        return self._motions[view](local_tiles()[index].cell)

    def visible(self, cells: Iterable[Cell]) -> list[int]:
        """The tile indices of those of the cells that are in sight."""
        return sorted(self.indices[cell] for cell in cells if cell in self.indices)

    def remoteness(self, cell: Cell) -> int:
        """A sort key that puts cells near the middle first, and those out of sight last."""
        return self.indices.get(cell, len(self.cells))
