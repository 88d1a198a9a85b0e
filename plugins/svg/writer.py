"""Shapes to SVG, through svgwrite."""

import math
import re
import zlib
from typing import Any

import svgwrite

from hepta_kit import Animation, Circle, Figure, Inset, Outline, Text

_FONTS = "Helvetica, Arial, 'DejaVu Sans', sans-serif"
_NOT_ALLOWED_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

# An arc that strays less than this from its chord, in points, is drawn straight.
_FLATTEST_ARC = 0.08

# svgwrite has no type annotations.
_Element = Any


def figure_svg(figure: Figure, validate: bool = False) -> str:
    """Write the SVG of a figure. To `validate` it is twelve times slower, so only the tests do."""
    document = _Document(figure, validate)
    document.add(figure)
    return document.text()


def animation_svg(animation: Animation, validate: bool = False) -> str:
    """Write an SVG that shows each frame in turn, for ever, through SMIL animation."""
    frames = animation.frames
    # Laid over each other, the frames show which parts they share.
    insets = tuple(Inset(0, 0, frame) for frame in frames)
    overlay = Figure(frames[0].width, frames[0].height, insets, animation.title)
    document = _Document(overlay, validate)
    for index, frame in enumerate(frames):
        group = document.add(frame)
        # A viewer that cannot animate shows the first frame.
        group["display"] = "inline" if index == 0 else "none"
        appears = index / len(frames)
        disappears = (index + 1) / len(frames)
        switch = document.drawing.animate(
            "display",
            values=["none", "inline", "none"],
            keyTimes=";".join(f"{time:.5f}" for time in (0, appears, disappears)),
            calcMode="discrete",
            dur=f"{_number(len(frames) * animation.seconds_per_frame)}s",
            repeatCount="indefinite",
        )
        group.add(switch)
    return document.text()


class _Document:
    """A white SVG of a figure's size, in which the figure's repeated parts are defined."""

    def __init__(self, figure: Figure, validate: bool) -> None:
        width = _number(figure.width)
        height = _number(figure.height)
        self.drawing = svgwrite.Drawing(
            size=(f"{width}pt", f"{height}pt"),
            viewBox=f"0 0 {width} {height}",
            font_family=_FONTS,
            stroke_linejoin="round",
            debug=validate,
        )
        if figure.title:
            self.drawing.set_desc(title=_valid_text(figure.title))
        self.drawing.add(self.drawing.rect(size=(width, height), fill="#ffffff"))
        self._ids: dict[Figure, str] = {}
        for part in figure.repeated():
            self._define(part)

    def add(self, figure: Figure) -> _Element:
        """Paint a figure, and return its group."""
        return self.drawing.add(self._group(figure))

    def text(self) -> str:
        """Write the file, with about one element on each line."""
        body = self.drawing.tostring().replace("/><", "/>\n<")
        return f'<?xml version="1.0" encoding="utf-8"?>\n{body}\n'

    def _define(self, part: Figure) -> None:
        group = self._group(part)
        # Ids come from the content, so that two SVGs inlined in one page cannot clash.
        self._ids[part] = f"part{zlib.crc32(group.tostring().encode()):08x}"
        group["id"] = self._ids[part]
        self.drawing.defs.add(group)

    def _group(self, figure: Figure) -> _Element:
        group = self.drawing.g()
        for shape in figure.shapes:
            group.add(self._element(shape))
        return group

    def _element(self, shape: Outline | Circle | Text | Inset) -> _Element:
        if isinstance(shape, Outline):
            return self.drawing.path(_path_data(shape), **_paint(shape))
        at = (_number(shape.x), _number(shape.y))
        if isinstance(shape, Circle):
            return self.drawing.circle(at, _number(shape.radius), **_paint(shape))
        if isinstance(shape, Text):
            return self.drawing.text(
                _valid_text(shape.text),
                at,
                font_size=_number(shape.size),
                text_anchor=shape.anchor,
                fill=shape.colour,
            )
        if shape.figure in self._ids:
            inset = self.drawing.use(f"#{self._ids[shape.figure]}")
        else:
            inset = self._group(shape.figure)
        if shape.x or shape.y:
            inset.translate(*at)
        return inset


def _paint(shape: Outline | Circle) -> dict[str, str]:
    paint = {"fill": shape.fill or "none"}
    if shape.stroke:
        paint["stroke"] = shape.stroke
        paint["stroke_width"] = _number(shape.width)
    if isinstance(shape, Outline) and shape.dashed:
        paint["stroke_dasharray"] = "3,2"
    return paint


def _path_data(outline: Outline) -> str:
    commands = [f"M{_number(outline.x)} {_number(outline.y)}"]
    start = (outline.x, outline.y)
    for edge in outline.edges:
        end = f"{_number(edge.x)} {_number(edge.y)}"
        chord = math.dist(start, (edge.x, edge.y))
        start = (edge.x, edge.y)
        # An arc strays from its chord by about chord² / (8 radius).
        if edge.radius and chord**2 > 8 * abs(edge.radius) * _FLATTEST_ARC:
            radius = _number(abs(edge.radius))
            clockwise = 1 if edge.radius > 0 else 0
            commands.append(f"A{radius} {radius} 0 0 {clockwise} {end}")
        else:
            commands.append(f"L{end}")
    if outline.fill:
        commands.append("Z")
    return "".join(commands)


def _number(value: float) -> str:
    # The nudge makes exact halves round the same way on every machine.
    return f"{value + 1e-9:.2f}".rstrip("0").rstrip(".")


def _valid_text(text: str) -> str:
    return _NOT_ALLOWED_IN_XML.sub("\N{REPLACEMENT CHARACTER}", text)
