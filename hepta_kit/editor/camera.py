"""What the page is looking at. It names cells by their place in a fixed disc round the middle."""

from collections.abc import Iterable
from functools import cache

from hepta_kit.drawing.poincare import Tile, tiles
from hepta_kit.errors import InputError
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.motion import Motion

_SMALLEST_TILE = 0.0011
_VIEWS_KEPT = 200


@cache
def local_tiles() -> list[Tile]:
    return list(tiles(_SMALLEST_TILE))


class Camera:
    """Views are numbered, as a request may name a cell of a view that has since been left."""

    def __init__(self) -> None:
        self.number = 0
        self._motions: dict[int, Motion] = {}
        self.look(Motion())

    def look(self, motion: Motion, via: int | None = None) -> None:
        """`via` is the new middle's place in the old view, which lets the page move smoothly."""
        self.number, self.via = self.number + 1, via
        self.motion = self._motions[self.number] = motion
        self._motions.pop(self.number - _VIEWS_KEPT, None)
        self.cells = list(motion.map(tile.cell for tile in local_tiles()).values())
        self.places = {cell: index for index, cell in enumerate(self.cells)}

    def centre_on(self, cell: Cell) -> None:
        if (index := self.places.get(cell)) is None:
            self.look(Motion(cell))
        elif index:
            self.look(Motion(local_tiles()[index].cell).then(self.motion), index)

    def cell(self, reference: list[int]) -> Cell:
        view, index = reference
        if view not in self._motions or not 0 <= index < len(local_tiles()):
            raise InputError("the page is out of date; reload it")
        return self._motions[view](local_tiles()[index].cell)

    def visible(self, cells: Iterable[Cell]) -> list[int]:
        return sorted(self.places[cell] for cell in cells if cell in self.places)
