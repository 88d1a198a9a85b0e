"""Figures as TikZ."""

import cmath
import math
from collections.abc import Iterator

from hepta_kit import Circle, Figure, InputError, Inset, Outline, Text

from .escaping import escape_label
from .pagination import TALLEST_UNSPLIT, paginate

_WIDEST_UNSHRUNK = 560.0
_FARTHEST_POINT = 16_000
_SMALLEST_FONT = 0.1
_ANCHORS = {"start": "base west", "middle": "base", "end": "base east"}

# An arc that strays less than this from its chord, in points, is drawn straight.
_FLATTEST_ARC = 0.1
# One Bézier curve follows an arc closely up to this angle.
_WIDEST_ARC = math.pi / 4
# TeX reads 200,000 characters of a line at most.
_EDGES_PER_LINE = 1000

# Box registers for repeated parts. TikZ uses the lowest ones itself. LaTeX keeps its floats from
# about 200 on, which is no harm unless a page ends while we have the boxes.
_FIRST_BOX = 200
_FIRST_BOX_ACROSS_PAGES = 20_000
_MOST_BOXES = 40

_DEFINE_FIT = (
    r"\def\heptafit{%"
    "\n"
    r"\ifdim\wd0>\linewidth\setbox0=\hbox{\resizebox{.99\linewidth}{!}{\box0}}\fi"
    "\n"
    r"\ifdim\ht0>\textheight\setbox0=\hbox{\resizebox{!}{.99\textheight}{\box0}}\fi"
    "\n"
    r"\box0\relax}%"
)

REFUSE_TO_BE_BOXED = (
    r"\par\ifinner\PackageError{hepta-kit}"
    r"{This runs over several pages. Input it outside any figure, table or minipage}{}\fi"
)
"""A box cannot break over pages, so LaTeX would drop the rest of a long fragment inside one."""


def picture(figure: Figure) -> str:
    """A fragment that needs only the package tikz.

    A long figure takes several pages. A large one shrinks to the page that it is put on.
    """
    pages = paginate(figure)
    is_split = len(pages) > 1
    writer = _Writer()
    lines = writer.save_repeated(figure, _FIRST_BOX_ACROSS_PAGES if is_split else _FIRST_BOX)
    if is_split:
        opening = [REFUSE_TO_BE_BOXED, r"\begingroup", _DEFINE_FIT]
        for page in pages[:-1]:
            lines += [*writer.fitted_picture(page), r"\par\newpage"]
        lines += [*writer.fitted_picture(pages[-1]), r"\par"]
    elif shrinks_itself(figure):
        opening = [r"\noindent\begingroup", _DEFINE_FIT]
        lines += writer.fitted_picture(figure)
    else:
        opening = [r"\leavevmode\begingroup"]
        lines += writer.picture(figure)
    lines = ["% Needs the package tikz.", *opening, *writer.definitions(), *lines]
    return "\n".join([*lines, r"\endgroup"]) + "\n"


def shrinks_itself(figure: Figure) -> bool:
    """Whether a figure is so large that its fragment scales it down to the page."""
    return figure.width > _WIDEST_UNSHRUNK or figure.height > TALLEST_UNSPLIT


class _Writer:
    """Writes shapes as lines of TikZ, and keeps track of the colours, pens and boxes in use."""

    def __init__(self) -> None:
        self._colour_names: dict[str, str] = {}
        self._pens: dict[str, str] = {}
        self._boxes: dict[Figure, int] = {}

    def save_repeated(self, figure: Figure, first_box: int) -> list[str]:
        """Typeset each repeated part once, in a box, for later pictures to copy."""
        lines = []
        for box, part in enumerate(figure.repeated()[:_MOST_BOXES], first_box):
            lines += [rf"\setbox{box}=\hbox{{%", *self.picture(part), "}%"]
            self._boxes[part] = box
        return lines

    def picture(self, figure: Figure) -> list[str]:
        return [
            r"\begin{tikzpicture}[x=1pt,y=-1pt,inner sep=0pt,outer sep=0pt,line join=round]",
            rf"\useasboundingbox(0,0)rectangle{_point(complex(figure.width, figure.height))};",
            *self._shapes(figure, origin=0j),
            r"\end{tikzpicture}%",
        ]

    def fitted_picture(self, figure: Figure) -> list[str]:
        return [r"\noindent\setbox0=\hbox{%", *self.picture(figure), r"}\heptafit"]

    def definitions(self) -> list[str]:
        colours = [
            rf"\definecolor{{{name}}}{{HTML}}{{{colour.removeprefix('#').upper()}}}%"
            for colour, name in self._colour_names.items()
        ]
        pens = [rf"\tikzset{{{name}/.style={{{pen}}}}}%" for pen, name in self._pens.items()]
        return colours + pens

    def _colour(self, colour: str) -> str:
        return self._colour_names.setdefault(colour, "hepta" + colour.removeprefix("#"))

    def _shapes(self, figure: Figure, origin: complex) -> Iterator[str]:
        for shape in figure.shapes:
            at = origin + complex(shape.x, shape.y)
            if isinstance(shape, Inset) and shape.figure in self._boxes:
                box = self._boxes[shape.figure]
                yield rf"\node[anchor=north west]at{_point(at)}{{\copy{box}}};"
            elif isinstance(shape, Inset):
                yield from self._shapes(shape.figure, at)
            elif isinstance(shape, Text):
                yield self._text(shape, at)
            elif isinstance(shape, Circle):
                yield rf"\path[{self._paint(shape)}]{_point(at)}circle({shape.radius:.2f}pt);"
            else:
                yield rf"\path[{self._paint(shape)}]{_point(at)}{_edges(shape, origin)};"

    def _text(self, text: Text, at: complex) -> str:
        size = max(text.size, _SMALLEST_FONT)
        font = rf"\fontsize{{{size:.1f}}}{{{size:.1f}}}\sffamily"
        options = f"anchor={_ANCHORS[text.anchor]},text={self._colour(text.colour)}"
        return rf"\node[{options}]at{_point(at)}{{{font} {escape_label(text.text)}}};"

    def _paint(self, shape: Outline | Circle) -> str:
        options = []
        if shape.fill:
            options.append(f"fill={self._colour(shape.fill)}")
        if shape.stroke:
            # Hundreds of cells share a pen, so a name for it keeps the file small.
            pen = f"draw={self._colour(shape.stroke)},line width={shape.width:.2f}"
            options.append(self._pens.setdefault(pen, f"pen{len(self._pens)}"))
        if isinstance(shape, Outline) and shape.dashed:
            options.append("dash pattern=on 3pt off 2pt")
        return ",".join(options)


def _edges(outline: Outline, origin: complex) -> str:
    parts = []
    start = origin + complex(outline.x, outline.y)
    for count, edge in enumerate(outline.edges, 1):
        end = origin + complex(edge.x, edge.y)
        parts.append(_arc(start, end, edge.radius) if edge.radius else f"--{_point(end)}")
        if count % _EDGES_PER_LINE == 0:
            parts.append("\n")
        start = end
    if outline.fill:
        # `cycle` goes straight back to the start, so a last stroke that does so can be left out.
        if parts[-1:] == [f"--{_point(origin + complex(outline.x, outline.y))}"]:
            parts.pop()
        parts.append("--cycle")
    return "".join(parts)


def _arc(start: complex, end: complex, radius: float) -> str:
    """An arc as cubic Bézier curves, because TikZ's own arcs overflow when the radius is large."""
    chord = end - start
    sine = abs(chord) / 2 / radius
    half_angle = math.asin(max(-1, min(1, sine)))
    sagitta = abs(chord) / 2 * math.tan(half_angle / 2)
    if abs(sagitta) < _FLATTEST_ARC:
        return f"--{_point(end)}"
    if abs(half_angle) > _WIDEST_ARC / 2:
        middle = (start + end) / 2 - 1j * sagitta * chord / abs(chord)
        return _arc(start, middle, radius) + _arc(middle, end, radius)
    # The control points lie on the tangents, as far out as puts the curve's middle on the arc.
    handle = chord / (3 * math.cos(half_angle / 2) ** 2)
    first = start + handle * cmath.rect(1, -half_angle)
    second = end - handle * cmath.rect(1, half_angle)
    return f"..controls{_point(first)}and{_point(second)}..{_point(end)}"


def _point(z: complex) -> str:
    return f"({_number(z.real)},{_number(z.imag)})"


def _number(value: float) -> str:
    if abs(value) > _FARTHEST_POINT:
        raise InputError(f"a shape lies over {_FARTHEST_POINT:,} points out, TeX's limit; use svg")
    # The nudge makes exact halves round the same way on every machine.
    return f"{value + 1e-9:.2f}".rstrip("0").rstrip(".")
