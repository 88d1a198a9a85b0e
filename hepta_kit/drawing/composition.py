"""Composing one figure from pictures, their titles and captions, and a legend."""

from collections.abc import Sequence
from textwrap import wrap
from typing import Literal, NamedTuple

import attrs

from hepta_kit.drawing.shapes import (
    SMALLEST_TEXT,
    Figure,
    Inset,
    Shape,
    Text,
    rectangle,
    text_width,
)
from hepta_kit.floats import add_up
from hepta_kit.model.rules.states import State

PAGE_WIDTH = 460.0
"""The width of a figure that spans a printed page."""

NARROWEST_LEGIBLE_PICTURE = 30.0
"""Under a narrower picture, a caption of legible size would run into the next one."""

_WIDEST_DISC = 400.0
_GAP = 6.0
_TITLE_SIZE = 8.5
_CAPTION_SIZE = 7.0
_CAPTION_HEIGHT = _CAPTION_SIZE + 2
_SWATCH_SIZE = 8.5
_SWATCH_GAP = 3.0
_LEGEND_GAP = 9.0
_WIDEST_LEGEND_TEXT = 420.0
# Taller keys are pictures of cells. They get lines of their own in a legend.
_TALLEST_SYMBOL = 30.0
_LINE_SPACING = 1.2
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
        return add_up(picture.figure.width + _GAP for picture in self.pictures)


class LegendEntry(NamedTuple):
    """Some words beside a square of colour, or beside a small picture. `room` limits its width."""

    text: str
    colour: str = ""
    symbol: Figure | None = None
    room: float = PAGE_WIDTH

    @property
    def key(self) -> Figure:
        """What stands before the words."""
        if self.symbol:
            return self.symbol
        swatch = rectangle(0, 0, _SWATCH_SIZE, _SWATCH_SIZE, self.colour)
        return Figure(_SWATCH_SIZE, _SWATCH_SIZE, (swatch,))

    @property
    def room_for_words(self) -> float:
        """The width past which its words are wrapped."""
        return min(self.room - self.key.width - _SWATCH_GAP - _LEGEND_GAP, _WIDEST_LEGEND_TEXT)

    @property
    def width(self) -> float:
        """The room that it takes, with a gap after it."""
        words = min(text_width(self.text, _CAPTION_SIZE), self.room_for_words)
        return self.key.width + _SWATCH_GAP + words + _LEGEND_GAP


def disc_diameter(columns: int, page_width: float = PAGE_WIDTH) -> float:
    """Return the diameter at which so many discs, side by side, span a page."""
    room = page_width - _GAP * (columns + 1)
    return min(room / columns, _WIDEST_DISC)


def picture_width(columns: int, projection: str, page_width: float = PAGE_WIDTH) -> float:
    """Return the width of each of so many pictures in a row. A lone rectangle spans the page."""
    if columns == 1 and projection != "disc":
        return page_width - 2 * _GAP
    return disc_diameter(columns, page_width)


def state_entry(state: State, colour: str) -> LegendEntry:
    """Make the line of a legend that explains one state."""
    text = f"{state.letter}: {state.name}" if state.name else state.letter
    return LegendEntry(text, colour)


def with_legend(figure: Figure, legend: Sequence[LegendEntry], title: str = "") -> Figure:
    """Put one figure above a legend."""
    return compose([Panel([Picture(figure)])], legend, title)


def compose(
    panels: Sequence[Panel],
    legend: Sequence[LegendEntry] = (),
    title: str = "",
    legend_lines: int = 2,
    page_width: float = PAGE_WIDTH,
) -> Figure:
    """Put panels in reading order, above a legend. A page may end between any two rows.

    The figure is widened, up to a page, until its legend takes about `legend_lines` lines.
    """
    legend = [entry._replace(room=min(entry.room, page_width - 2 * _GAP)) for entry in legend]
    rows = _wrap_panels(panels, page_width + _ROUNDING_SLACK)
    widths = [_GAP + _total_width(row) for row in rows]
    widths += [_GAP + entry.width for entry in legend]
    if legend:
        widths.append(min(_total_width(legend) / legend_lines + _GAP, page_width))
    for panel in panels:
        widths.append(min(text_width(panel.title, _TITLE_SIZE) + 2 * _GAP, page_width))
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
        titles = [self._title(panel, shares_row=len(row) > 1) for panel in row]
        title_top = self._top
        if any(title.lines for title in titles):
            self._top += max(title.height for title in titles) + _GAP * 0.7
        left = _GAP
        if centred:
            left += (self.width - _GAP - _total_width(row)) / 2
        bottom = self._top
        for panel, title in zip(row, titles, strict=True):
            if centred:
                self._shapes += title.at(left + (panel.width - _GAP) / 2, title_top, "middle")
            else:
                self._shapes += title.at(left, title_top, "start")
            for picture in panel.pictures:
                bottom = max(bottom, self._add_picture(picture, left))
                left = left + picture.figure.width + _GAP
        self._top = bottom + _GAP

    def _title(self, panel: Panel, shares_row: bool) -> "_Paragraph":
        room = panel.width - _GAP if shares_row else self.width - 2 * _GAP
        return _fitted(panel.title, _TITLE_SIZE, room)

    def _add_picture(self, picture: Picture, left: float) -> float:
        """Add a picture and its caption, and return the y of their bottom."""
        figure, words = picture
        self._shapes.append(Inset(left, self._top, figure))
        bottom = self._top + figure.height
        if figure.width < NARROWEST_LEGIBLE_PICTURE and words:
            caption = _Paragraph([words], _size_to_fit(words, _CAPTION_SIZE, figure.width))
        else:
            caption = _fitted(words, _CAPTION_SIZE, figure.width + _GAP / 2)
        self._shapes += caption.at(left + figure.width / 2, bottom + 1, "middle")
        if caption.lines:
            bottom += max(caption.height, _CAPTION_HEIGHT)
        return bottom

    def add_legend_line(self, line: Sequence[LegendEntry]) -> None:
        left = (self.width - _total_width(line) + _LEGEND_GAP) / 2
        texts = [_fitted(entry.text, _CAPTION_SIZE, entry.room_for_words) for entry in line]
        height = max(*(entry.key.height for entry in line), *(text.height for text in texts))
        for entry, text in zip(line, texts, strict=True):
            key = entry.key
            self._shapes.append(Inset(left, self._top + (height - key.height) / 2, key))
            top = self._top + (height - text.height) / 2 - 0.3
            self._shapes += text.at(left + key.width + _SWATCH_GAP, top, "start")
            left += entry.width
        self._top += height + _GAP


class _Paragraph(NamedTuple):
    lines: Sequence[str]
    size: float

    @property
    def height(self) -> float:
        return len(self.lines) * self.size * _LINE_SPACING

    def at(self, x: float, top: float, anchor: Literal["start", "middle"]) -> list[Text]:
        return [
            Text(x, top + self.size * (1 + index * _LINE_SPACING), line, self.size, anchor)
            for index, line in enumerate(self.lines)
        ]


def _fitted(text: str, size: float, room: float) -> _Paragraph:
    """Fit text into `room`: in a smaller font while that is legible, and then in lines."""
    if not text:
        return _Paragraph([], size)
    smaller = _size_to_fit(text, size, room)
    if smaller >= SMALLEST_TEXT:
        return _Paragraph([text], smaller)
    letters = max(int(room / text_width("x", SMALLEST_TEXT)), 1)
    return _Paragraph(wrap(text, letters), SMALLEST_TEXT)


def _total_width(items: Sequence[Panel] | Sequence[LegendEntry]) -> float:
    return add_up(item.width for item in items)


def _size_to_fit(text: str, size: float, room: float) -> float:
    """Find the font size, at most `size`, at which some text is no wider than `room`."""
    return min(size, size * room / max(text_width(text, size), 1))


def _wrap_panels(panels: Sequence[Panel], width: float) -> list[list[Panel]]:
    """Put panels side by side while they fit. One that is too wide gets rows of its own."""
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
    """Cut a panel into pieces that each fit in a row. The first keeps the title."""
    room_for_one = panel.pictures[0].figure.width + _GAP
    per_row = max(int((width - _GAP) / room_for_one), 1)
    pieces = []
    for start in range(0, len(panel.pictures), per_row):
        title = panel.title if start == 0 else ""
        pieces.append(Panel(panel.pictures[start : start + per_row], title))
    return pieces


def _wrap_legend(legend: Sequence[LegendEntry], width: float) -> list[list[LegendEntry]]:
    pictures = [entry for entry in legend if entry.key.height > _TALLEST_SYMBOL]
    symbols = [entry for entry in legend if entry.key.height <= _TALLEST_SYMBOL]
    return _even_lines(pictures, width) + _even_lines(symbols, width)


def _even_lines(legend: Sequence[LegendEntry], width: float) -> list[list[LegendEntry]]:
    """Use as few lines as the width allows, of nearly equal lengths."""
    lines = _full_lines(legend, width)
    while len(lines) > 1 and width > _GAP:
        width -= _GAP
        narrower = _full_lines(legend, width)
        if len(narrower) > len(lines):
            break
        lines = narrower
    return lines


def _full_lines(legend: Sequence[LegendEntry], width: float) -> list[list[LegendEntry]]:
    lines: list[list[LegendEntry]] = []
    for entry in legend:
        if lines and _total_width(lines[-1]) + entry.width <= width:
            lines[-1].append(entry)
        else:
            lines.append([entry])
    return lines
