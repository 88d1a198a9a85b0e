"""Drawing one pattern, in the Poincaré disc or in another projection."""

from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache

import attrs

from hepta_kit.drawing.canvas import Canvas, RectangularCanvas
from hepta_kit.drawing.palette import colours
from hepta_kit.drawing.poincare import Tile
from hepta_kit.drawing.projections import PROJECTIONS, RECTANGULAR
from hepta_kit.drawing.shapes import Figure, Inset, Shape, Text
from hepta_kit.errors import InputError, unknown
from hepta_kit.model.report_plan import LABELS
from hepta_kit.model.rules.states import States
from hepta_kit.tiling.address import cell, short_addresses
from hepta_kit.tiling.cell import CENTER, Cell
from hepta_kit.tiling.interface import Tiling
from hepta_kit.tiling.motion import Motion

# In points. No address fits on a smaller cell, and far ones are slow to spell.
_SMALLEST_CELL_WITH_ADDRESS = 6.0


@attrs.frozen
class View:
    """Where a picture of the plane is centred, and how it is coloured and labelled.

    Attributes:
        center: The cell in the middle of the picture. On the heptagrid, its address will do.
        orientation: Which neighbour of `center` is straight above it, counting from 0, the father.
        radius: How many rings of cells to draw round `center`. None draws all that can be seen.
        labels: What is written on a cell: `none`, its `address`, its `state`, or its `number` in
            its sector. Sectors and numbers are counted as if `center` were cell 0.
        palette: The rule set's `own` colours; `print`, which spaces their lightnesses evenly; or
            `grey`, which is `print` without the hues.
        legend: Whether a legend says what the colours mean.
        projection: The Poincaré `disc`, the upper `half-plane`, or the `band`. In the band, the
            neighbour that `orientation` names is on the left.
        follow: Whether each frame of a film is centred on the front of the locomotive.

    Examples:
        >>> view = hk.View(center="3(1)", radius=2, labels="address")
        >>> ">3(1)<" in hk.export("svg", hk.load_rules("life"), view=view)
        True
    """

    center: Cell = attrs.field(default=CENTER, converter=cell)
    orientation: int = 0
    radius: int | None = None
    labels: str = "none"
    palette: str = "own"
    legend: bool = True
    projection: str = attrs.field(default="disc", kw_only=True)
    follow: bool = attrs.field(default=False, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if self.labels not in LABELS:
            raise InputError(unknown("kind of label", self.labels, LABELS))
        if self.projection not in PROJECTIONS:
            raise InputError(unknown("projection", self.projection, PROJECTIONS))
        if self.labels == "number" and self.projection != "disc":
            raise InputError("sectors and their numbers are drawn only in the disc")

    def on(self, tiling: Tiling) -> "View":
        """Check that this view is of a tiling, and return it. A view from `CENTER` fits any."""
        return attrs.evolve(self, center=cell(self.center, tiling))


@lru_cache(maxsize=16)
def _blank(
    projection: str, width: float, radius: int | None, colour: str, tiling: Tiling
) -> tuple[Canvas, Figure]:
    """Make a canvas, and the figure of its grid with every cell quiescent."""
    if projection in RECTANGULAR:
        canvas: Canvas = RectangularCanvas(RECTANGULAR[projection], width, radius, tiling)
    else:
        canvas = Canvas(width, radius, tiling)
    cells = [canvas.polygon(tile, colour) for tile in canvas.tiles]
    return canvas, canvas.figure([canvas.horizon(), *cells])


def number_in_sector(tile: Tile) -> str:
    """Write a tile's number. Next to the middle there is room for its sector too."""
    return str(tile.cell) if tile.cell.level <= 1 else str(tile.cell.number)


class DiscPainter:
    """Draws patterns from one point of view. Its pictures share one figure of what is constant.

    Args:
        names: Words to write on some cells, in place of their labels.
    """

    def __init__(
        self, states: States, view: View, width: float, names: Mapping[Cell, str] | None = None
    ) -> None:
        self._view = view
        self._fills = colours(states, view.palette)
        self._quiescent = states.quiescent
        blank = self._fills[states.quiescent]
        self._canvas, self._background = _blank(
            view.projection, width, view.radius, blank, view.center.tiling
        )
        self._in_background: Collection[Cell] = ()

        # The tiles are always those round cell 0. The view only decides which cell each shows.
        motion = Motion(view.center, view.orientation)
        shown_at = motion.map(tile.cell for tile in self._canvas.tiles)
        self._tiles = {shown_at[tile.cell]: tile for tile in self._canvas.tiles}

        self._names = names or {}
        self._addresses: Mapping[Cell, str] = {}
        if view.labels == "address":
            self._addresses = short_addresses(
                place
                for place, tile in self._tiles.items()
                if self._canvas.size_of(tile) > _SMALLEST_CELL_WITH_ADDRESS
            )

    def in_sight(self, cells: Mapping[Cell, str]) -> dict[Cell, str]:
        """Keep only those cells that the picture shows."""
        return {place: cells[place] for place in self._tiles if place in cells}

    def middles(self, places: Sequence[Cell]) -> list[complex]:
        """Return where some cells are on the page, leaving out those that cannot be seen."""
        canvas = self._canvas
        tiles = [self._tiles[place] for place in places if place in self._tiles]
        points = [canvas.point(tile.center) for tile in tiles]
        return [
            complex(x, y) for x, y in points if 0 <= x <= canvas.width and 0 <= y <= canvas.height
        ]

    def middle_of_side(self, here: Cell, there: Cell) -> complex:
        """Return where on the page the side between two cells in sight has its middle."""
        tile = self._tiles[here]
        side = tile.cell.neighbours.index(self._tiles[there].cell)
        return complex(*self._canvas.point(tile.midpoint(side)))

    def share(self, frames: Sequence[Mapping[Cell, str]]) -> None:
        """Paint the cells that all the frames of a film agree on once, into the background."""
        constant = {
            place: state
            for place, state in self.in_sight(frames[0]).items()
            if all(frame.get(place) == state for frame in frames)
        }
        shapes = [Inset(0, 0, self._background), *self._polygons(constant)]
        self._background = self._canvas.figure(shapes)
        self._in_background = constant

    def paint(self, cells: Mapping[Cell, str], crossed: Collection[Cell] = ()) -> Figure:
        """Draw a pattern, with a cross on the `crossed` cells."""
        shapes = [Inset(0, 0, self._background), *self._polygons(self.in_sight(cells))]
        if self._view.labels == "number":
            shapes += self._canvas.sector_borders()
        for place, tile in self._tiles.items():
            if place in crossed:
                shapes += self._canvas.cross(tile)
            else:
                shapes += self._label(place, cells.get(place, self._quiescent))
        return self._canvas.figure(shapes)

    def _polygons(self, cells: Mapping[Cell, str]) -> list[Shape]:
        return [
            self._canvas.polygon(self._tiles[place], self._fills[state])
            for place, state in cells.items()
            if state != self._quiescent and place not in self._in_background
        ]

    def _label(self, place: Cell, state: str) -> list[Text]:
        tile = self._tiles[place]
        if place in self._names:
            text = self._names[place]
        elif place in self._addresses:
            text = self._addresses[place]
        elif self._view.labels == "number":
            text = number_in_sector(tile)
        elif self._view.labels == "state" and state != self._quiescent:
            text = state
        else:
            return []
        return self._canvas.label(tile, text, self._fills[state])
