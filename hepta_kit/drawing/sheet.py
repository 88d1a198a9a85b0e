"""Laying out discs, their titles and a legend on one page."""

from collections.abc import Mapping, Sequence

import attrs

from hepta_kit.drawing.shapes import Figure, Inset, Shape, Text, rectangle, text_width
from hepta_kit.model.rules.states import States

WIDTH = 460.0
_GAP = 6.0
_TITLE_SIZE = 8.5
_CAPTION_SIZE = 7.0
_WIDEST_KEY = 360.0


@attrs.frozen
class Panel:
    """Pictures, each with a caption below it, under one title."""

    title: str
    pictures: Sequence[tuple[Figure, str]]


def column_width(columns: int) -> float:
    """The diameter of a disc on a full-width sheet of so many columns."""
    return min((WIDTH - _GAP * (columns + 1)) / columns, 400.0)


def _fitted(text: str, size: float, room: float) -> float:
    return min(size, size * room / max(text_width(text, size), 1))


def _rows(panels: Sequence[Panel], width: float) -> list[list[Panel]]:
    """Panels side by side while they fit. A long one gets rows of its own."""
    rows: list[list[Panel]] = []
    used = width
    for panel in panels:
        if used + _span(panel) <= width:
            rows[-1].append(panel)
            used += _span(panel)
            continue
        per_row = max(int((width - _GAP) / (panel.pictures[0][0].width + _GAP)), 1)
        for start in range(0, len(panel.pictures), per_row):
            rows.append(
                [Panel("" if start else panel.title, panel.pictures[start : start + per_row])]
            )
        used = width if len(panel.pictures) > per_row else _GAP + _span(panel)
    return rows


def _span(panel: Panel) -> float:
    return sum(picture.width + _GAP for picture, _ in panel.pictures)


def sheet(
    panels: Sequence[Panel],
    legend: Sequence[tuple[str, str]] = (),
    title: str = "",
    most_width: float = WIDTH,
) -> Figure:
    """Panels in reading order, above a legend of (colour, text) pairs. A note has no colour."""
    rows = _rows(panels, most_width + 0.01)
    width = max(
        _GAP + max(sum(map(_span, row)) for row in rows),
        *(_key_width(text) for _, text in legend),
        0,
    )
    shapes: list[Shape] = []
    top = _GAP / 2
    for row in rows:
        alone = all(len(panel.pictures) == 1 for panel in row) and len(panels[0].pictures) == 1
        left = _GAP + alone * (width - _GAP - sum(map(_span, row))) / 2
        top += (_TITLE_SIZE + _GAP) * any(panel.title for panel in row)
        bottom = top
        for panel in row:
            if panel.title:
                room = _span(panel) - _GAP
                size = _fitted(panel.title, _TITLE_SIZE, room if len(row) > 1 else width - 2 * _GAP)
                x, baseline = left + alone * room / 2, top - 0.7 * _GAP
                shapes.append(Text(x, baseline, panel.title, size, "middle" if alone else "start"))
            for picture, caption in panel.pictures:
                shapes.append(Inset(left, top, picture))
                below = top + picture.height + (_CAPTION_SIZE + 2) * bool(caption)
                if caption:
                    size = _fitted(caption, _CAPTION_SIZE, picture.width)
                    shapes.append(Text(left + picture.width / 2, below - 1, caption, size))
                left, bottom = left + picture.width + _GAP, max(bottom, below)
        top = bottom + _GAP
    for line in _legend_lines(legend, width):
        left = (width - sum(_key_width(text) for _, text in line) + 2 * _GAP) / 2
        for colour, text in line:
            size = _fitted(text, _CAPTION_SIZE, _WIDEST_KEY)
            if colour:
                shapes.append(rectangle(left, top, _TITLE_SIZE, _TITLE_SIZE, colour))
                shapes.append(Text(left + _TITLE_SIZE + 3, top + 6.8, text, size, "start"))
            else:
                shapes.append(Text(width / 2, top + 6.8, text, size))
            left += _key_width(text)
        top += _TITLE_SIZE + _GAP
    return Figure(width, top, tuple(shapes), title)


def _key_width(text: str) -> float:
    return _TITLE_SIZE + 3 + min(text_width(text, _CAPTION_SIZE), _WIDEST_KEY) + 2 * _GAP


def _legend_lines(legend: Sequence[tuple[str, str]], width: float) -> list[list[tuple[str, str]]]:
    lines: list[list[tuple[str, str]]] = []
    used = width
    for colour, text in legend:
        if used + _key_width(text) > width:
            lines.append([])
            used = 0
        lines[-1].append((colour, text))
        used += _key_width(text)
    return lines


def state_legend(
    states: States, fills: Mapping[str, str], shown: set[str]
) -> list[tuple[str, str]]:
    return [
        (fills[state.letter], f"{state.letter}: {state.name}" if state.name else state.letter)
        for state in states
        if state.letter in shown or state.letter == states.quiescent
    ]
