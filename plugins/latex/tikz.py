"""Shapes to TikZ."""

import cmath
import math
from collections.abc import Iterator

from hepta_kit import Circle, Edge, Figure, Inset, Outline, Text

from .escaping import escape

_ANCHORS = {"start": "base west", "middle": "base", "end": "base east"}
# Registers 0, 2, 4, 6 and 8 are TeX's local scratch boxes, but TikZ uses some itself.
_FIRST_BOX = 200
_MOST_BOXES = 40


def _point(z: complex) -> str:
    return "(" + ",".join(f"{v + 1e-9:.2f}".rstrip("0").rstrip(".") for v in (z.real, z.imag)) + ")"


def _colour(colour: str) -> str:
    return "hepta" + colour[1:]


def _segment(start: complex, edge: Edge) -> str:
    """An arc as Bézier curves: TikZ's own arcs overflow when the radius is large."""
    end = complex(edge.x, edge.y)
    chord = end - start
    half_angle = math.asin(max(-1, min(1, abs(chord) / 2 / edge.radius))) if edge.radius else 0
    bulge = abs(chord) / 2 * math.tan(half_angle / 2)
    if abs(bulge) < 0.03:
        return f"--{_point(end)}"
    if abs(half_angle) > math.pi / 8:
        middle = (start + end) / 2 - 1j * bulge * chord / abs(chord)
        return _segment(start, Edge(middle.real, middle.imag, edge.radius)) + _segment(middle, edge)
    handle = chord / (3 * math.cos(half_angle / 2) ** 2)
    first, second = (
        start + handle * cmath.rect(1, -half_angle),
        end - handle * cmath.rect(1, half_angle),
    )
    return f"..controls{_point(first)}and{_point(second)}..{_point(end)}"


class _Writer:
    def __init__(self) -> None:
        self.colours: dict[str, None] = {}
        self.boxes: dict[Figure, int] = {}

    def colour(self, colour: str) -> str:
        self.colours[colour] = None
        return _colour(colour)

    def picture(self, figure: Figure) -> list[str]:
        return [
            r"\begin{tikzpicture}[x=1pt,y=-1pt,inner sep=0pt,outer sep=0pt,line join=round]",
            rf"\useasboundingbox(0,0)rectangle{_point(complex(figure.width, figure.height))};",
            *self.shapes(figure, 0j),
            r"\end{tikzpicture}%",
        ]

    def shapes(self, figure: Figure, origin: complex) -> Iterator[str]:
        for shape in figure.shapes:
            at = origin + complex(shape.x, shape.y)
            if isinstance(shape, Inset) and shape.figure in self.boxes:
                yield rf"\node[anchor=north west]at{_point(at)}{{\copy{self.boxes[shape.figure]}}};"
            elif isinstance(shape, Inset):
                yield from self.shapes(shape.figure, at)
            elif isinstance(shape, Text):
                font = rf"\fontsize{{{shape.size:.1f}}}{{{shape.size:.1f}}}\sffamily"
                options = f"anchor={_ANCHORS[shape.anchor]},text={self.colour(shape.colour)}"
                yield rf"\node[{options}]at{_point(at)}{{{font} {escape(shape.text)}}};"
            else:
                yield rf"\path[{self.paint(shape)}]{_point(at)}{_route(shape, origin)};"

    def paint(self, shape: Outline | Circle) -> str:
        options = [f"fill={self.colour(shape.fill)}"] if shape.fill else []
        if shape.stroke:
            options += [f"draw={self.colour(shape.stroke)}", f"line width={shape.width:.2f}"]
        if isinstance(shape, Outline) and shape.dashed:
            options.append("dash pattern=on 3pt off 2pt")
        return ",".join(options)


def _route(shape: Outline | Circle, origin: complex) -> str:
    if isinstance(shape, Circle):
        return f"circle({shape.radius:.2f}pt)"
    parts, at = [], origin + complex(shape.x, shape.y)
    for x, y, radius in shape.edges:
        parts.append(_segment(at, Edge(origin.real + x, origin.imag + y, radius)))
        at = origin + complex(x, y)
    return "".join(parts) + "--cycle" * bool(shape.fill)


def picture(figure: Figure) -> str:
    """A fragment that needs only the package tikz. A repeated part is typeset once, in a box."""
    writer, lines = _Writer(), []
    for box, shared in enumerate(figure.repeated()[:_MOST_BOXES], _FIRST_BOX):
        lines += [rf"\setbox{box}=\hbox{{%", *writer.picture(shared), "}%"]
        writer.boxes[shared] = box
    lines += writer.picture(figure)
    colours = [rf"\definecolor{{{_colour(c)}}}{{HTML}}{{{c[1:].upper()}}}%" for c in writer.colours]
    start = ["% Needs the package tikz.", r"\leavevmode\begingroup"]
    return "\n".join([*start, *colours, *lines, r"\endgroup"]) + "\n"
