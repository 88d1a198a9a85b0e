"""The shapes that a figure is made of.

Lengths are in points, x runs to the right, and y runs down the page. Colours are `#rrggbb`.
"""

from __future__ import annotations

import unicodedata
from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

import attrs

from hepta_kit.displayable import Displayable
from hepta_kit.floats import add_up

INK = "#1c1c1c"
WHITE = "#ffffff"

SMALLEST_TEXT = 6.0
"""The smallest font that a journal will print."""

# As fractions of the font size.
_LETTER_WIDTH = 0.6
_NARROW_WIDTH = 0.36
_CAPITAL_WIDTH = 0.72
_BROAD_WIDTH = 0.96
_HALF_CAPITAL_HEIGHT = 0.36
_DESCENT = 0.1

_NARROW_CHARACTERS = "fijlrtI .,:;'()-/"
_BROAD_CHARACTERS = "mwMW%@"

_CROP_MARGIN = 3.0

Point = tuple[float, float]


class Edge(NamedTuple):
    """One stroke of an `Outline`, from where the stroke before it ended.

    Attributes:
        x: How far to the right the stroke ends.
        y: How far down the stroke ends.
        radius: 0 for a straight line. Otherwise the stroke is the shorter arc of a circle of this
            radius, clockwise if it is positive and counter-clockwise if it is negative.

    Examples:
        >>> hk.Edge(10, 0)
        Edge(x=10, y=0, radius=0.0)
    """

    x: float
    y: float
    radius: float = 0.0


@attrs.frozen
class Outline:
    """A line made of straight strokes and arcs. With a `fill`, it is a closed shape.

    Attributes:
        x: How far to the right the line starts.
        y: How far down the line starts.
        edges: The strokes, in order.
        fill: The colour of the inside, or None for an open line.
        stroke: The colour of the line, or None to leave it undrawn.
        width: The thickness of the line.
        dashed: Whether the line is dashed.

    Examples:
        >>> triangle = hk.Outline(0, 0, (hk.Edge(10, 0), hk.Edge(5, 8)), fill="#ff0000")
        >>> len(triangle.edges)
        2
    """

    x: float
    y: float
    edges: tuple[Edge, ...]
    fill: str | None = None
    stroke: str | None = INK
    width: float = 0.5
    dashed: bool = False


@attrs.frozen
class Circle:
    """A circle.

    Attributes:
        x: How far to the right its centre is.
        y: How far down its centre is.
        radius: Its radius.
        fill: The colour of the inside, or None to leave it clear.
        stroke: The colour of the line, or None to leave it undrawn.
        width: The thickness of the line.

    Examples:
        >>> dot = hk.Circle(20, 20, radius=3, fill="#000000", stroke=None)
        >>> dot.radius
        3
    """

    x: float
    y: float
    radius: float
    fill: str | None = None
    stroke: str | None = INK
    width: float = 0.5


@attrs.frozen
class Text:
    """One line of plain text. An exporter must print it as it is, never as markup.

    Attributes:
        x: How far to the right its anchor is.
        y: How far down its baseline is.
        text: The words.
        size: The font size.
        anchor: Which part of the text is at `x`.
        colour: The colour of the letters.

    Examples:
        >>> hk.Text(50, 12, "t = 0", size=7).anchor
        'middle'
    """

    x: float
    y: float
    text: str
    size: float
    anchor: Literal["start", "middle", "end"] = "middle"
    colour: str = INK

    @classmethod
    def centred(cls, x: float, y: float, text: str, size: float, colour: str = INK) -> Text:
        """Text whose middle, both across and down, is at (x, y)."""
        return cls(x, y + _HALF_CAPITAL_HEIGHT * size, text, size, "middle", colour)


@attrs.frozen
class Inset:
    """A figure inside another. One that is inset many times need only be written once.

    Attributes:
        x: How far to the right its left side is.
        y: How far down its top is.
        figure: The inner figure.

    Examples:
        >>> dot = hk.Figure(10, 10, (hk.Circle(5, 5, 4),))
        >>> two_dots = hk.Figure(20, 10, (hk.Inset(0, 0, dot), hk.Inset(10, 0, dot)))
        >>> two_dots.repeated() == [dot]
        True
    """

    x: float
    y: float
    figure: Figure


Shape = Outline | Circle | Text | Inset


@attrs.frozen(eq=False, repr=False)
class Figure(Displayable):
    """A picture, as a list of shapes that any exporter can write out.

    Lengths are in points from the top left corner, and colours are `#rrggbb`.

    Attributes:
        width: Its width.
        height: Its height.
        shapes: The outlines, circles, texts and insets, in the order in which they are painted.
        title: What it shows, for formats that have a place for that. It is not drawn.
        breaks: The values of y, in rising order, at which a page may end. No shape crosses one.

    Examples:
        >>> figure = hk.Figure(60, 40, (hk.Circle(30, 20, 15), hk.Text.centred(30, 20, "0", 9)))
        >>> figure
        <Figure: 60 by 40 points>
        >>> "<circle" in hk.export("svg", hk.load_rules("life"), figure)
        True
    """

    width: float
    height: float
    shapes: tuple[Shape, ...]
    title: str = ""
    breaks: tuple[float, ...] = attrs.field(default=(), kw_only=True)

    def repeated(self) -> list[Figure]:
        """List the figures that are inset more than once, each after those that it holds."""
        counts: dict[Figure, int] = {}

        def visit(figure: Figure) -> None:
            for shape in figure.shapes:
                if not isinstance(shape, Inset):
                    continue
                if shape.figure not in counts:
                    visit(shape.figure)
                    counts[shape.figure] = 0
                counts[shape.figure] += 1

        visit(self)
        return [figure for figure, count in counts.items() if count > 1]

    def rows(self) -> list[Figure]:
        """Cut the figure at its `breaks`, from top to bottom, for an exporter that makes pages."""
        shapes_by_row: list[list[Shape]] = [[] for _ in range(len(self.breaks) + 1)]
        for shape in self.shapes:
            shapes_by_row[bisect_right(self.breaks, shape.y)].append(shape)
        rows = []
        limits = pairwise([0.0, *self.breaks, self.height])
        for (top, bottom), shapes in zip(limits, shapes_by_row, strict=True):
            in_place = Figure(self.width, self.height, tuple(shapes))
            rows.append(Figure(self.width, bottom - top, (Inset(0, -top, in_place),)))
        return rows

    def __repr__(self) -> str:
        return f"<Figure: {self.width:.0f} by {self.height:.0f} points>"


@attrs.frozen(eq=False, repr=False)
class Animation(Displayable):
    """Figures of one size, shown in turn. `animate` makes one from a run.

    Attributes:
        frames: The figures.
        seconds_per_frame: How long each is shown.
        title: What it shows, for formats that have a place for that.

    Examples:
        >>> frames = tuple(hk.Figure(40, 10, (hk.Circle(x, 5, 4),)) for x in (5, 20, 35))
        >>> rolling = hk.Animation(frames, seconds_per_frame=1)
        >>> 'dur="3s"' in hk.export("animated-svg", hk.load_rules("life"), rolling)
        True
    """

    frames: tuple[Figure, ...]
    seconds_per_frame: float = 0.5
    title: str = ""


def text_width(text: str, size: float) -> float:
    """Guess the width of some text, generously, since the font is the reader's."""
    return size * add_up(map(_character_width, text))


def _character_width(character: str) -> float:
    if character in _NARROW_CHARACTERS:
        return _NARROW_WIDTH
    if character in _BROAD_CHARACTERS or unicodedata.east_asian_width(character) in ("W", "F"):
        return _BROAD_WIDTH
    return _CAPITAL_WIDTH if character.isupper() else _LETTER_WIDTH


def polyline(
    points: Sequence[Point],
    *,
    fill: str | None = None,
    stroke: str | None = INK,
    width: float = 0.5,
    dashed: bool = False,
) -> Outline:
    """Straight strokes through some points."""
    start, *others = points
    edges = tuple(Edge(x, y) for x, y in others)
    return Outline(*start, edges, fill, stroke, width, dashed)


def rectangle(left: float, top: float, width: float, height: float, fill: str) -> Outline:
    """Make a filled rectangle with a thin border."""
    right = left + width
    bottom = top + height
    corners = [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]
    return polyline(corners, fill=fill)


def extent(shape: Outline | Circle | Text) -> tuple[Point, Point]:
    """Return the upper left and the lower right of a shape. An arc counts as its chord."""
    if isinstance(shape, Circle):
        radius = shape.radius
        return (shape.x - radius, shape.y - radius), (shape.x + radius, shape.y + radius)
    if isinstance(shape, Text):
        width = text_width(shape.text, shape.size)
        left = shape.x - width * {"start": 0, "middle": 0.5, "end": 1}[shape.anchor]
        top = shape.y - 2 * _HALF_CAPITAL_HEIGHT * shape.size
        return (left, top), (left + width, shape.y + _DESCENT * shape.size)
    xs = [shape.x, *(edge.x for edge in shape.edges)]
    ys = [shape.y, *(edge.y for edge in shape.edges)]
    return (min(xs), min(ys)), (max(xs), max(ys))


def widened(figure: Figure, margin: float) -> Figure:
    """Add blank space to the left and to the right of a figure."""
    return Figure(figure.width + 2 * margin, figure.height, (Inset(margin, 0, figure),))


def cropped(shapes: Sequence[Shape], title: str = "") -> Figure:
    """Make the smallest figure that holds some shapes, with a thin margin.

    Insets are not measured.
    """
    corners = [
        corner for shape in shapes if not isinstance(shape, Inset) for corner in extent(shape)
    ]
    xs = [x for x, _ in corners]
    ys = [y for _, y in corners]
    width = max(xs) - min(xs) + 2 * _CROP_MARGIN
    height = max(ys) - min(ys) + 2 * _CROP_MARGIN
    in_place = Figure(width, height, tuple(shapes))
    moved = Inset(_CROP_MARGIN - min(xs), _CROP_MARGIN - min(ys), in_place)
    return Figure(width, height, (moved,), title)


def shrunk(figure: Figure, scale: float) -> Figure:
    """Scale a figure down, except that no text becomes too small to print."""
    shapes = tuple(_shrunk_shape(shape, scale) for shape in figure.shapes)
    return Figure(figure.width * scale, figure.height * scale, shapes, figure.title)


def _shrunk_shape(shape: Shape, scale: float) -> Shape:
    x = shape.x * scale
    y = shape.y * scale
    if isinstance(shape, Inset):
        return Inset(x, y, shrunk(shape.figure, scale))
    if isinstance(shape, Circle):
        return attrs.evolve(shape, x=x, y=y, radius=shape.radius * scale)
    if isinstance(shape, Text):
        size = max(shape.size * scale, SMALLEST_TEXT)
        lowered = y + _HALF_CAPITAL_HEIGHT * (size - shape.size * scale)
        return attrs.evolve(shape, x=x, y=lowered, size=size)
    edges = tuple(Edge(*(length * scale for length in edge)) for edge in shape.edges)
    return attrs.evolve(shape, x=x, y=y, edges=edges, width=shape.width * scale)
