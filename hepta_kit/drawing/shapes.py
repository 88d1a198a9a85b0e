"""The shapes that a figure is made of. Lengths are in points, and y runs down the page."""

from __future__ import annotations

from typing import Literal, NamedTuple

import attrs

from hepta_kit.displayable import Displayable

INK = "#1c1c1c"
_LETTER_WIDTH = 0.6


class Edge(NamedTuple):
    """A stroke to (x, y): straight if `radius` is 0, else a short arc, clockwise if positive."""

    x: float
    y: float
    radius: float = 0.0


@attrs.frozen
class Outline:
    """Edges in a row. It is closed and filled if `fill` is given."""

    x: float
    y: float
    edges: tuple[Edge, ...]
    fill: str | None = None
    stroke: str | None = INK
    width: float = 0.5
    dashed: bool = False


@attrs.frozen
class Circle:
    """A circle around (x, y)."""

    x: float
    y: float
    radius: float
    fill: str | None = None
    stroke: str | None = INK
    width: float = 0.5


@attrs.frozen
class Text:
    """One line of plain text, with its baseline at y."""

    x: float
    y: float
    text: str
    size: float
    anchor: Literal["start", "middle", "end"] = "middle"
    colour: str = INK

    @classmethod
    def centred(cls, x: float, y: float, text: str, size: float, colour: str = INK) -> Text:
        """Text whose middle is at (x, y)."""
        return cls(x, y + 0.36 * size, text, size, "middle", colour)


@attrs.frozen
class Inset:
    """A figure inside another. One that is inset many times need only be written once."""

    x: float
    y: float
    figure: Figure


Shape = Outline | Circle | Text | Inset


@attrs.frozen(eq=False, repr=False)
class Figure(Displayable):
    """Shapes, in the order in which they are painted."""

    width: float
    height: float
    shapes: tuple[Shape, ...]
    title: str = ""

    def repeated(self) -> list[Figure]:
        """The figures that are inset more than once, each after those that it holds."""
        counts: dict[Figure, int] = {}

        def visit(figure: Figure) -> None:
            for inner in (shape.figure for shape in figure.shapes if isinstance(shape, Inset)):
                if inner not in counts:
                    visit(inner)
                counts[inner] = counts.get(inner, 0) + 1

        visit(self)
        return [figure for figure, count in counts.items() if count > 1]

    def __repr__(self) -> str:
        return f"<Figure: {self.width:.0f} by {self.height:.0f} points>"


@attrs.frozen(eq=False, repr=False)
class Animation(Displayable):
    """Figures of one size, shown in turn."""

    frames: tuple[Figure, ...]
    seconds_per_frame: float = 0.5
    title: str = ""


def text_width(text: str, size: float) -> float:
    """A generous guess, since the font is the reader's."""
    return _LETTER_WIDTH * size * len(text)


def rectangle(
    x: float, y: float, width: float, height: float, fill: str, stroke: str | None = INK
) -> Outline:
    corners = (x + width, y), (x + width, y + height), (x, y + height), (x, y)
    return Outline(x, y, tuple(Edge(*corner) for corner in corners), fill, stroke)
