"""Drawing one pattern in the Poincaré disc."""

from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise

import attrs

from hepta_kit.drawing.palette import colours, ink_on
from hepta_kit.drawing.poincare import Tile, geodesic_radius, tiles
from hepta_kit.drawing.shapes import (
    Circle,
    Edge,
    Figure,
    Inset,
    Outline,
    Point,
    Shape,
    Text,
    polyline,
)
from hepta_kit.errors import InputError, unknown
from hepta_kit.model.rules.states import States
from hepta_kit.tiling.address import cell, short_addresses
from hepta_kit.tiling.cell import CENTER, Cell
from hepta_kit.tiling.motion import Motion

LABELS = ("none", "address", "state")

# In points. Anything smaller is a blur in print, and there is exponentially much of it.
_SMALLEST_CELL = 1.05
_SMALLEST_CELL_WITH_ADDRESS = 3.0
_SMALLEST_TEXT = 3.2

_MARGIN = 0.5
_RIM_COLOUR = "#c9c9c9"
_GRID_COLOUR = "#555555"


@attrs.frozen
class View:
    """Where a picture of the plane is centred, and how it is coloured and labelled.

    Attributes:
        center: The cell in the middle of the disc, or its address.
        orientation: Which neighbour of `center` is straight above it, counting from 0, the father.
        radius: How many rings of cells to draw round `center`. None draws all that can be seen.
        labels: What is written on a cell: `none`, its `address` or its `state`.
        palette: The rule set's `own` colours; `print`, which spaces their lightnesses evenly; or
            `grey`, which is `print` without the hues.
        legend: Whether a legend says what the colours mean.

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

    def __attrs_post_init__(self) -> None:
        if self.labels not in LABELS:
            raise InputError(unknown("kind of label", self.labels, LABELS))


class Canvas:
    """Turns points and tiles of the unit disc into shapes on the page.

    Attributes:
        diameter: The width and height of the picture.
        scale: The radius of the horizon on the page.
        tiles: The tiles that are big enough to see, ring by ring.
    """

    def __init__(self, diameter: float, radius: int | None = None) -> None:
        self.diameter = diameter
        self.scale = diameter / 2 - _MARGIN
        self.tiles = list(tiles(_SMALLEST_CELL / self.scale, radius))
        # A grey rim stands for the cells that are too small to draw.
        self._rim_colour = _RIM_COLOUR if radius is None else None

    def point(self, z: complex) -> Point:
        """Where a point of the unit disc is on the page."""
        middle = self.diameter / 2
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

    def heptagon(self, tile: Tile, fill: str) -> Outline:
        """A filled tile. Smaller tiles get thinner borders."""
        corners = tile.corners
        width = min(0.6, 0.08 + 0.035 * tile.size * self.scale)
        border = self.geodesics([*corners, corners[0]], _GRID_COLOUR, width)
        return attrs.evolve(border, fill=fill)

    def horizon(self) -> Circle:
        """The circle at infinity."""
        return Circle(*self.point(0j), self.scale, self._rim_colour, _GRID_COLOUR, width=0.4)

    def label(self, tile: Tile, text: str, background: str) -> list[Text]:
        """Text in the middle of a tile, or nothing if it would be too small to read."""
        room = self.size_of(tile)
        fits_height = 0.8 * room
        fits_width = 2.4 * room / max(len(text), 1)
        largest = 0.07 * self.scale + 4
        size = min(fits_height, fits_width, largest)
        if size < _SMALLEST_TEXT:
            return []
        return [Text.centred(*self.point(tile.center), text, size, ink_on(background))]

    def cross(self, tile: Tile) -> list[Outline]:
        """The two strokes of an X on a tile."""
        x, y = self.point(tile.center)
        arm = 0.4 * tile.size * self.scale
        rising = [(x - arm, y + arm), (x + arm, y - arm)]
        falling = [(x - arm, y - arm), (x + arm, y + arm)]
        return [polyline(stroke, width=arm / 2.5) for stroke in (rising, falling)]

    def figure(self, shapes: Sequence[Shape]) -> Figure:
        """A figure of this canvas's size."""
        return Figure(self.diameter, self.diameter, tuple(shapes))


@lru_cache(maxsize=16)
def _blank_disc(diameter: float, radius: int | None, colour: str) -> tuple[Canvas, Figure]:
    canvas = Canvas(diameter, radius)
    cells = [canvas.heptagon(tile, colour) for tile in canvas.tiles]
    return canvas, canvas.figure([canvas.horizon(), *cells])


class DiscPainter:
    """Draws patterns from one point of view. All its discs share one figure of the blank grid."""

    def __init__(self, states: States, view: View, diameter: float) -> None:
        self._view = view
        self._fills = colours(states, view.palette)
        self._quiescent = states.quiescent
        self._canvas, self._grid = _blank_disc(diameter, view.radius, self._fills[states.quiescent])

        # The tiles are always those round cell 0. The view only decides which cell each shows.
        motion = Motion(view.center, view.orientation)
        shown_at = motion.map(tile.cell for tile in self._canvas.tiles)
        self._tiles = {shown_at[tile.cell]: tile for tile in self._canvas.tiles}

        self._addresses: Mapping[Cell, str] = {}
        if view.labels == "address":
            self._addresses = short_addresses(
                place
                for place, tile in self._tiles.items()
                if self._canvas.size_of(tile) > _SMALLEST_CELL_WITH_ADDRESS
            )
        self._heptagons: dict[tuple[Cell, str], Outline] = {}

    def paint(self, cells: Mapping[Cell, str], crossed: Collection[Cell] = ()) -> Figure:
        """The disc of a pattern, with a cross on the `crossed` cells."""
        heptagons: list[Shape] = []
        labels: list[Shape] = []
        for place, tile in self._tiles.items():
            state = cells.get(place, self._quiescent)
            is_active = state != self._quiescent
            if is_active:
                heptagons.append(self._heptagon(place, state))
            if place in crossed:
                labels += self._canvas.cross(tile)
            elif place in self._addresses:
                labels += self._canvas.label(tile, self._addresses[place], self._fills[state])
            elif is_active and self._view.labels == "state":
                labels += self._canvas.label(tile, state, self._fills[state])
        return self._canvas.figure([Inset(0, 0, self._grid), *heptagons, *labels])

    def _heptagon(self, place: Cell, state: str) -> Outline:
        """A painted cell. The frames of a film repeat most of theirs, so each is made once."""
        if (place, state) not in self._heptagons:
            tile = self._tiles[place]
            self._heptagons[place, state] = self._canvas.heptagon(tile, self._fills[state])
        return self._heptagons[place, state]
