"""Canvases, which turn the points and tiles of the unit disc into shapes on the page."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import attrs

from hepta_kit.drawing.palette import ink_on
from hepta_kit.drawing.poincare import (
    MIDDLE_TILE,
    Tile,
    geodesic_radius,
    horizon,
    middle_tile,
    standard_tile,
    tiles,
)
from hepta_kit.drawing.projections import Projection
from hepta_kit.drawing.shapes import (
    SMALLEST_TEXT,
    Circle,
    Edge,
    Figure,
    Outline,
    Point,
    Shape,
    Text,
    polyline,
    rectangle,
)
from hepta_kit.floats import add_up
from hepta_kit.tiling.cell import HEPTAGRID
from hepta_kit.tiling.interface import Tiling

# In points. Anything smaller is a blur in print, and there is exponentially much of it.
_SMALLEST_CELL = 1.05
_LARGEST_LABEL = 12.0

_MARGIN = 0.5
_RIM_COLOUR = "#c9c9c9"
_GRID_COLOUR = "#555555"
BORDER_COLOUR = "#b3202a"

# A side is cut into straight strokes of about this length, where it is no arc of a circle.
_STROKE_LENGTH = 4.0
# A tile that is out of sight may have descendants in sight, if it is within so many of its sizes.
_REACH_OF_DESCENDANTS = 4


class Canvas:
    """The Poincaré disc.

    Attributes:
        tiling: The tiling that it shows.
        width: The width of the picture.
        height: Its height.
        scale: The length on the page of one unit, such as the radius of the disc.
        tiles: The tiles that are big enough to see, ring by ring.
    """

    # The disc cuts no tile off, so a label need only keep its own width from the edge.
    _widest_label_margin = 3 * _LARGEST_LABEL

    def __init__(
        self, diameter: float, radius: int | None = None, tiling: Tiling = HEPTAGRID
    ) -> None:
        self.tiling = tiling
        self.width = diameter
        self.height = diameter
        self.scale = diameter / 2 - _MARGIN
        self.tiles = list(tiles(_SMALLEST_CELL / self.scale, radius, tiling))
        # A grey rim stands for the cells that are too small to draw.
        self._rim_colour = _RIM_COLOUR if radius is None else None

    def point(self, z: complex) -> Point:
        """Return where a point of the unit disc is on the page."""
        middle = self.width / 2
        return middle + self.scale * z.real, middle - self.scale * z.imag

    def size_of(self, tile: Tile) -> float:
        """About how far a tile's corners are from its centre, on the page."""
        return tile.size * self.scale

    def geodesics(self, points: Sequence[complex], stroke: str, width: float) -> Outline:
        """Hyperbolic straight lines from each point to the next."""
        edges = tuple(
            Edge(*self.point(end), self.scale * geodesic_radius(start, end))
            for start, end in pairwise(points)
        )
        return Outline(*self.point(points[0]), edges, None, stroke, width)

    def polygon(self, tile: Tile, fill: str) -> Outline:
        """Draw a filled tile. Smaller tiles get thinner borders."""
        corners = tile.corners
        width = min(0.6, 0.08 + 0.035 * self.size_of(tile))
        border = self.geodesics([*corners, corners[0]], _GRID_COLOUR, width)
        return attrs.evolve(border, fill=fill)

    def horizon(self) -> Shape:
        """Draw the edge of the picture."""
        return Circle(*self.point(0j), self.scale, self._rim_colour, _GRID_COLOUR, width=0.4)

    def sector_borders(self) -> list[Outline]:
        """Draw the borders between the sectors.

        They are rays on the heptagrid, and sides elsewhere.
        """
        if self.tiling is not HEPTAGRID:
            return [
                self.geodesics(ends, BORDER_COLOUR, width=0.9)
                for ends in self._sides_between_sectors()
            ]
        return [
            self.geodesics([second, horizon(first, second)], BORDER_COLOUR, width=0.6)
            for first, second in points_on_sector_borders()
        ]

    def _sides_between_sectors(self) -> Iterator[list[complex]]:
        for tile in self.tiles:
            corners = tile.corners
            for side, ends in enumerate(pairwise([*corners, corners[0]])):
                if 0 < tile.cell.neighbour(side).sector < tile.cell.sector:
                    yield list(ends)

    def _room_in(self, tile: Tile) -> float:
        """Measure a tile, leaving out corners that are sharper than the heptagrid's."""
        share = standard_tile(self.tiling).roundness / standard_tile(HEPTAGRID).roundness
        return min(share, 1.0) * self.size_of(tile)

    def label(self, tile: Tile, text: str, background: str) -> list[Text]:
        """Text in the middle of a tile, or nothing if it would be too small to read."""
        room = self._room_in(tile)
        fits_height = 1.25 * room
        fits_width = 3.0 * room / max(len(text), 1)
        largest = min(fits_height, fits_width, _LARGEST_LABEL)
        x, y = self.point(tile.center)
        margin = min(room, self._widest_label_margin)
        is_in_sight = margin <= x <= self.width - margin and margin <= y <= self.height - margin
        if largest < SMALLEST_TEXT or not is_in_sight:
            return []
        size = max(min(largest, 0.55 * room), SMALLEST_TEXT)
        return [Text.centred(x, y, text, size, ink_on(background))]

    def cross(self, tile: Tile) -> list[Outline]:
        """Draw the two strokes of an X on a tile."""
        x, y = self.point(tile.center)
        arm = 0.4 * self._room_in(tile)
        rising = [(x - arm, y + arm), (x + arm, y - arm)]
        falling = [(x - arm, y - arm), (x + arm, y + arm)]
        return [polyline(stroke, width=arm / 2.5) for stroke in (rising, falling)]

    def figure(self, shapes: Sequence[Shape]) -> Figure:
        """Make a figure of this canvas's size."""
        return Figure(self.width, self.height, tuple(shapes))


class RectangularCanvas(Canvas):
    """A rectangle cut out of the half-plane or the band."""

    _widest_label_margin = math.inf

    def __init__(
        self,
        projection: Projection,
        width: float,
        radius: int | None = None,
        tiling: Tiling = HEPTAGRID,
    ) -> None:
        self.tiling = tiling
        self._projection = projection
        self.scale = width / projection.width
        self.width = width
        self.height = self.scale * projection.height
        self.tiles = list(self._tiles_in_sight(radius))
        self._rim_colour = _RIM_COLOUR if radius is None else None

    def point(self, z: complex) -> Point:
        image = self._projection.image(z, self.tiling)
        x = self.scale * (image.real - self._projection.left)
        y = self.height - self.scale * (image.imag - self._projection.bottom)
        return x, y

    def size_of(self, tile: Tile) -> float:
        center = self.point(tile.center)
        return (
            add_up(math.dist(center, self.point(corner)) for corner in tile.corners)
            / self.tiling.sides
        )

    def geodesics(self, points: Sequence[complex], stroke: str, width: float) -> Outline:
        on_page = [self.point(points[0])]
        for start, end in pairwise(points):
            length = min(math.dist(self.point(start), self.point(end)), self.width)
            strokes = math.ceil(length / _STROKE_LENGTH)
            for count in range(1, strokes + 1):
                on_page.append(self.point(_along_geodesic(start, end, count / strokes)))
        return polyline([self._clamped(point) for point in on_page], stroke=stroke, width=width)

    def horizon(self) -> Shape:
        frame = rectangle(0, 0, self.width, self.height, _RIM_COLOUR)
        return attrs.evolve(frame, fill=self._rim_colour, stroke=_GRID_COLOUR)

    def _clamped(self, point: Point) -> Point:
        """Return the nearest point of the picture. This cuts off a tile at the picture's edge."""
        x, y = point
        return min(max(x, 0), self.width), min(max(y, 0), self.height)

    def _tiles_in_sight(self, radius: int | None) -> Iterator[Tile]:
        ring = [middle_tile(self.tiling)]
        while ring and (radius is None or ring[0].cell.level <= radius):
            next_ring: list[Tile] = []
            for tile in ring:
                size = self.size_of(tile)
                center = self.point(tile.center)
                distance = math.dist(center, self._clamped(center))
                is_far_above = size > self.width
                if size < _SMALLEST_CELL or is_far_above or distance > _REACH_OF_DESCENDANTS * size:
                    continue
                if distance <= size:
                    yield tile
                next_ring += tile.sons()
            ring = next_ring


def points_on_sector_borders() -> list[tuple[complex, complex]]:
    """Find two points on the border between each sector of the heptagrid and the one before."""
    sides = range(HEPTAGRID.sides)
    return [(MIDDLE_TILE.midpoint(side + 1), MIDDLE_TILE.midpoint(side)) for side in sides]


def _along_geodesic(start: complex, end: complex, fraction: float) -> complex:
    # Slide `start` to 0, where geodesics are straight; go part of the way; slide back.
    step = fraction * (end - start) / (1 - start.conjugate() * end)
    return (step + start) / (1 + start.conjugate() * step)
