"""Composing one figure from pictures, their titles and captions, and a legend."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import attrs

from hepta_kit.drawing.shapes import Figure, Inset, Shape, Text, rectangle, text_width
from hepta_kit.model.rules.states import State, States

PAGE_WIDTH = 460.0
"""The width of a figure that spans a printed page."""

_WIDEST_DISC = 400.0
_GAP = 6.0
_TITLE_SIZE = 8.5
_CAPTION_SIZE = 7.0
_CAPTION_HEIGHT = _CAPTION_SIZE + 2
_SWATCH_SIZE = 8.5
_SWATCH_GAP = 3.0
_LEGEND_BASELINE = 6.8
_WIDEST_LEGEND_TEXT = 360.0
# Keeps a rounding error from pushing the last picture of a full row onto the next.
_ROUNDING_SLACK = 0.01


class Picture(NamedTuple):
    """A figure, and the caption that goes below it."""

    figure: Figure
    caption: str = ""


@attrs.frozen
class Panel:
    """Pictures of one size, under one title."""

    pictures: Sequence[Picture]
    title: str = ""

    @property
    def width(self) -> float:
        """The width of its pictures side by side, with a gap after each."""
        return sum(picture.figure.width + _GAP for picture in self.pictures)


class LegendEntry(NamedTuple):
    """Some words beside a square of colour. With no colour, it is a note."""

    text: str
    colour: str = ""

    @property
    def width(self) -> float:
        """The room that it takes, with a gap on either side."""
        words = min(text_width(self.text, _CAPTION_SIZE), _WIDEST_LEGEND_TEXT)
        return _SWATCH_SIZE + _SWATCH_GAP + words + 2 * _GAP


def disc_diameter(columns: int) -> float:
    """The diameter at which so many discs, side by side, span a page."""
    room = PAGE_WIDTH - _GAP * (columns + 1)
    return min(room / columns, _WIDEST_DISC)


def state_entry(state: State, colour: str) -> LegendEntry:
    """The line of a legend that explains one state."""
    text = f"{state.letter}: {state.name}" if state.name else state.letter
    return LegendEntry(text, colour)


def state_legend(
    states: States, fills: Mapping[str, str], shown: Collection[str]
) -> list[LegendEntry]:
    """A legend of the quiescent state and of the states that are `shown`."""
    return [
        state_entry(state, fills[state.letter])
        for state in states
        if state.letter in shown or state.letter == states.quiescent
    ]


def with_legend(figure: Figure, legend: Sequence[LegendEntry], title: str = "") -> Figure:
    """One figure above a legend."""
    return compose([Panel([Picture(figure)])], legend, title)


def compose(
    panels: Sequence[Panel],
    legend: Sequence[LegendEntry] = (),
    title: str = "",
    most_width: float = PAGE_WIDTH,
) -> Figure:
    """Panels in reading order, above a legend. A page may end between any two rows."""
    rows = _wrap_panels(panels, most_width + _ROUNDING_SLACK)
    widths = [_GAP + _total_width(row) for row in rows]
    widths += [entry.width for entry in legend]
    composer = _Composer(max(widths))
    # Single pictures look best centred. The frames of a film line up on the left, as text does.
    starts_with_film = len(panels[0].pictures) > 1
    for row in rows:
        has_film = any(len(panel.pictures) > 1 for panel in row)
        composer.add_row(row, centred=not (starts_with_film or has_film))
    for line in _wrap_legend(legend, composer.width):
        composer.add_legend_line(line)
    return composer.figure(title)


class _Composer:
    """A figure of a fixed width, which grows downwards."""

    def __init__(self, width: float) -> None:
        self.width = width
        self._top = _GAP / 2
        self._shapes: list[Shape] = []
        self._breaks: list[float] = []

    def figure(self, title: str) -> Figure:
        return Figure(self.width, self._top, tuple(self._shapes), title, breaks=tuple(self._breaks))

    def add_row(self, row: Sequence[Panel], centred: bool) -> None:
        if self._shapes:
            self._breaks.append(self._top - _GAP / 2)
        if any(panel.title for panel in row):
            self._top += _TITLE_SIZE + _GAP
        left = _GAP
        if centred:
            left += (self.width - _GAP - _total_width(row)) / 2
        bottom = self._top
        for panel in row:
            if panel.title:
                self._add_title(panel, left, centred, shares_row=len(row) > 1)
            for picture in panel.pictures:
                bottom = max(bottom, self._add_picture(picture, left))
                left = left + picture.figure.width + _GAP
        self._top = bottom + _GAP

    def _add_title(self, panel: Panel, left: float, centred: bool, shares_row: bool) -> None:
        span = panel.width - _GAP
        room = span if shares_row else self.width - 2 * _GAP
        size = _size_to_fit(panel.title, _TITLE_SIZE, room)
        baseline = self._top - 0.7 * _GAP
        if centred:
            self._shapes.append(Text(left + span / 2, baseline, panel.title, size, "middle"))
        else:
            self._shapes.append(Text(left, baseline, panel.title, size, "start"))

    def _add_picture(self, picture: Picture, left: float) -> float:
        """Add a picture and its caption, and return the y of their bottom."""
        figure, caption = picture
        self._shapes.append(Inset(left, self._top, figure))
        bottom = self._top + figure.height
        if caption:
            bottom += _CAPTION_HEIGHT
            size = _size_to_fit(caption, _CAPTION_SIZE, figure.width)
            self._shapes.append(Text(left + figure.width / 2, bottom - 1, caption, size))
        return bottom

    def add_legend_line(self, line: Sequence[LegendEntry]) -> None:
        left = (self.width - _total_width(line) + 2 * _GAP) / 2
        baseline = self._top + _LEGEND_BASELINE
        for entry in line:
            size = _size_to_fit(entry.text, _CAPTION_SIZE, _WIDEST_LEGEND_TEXT)
            if entry.colour:
                swatch = rectangle(left, self._top, _SWATCH_SIZE, _SWATCH_SIZE, entry.colour)
                words = Text(left + _SWATCH_SIZE + _SWATCH_GAP, baseline, entry.text, size, "start")
                self._shapes += [swatch, words]
            else:
                self._shapes.append(Text(self.width / 2, baseline, entry.text, size))
            left += entry.width
        self._top += _SWATCH_SIZE + _GAP


def _total_width(items: Sequence[Panel] | Sequence[LegendEntry]) -> float:
    return sum(item.width for item in items)


def _size_to_fit(text: str, size: float, room: float) -> float:
    """The font size, at most `size`, at which some text is no wider than `room`."""
    return min(size, size * room / max(text_width(text, size), 1))


def _wrap_panels(panels: Sequence[Panel], width: float) -> list[list[Panel]]:
    """Panels side by side while they fit. One that is too wide gets rows of its own."""
    rows: list[list[Panel]] = []
    used = width
    for panel in panels:
        if used + panel.width <= width:
            rows[-1].append(panel)
            used += panel.width
            continue
        pieces = _split_panel(panel, width)
        rows += [[piece] for piece in pieces]
        used = width if len(pieces) > 1 else _GAP + panel.width
    return rows


def _split_panel(panel: Panel, width: float) -> list[Panel]:
    """A panel in pieces that each fit in a row. The first keeps the title."""
    picture_width = panel.pictures[0].figure.width + _GAP
    per_row = max(int((width - _GAP) / picture_width), 1)
    pieces = []
    for start in range(0, len(panel.pictures), per_row):
        title = panel.title if start == 0 else ""
        pieces.append(Panel(panel.pictures[start : start + per_row], title))
    return pieces


def _wrap_legend(legend: Sequence[LegendEntry], width: float) -> list[list[LegendEntry]]:
    lines: list[list[LegendEntry]] = []
    for entry in legend:
        if lines and _total_width(lines[-1]) + entry.width <= width:
            lines[-1].append(entry)
        else:
            lines.append([entry])
    return lines
