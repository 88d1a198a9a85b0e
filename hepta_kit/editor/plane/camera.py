"""Which part of the plane the page is looking at.

The page always draws the same disc of tiles, and knows a tile only by its index in that disc. A
*view* is the motion that says which cell of the plane each tile stands for.
"""

from collections.abc import Collection, Iterable, Sequence
from functools import cache, partial
from itertools import islice

from hepta_kit.drawing.poincare import Tile, tiles
from hepta_kit.errors import InputError
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.interface import Tiling
from hepta_kit.tiling.motion import Motion
from hepta_kit.tiling.regions import distance, shortest_path

Reference = Sequence[int]
"""How the page names a cell: the number of a view, and the index of a tile."""

# A smaller tile is under half a pixel across, and more tiles make dragging the disc stutter.
_SMALLEST_TILE = 0.0011
_MOST_TILES = 5000
# A request names the view that its page had. A long drag makes this many before one arrives.
_VIEWS_KEPT = 200
# On the heptagrid, a tile of ring 4 is only a few pixels across.
_LAST_RING_NEAR = 3
# The middle of this many cells of a large pattern is near enough to the middle of all.
_MOST_CELLS_FITTED = 200


@cache
def local_tiles(tiling: Tiling) -> list[Tile]:
    """List the tiles that the page draws, from the middle outwards."""
    smallest = _SMALLEST_TILE
    while True:
        found = list(islice(tiles(smallest, tiling=tiling), _MOST_TILES + 1))
        if len(found) <= _MOST_TILES:
            return found
        smallest *= 1.25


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

    def __init__(self, tiling: Tiling) -> None:
        self.number = 0
        self.move_to(tiling)

    def move_to(self, tiling: Tiling) -> None:
        """Look at cell 0 of another tiling. The earlier views mean nothing there."""
        self.tiling = tiling
        self.tiles = local_tiles(tiling)
        self._motions: dict[int, Motion] = {}
        self.go_home()

    def go_home(self) -> None:
        self.look(Motion(self.tiling.center))

    def look(self, motion: Motion, via: int | None = None) -> None:
        """Change to a new view."""
        self.number += 1
        self.motion = motion
        self.via = via
        self._motions[self.number] = motion
        self._motions.pop(self.number - _VIEWS_KEPT, None)
        images = motion.map(tile.cell for tile in self.tiles)
        self.cells = list(images.values())
        self.indices = {cell: index for index, cell in enumerate(self.cells)}

    def centre_on(self, cell: Cell) -> None:
        """Bring a cell to the middle."""
        index = self.indices.get(cell)
        if index is None:
            self.look(Motion(cell))
        elif index > 0:
            to_tile = Motion(self.tiles[index].cell)
            self.look(to_tile.then(self.motion), via=index)

    def centre_among(self, cells: Sequence[Cell]) -> None:
        """Bring the middle of a group to the middle, or else that cell of it which is nearest."""
        if not cells:
            return
        sample = cells[:: -(-len(cells) // _MOST_CELLS_FITTED)]
        # In a hyperbolic plane, as in a tree, going twice to the furthest cell finds a diameter.
        one_end = max(sample, key=partial(distance, sample[0]))
        other_end = max(sample, key=partial(distance, one_end))
        across = shortest_path(one_end, other_end)
        middle = across[len(across) // 2]
        nearest = min(sample, key=partial(distance, middle))
        self.centre_on(middle if distance(middle, nearest) < _LAST_RING_NEAR else nearest)

    def is_near(self, cell: Cell) -> bool:
        """Tell whether a cell is drawn large enough to be noticed."""
        return cell in self.indices and self.tiles[self.indices[cell]].cell.level <= _LAST_RING_NEAR

    def cell(self, reference: Reference) -> Cell:
        """Return the cell that the page means."""
        view, index = reference
        if view not in self._motions or not 0 <= index < len(self.tiles):
            raise InputError("the page is out of date; reload it")
        return self._motions[view](self.tiles[index].cell)

    def placement(self, reference: Reference, turn: int = 0) -> Motion:
        """Return the motion that takes cell 0 to a cell that the page means, as it sees it."""
        self.cell(reference)
        view, index = reference
        return Motion(self.tiles[index].cell, turn).then(self._motions[view])

    def middle_of(self, cells: Collection[Cell]) -> Cell:
        """Find the cell of a group that is nearest to the group's middle on the screen."""
        centres = {
            cell: self.tiles[self.indices[cell]].center for cell in cells if cell in self.indices
        }
        if not centres:
            return next(iter(cells))
        mean = sum(centres.values()) / len(centres)
        return min(centres, key=lambda cell: abs(centres[cell] - mean))

    def visible(self, cells: Iterable[Cell]) -> list[int]:
        """List the tile indices of those of the cells that are in sight."""
        return sorted(self.indices[cell] for cell in cells if cell in self.indices)

    def remoteness(self, cell: Cell) -> int:
        """Rank a cell for sorting: those near the middle come first, and those unseen last."""
        return self.indices.get(cell, len(self.cells))
