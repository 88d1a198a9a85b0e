"""Shapes to SVG, through svgwrite."""

import re
import zlib
from typing import Any

import svgwrite

from hepta_kit import Animation, Circle, Figure, Inset, Outline, Text

_FONTS = "Helvetica, Arial, 'DejaVu Sans', sans-serif"
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def _number(value: float) -> str:
    return f"{value + 1e-9:.2f}".rstrip("0").rstrip(".")


def _path_data(outline: Outline) -> str:
    parts = [f"M{_number(outline.x)} {_number(outline.y)}"]
    for x, y, radius in outline.edges:
        size = _number(abs(radius))
        move = f"A{size} {size} 0 0 {int(radius > 0)} " if radius else "L"
        parts.append(f"{move}{_number(x)} {_number(y)}")
    return "".join(parts) + "Z" * bool(outline.fill)


class _Writer:
    def __init__(self, figure: Figure, validate: bool) -> None:
        width, height = _number(figure.width), _number(figure.height)
        # svgwrite's validation makes it twelve times slower, so only the tests ask for it.
        self.drawing = svgwrite.Drawing(
            size=(f"{width}pt", f"{height}pt"),
            viewBox=f"0 0 {width} {height}",
            font_family=_FONTS,
            stroke_linejoin="round",
            debug=validate,
        )
        if figure.title:
            self.drawing.set_desc(title=_NOT_XML.sub("\ufffd", figure.title))
        self.drawing.add(self.drawing.rect(size=(width, height), fill="#ffffff"))
        self.ids: dict[Figure, str] = {}
        for shared in figure.repeated():
            group = self.group(shared)
            # Ids come from the content, so that two SVGs inlined in one page cannot clash.
            group["id"] = self.ids[shared] = f"part{zlib.crc32(group.tostring().encode()):08x}"
            self.drawing.defs.add(group)

    def group(self, figure: Figure) -> Any:
        group = self.drawing.g()
        for shape in figure.shapes:
            group.add(self.element(shape))
        return group

    def element(self, shape: Outline | Circle | Text | Inset) -> Any:
        drawing, at = self.drawing, (_number(shape.x), _number(shape.y))
        if isinstance(shape, Inset):
            known = self.ids.get(shape.figure)
            element = drawing.use(f"#{known}") if known else self.group(shape.figure)
            if shape.x or shape.y:
                element.translate(*at)
            return element
        if isinstance(shape, Text):
            text, size = _NOT_XML.sub("\ufffd", shape.text), _number(shape.size)
            return drawing.text(
                text, at, font_size=size, text_anchor=shape.anchor, fill=shape.colour
            )
        paint = {"fill": shape.fill or "none"}
        if shape.stroke:
            paint |= {"stroke": shape.stroke, "stroke_width": _number(shape.width)}
        if isinstance(shape, Circle):
            return drawing.circle(at, _number(shape.radius), **paint)
        if shape.dashed:
            paint["stroke_dasharray"] = "3,2"
        return drawing.path(_path_data(shape), **paint)

    def text(self) -> str:
        return f'<?xml version="1.0" encoding="utf-8"?>\n{self.drawing.tostring()}\n'.replace(
            "/><", "/>\n<"
        )


def figure_svg(figure: Figure, validate: bool = False) -> str:
    writer = _Writer(figure, validate)
    writer.drawing.add(writer.group(figure))
    return writer.text()


def animation_svg(animation: Animation, validate: bool = False) -> str:
    frames = animation.frames
    insets = tuple(Inset(0, 0, frame) for frame in frames)
    writer = _Writer(Figure(frames[0].width, frames[0].height, insets, animation.title), validate)
    for index, frame in enumerate(frames):
        group = writer.drawing.add(writer.group(frame))
        # A viewer that cannot animate shows the first frame.
        group["display"] = "none" if index else "inline"
        times = (f"{step / len(frames):.5f}" for step in (0, index, index + 1))
        group.add(
            writer.drawing.animate(
                "display",
                values=["none", "inline", "none"],
                keyTimes=";".join(times),
                calcMode="discrete",
                dur=f"{_number(len(frames) * animation.seconds_per_frame)}s",
                repeatCount="indefinite",
            )
        )
    return writer.text()
