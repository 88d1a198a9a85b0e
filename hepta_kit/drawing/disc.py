"""One disc on the page."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise

import attrs

from hepta_kit.drawing.palette import ink_on
from hepta_kit.drawing.poincare import Tile, geodesic_radius, tiles
from hepta_kit.drawing.shapes import INK, Circle, Edge, Figure, Inset, Outline, Shape, Text
from hepta_kit.errors import InputError, unknown
from hepta_kit.tiling.address import cell, short_addresses
from hepta_kit.tiling.cell import CENTER, Cell
from hepta_kit.tiling.motion import Motion

LABELS = ("none", "address", "state")

# In points. Anything smaller is a blur in print, and there is exponentially much of it.
_SMALLEST_CELL = 1.05
_SMALLEST_TEXT = 3.2
_RIM = "#c9c9c9"
_GRID = "#555555"


@attrs.frozen
class View:
    """How to look at the plane.

    `center` is in the middle, with its neighbour number `orientation` (0 is the father) straight
    above it. `radius` leaves out the rings beyond it. `labels` is `none`, `address` or `state`;
    `palette` is `own`, `print` or `grey`.
    """

    center: Cell = attrs.field(default=CENTER, converter=cell)
    orientation: int = 0
    radius: int | None = None
    labels: str = "none"
    palette: str = "own"
    legend: bool = True

    def __attrs_post_init__(self) -> None:
        if self.labels not in LABELS:
            raise InputError(unknown("kind of label", self.labels, LABELS))


class Canvas:
    """A disc of some diameter, with the cells that are big enough to see."""

    def __init__(self, diameter: float, radius: int | None = None) -> None:
        self.diameter = diameter
        self.scale = diameter / 2 - 0.5
        self.tiles = list(tiles(_SMALLEST_CELL / self.scale, radius))
        self._rim = _RIM if radius is None else None

    def point(self, z: complex) -> tuple[float, float]:
        return self.diameter / 2 + self.scale * z.real, self.diameter / 2 - self.scale * z.imag

    def geodesics(self, points: Sequence[complex], stroke: str, width: float) -> Outline:
        edges = (
            Edge(*self.point(end), self.scale * geodesic_radius(start, end))
            for start, end in pairwise(points)
        )
        return Outline(*self.point(points[0]), tuple(edges), None, stroke, width)

    def heptagon(self, tile: Tile, fill: str) -> Outline:
        corners = tile.corners
        width = min(0.6, 0.08 + 0.035 * tile.size * self.scale)
        return attrs.evolve(self.geodesics([*corners, corners[0]], _GRID, width), fill=fill)

    def horizon(self) -> Circle:
        return Circle(*self.point(0j), self.scale, self._rim, _GRID, 0.4)

    def label(self, tile: Tile, text: str, background: str) -> Iterator[Text]:
        room = tile.size * self.scale
        size = min(0.8 * room, 2.4 * room / max(len(text), 1), 0.07 * self.scale + 4)
        if size >= _SMALLEST_TEXT:
            yield Text.centred(*self.point(tile.center), text, size, ink_on(background))

    def figure(self, shapes: Sequence[Shape]) -> Figure:
        return Figure(self.diameter, self.diameter, tuple(shapes))


@lru_cache(maxsize=16)
def _blank_disc(diameter: float, radius: int | None, colour: str) -> tuple[Canvas, Figure]:
    canvas = Canvas(diameter, radius)
    cells = (canvas.heptagon(tile, colour) for tile in canvas.tiles)
    return canvas, canvas.figure([canvas.horizon(), *cells])


class DiscPainter:
    """Draws patterns from one point of view. All its discs share one figure for the blank grid."""

    def __init__(self, view: View, diameter: float, fills: Mapping[str, str], blank: str) -> None:
        self._view, self._fills, self._blank = view, fills, blank
        self._canvas, self._grid = _blank_disc(diameter, view.radius, fills[blank])
        image = Motion(view.center, view.orientation).map(t.cell for t in self._canvas.tiles)
        self._tiles = {image[tile.cell]: tile for tile in self._canvas.tiles}
        roomy = (at for at, tile in self._tiles.items() if tile.size * self._canvas.scale > 3)
        self._addresses = short_addresses(roomy) if view.labels == "address" else {}

    def paint(self, cells: Mapping[Cell, str], crossed: Collection[Cell] = ()) -> Figure:
        """The disc of a pattern, with a cross on some cells."""
        canvas, labels = self._canvas, list[Shape]()
        shapes: list[Shape] = [Inset(0, 0, self._grid)]
        for place, tile in self._tiles.items():
            state = cells.get(place, self._blank)
            if state != self._blank:
                shapes.append(canvas.heptagon(tile, self._fills[state]))
            if place in crossed:
                labels += self._cross(tile)
            elif place in self._addresses:
                labels += canvas.label(tile, self._addresses[place], self._fills[state])
            elif self._view.labels == "state" and state != self._blank:
                labels += canvas.label(tile, state, self._fills[state])
        return canvas.figure(shapes + labels)

    def _cross(self, tile: Tile) -> Iterator[Outline]:
        (x, y), arm = self._canvas.point(tile.center), 0.4 * tile.size * self._canvas.scale
        for slope in (-1, 1):
            edge = Edge(x + arm, y + slope * arm)
            yield Outline(x - arm, y - slope * arm, (edge,), None, INK, arm / 2.5)
