"""The headings of an imported LaTeX table, which put its rules into groups."""

import re
from typing import NamedTuple

from hepta_kit import Group, Location

_CONTINUED = ", cont."


class _Heading(NamedTuple):
    text: str
    line: int
    is_subtitle: bool


class Headings:
    """Keeps the group in force. Only headings on the lines just above a rule change it."""

    def __init__(self) -> None:
        self._group = Group()
        self._waiting: list[_Heading] = []

    def add(self, printed: str, where: Location, is_subtitle: bool) -> None:
        """Note a heading. Undefined commands are still in its text, and are dropped here."""
        # Margenstern writes a state as a doubled letter, such as \BB.
        text = re.sub(r"\\([A-Z])\1 ", r"\1", printed + " ")
        text = " ".join(re.sub(r"\\\S+ ?", "", text).split())
        line = where.line or 0
        if self._waiting and self._waiting[-1].line < line - 1:
            self._waiting.clear()
        self._waiting.append(_Heading(text, line, is_subtitle))

    def group_at(self, where: Location) -> Group:
        """Return the group of the next rule, which stands at `where`."""
        headings = self._waiting
        self._waiting = []
        if headings and headings[-1].line + 1 == where.line:
            titles = [heading.text for heading in headings if not heading.is_subtitle]
            title = titles[-1] if titles else self._group.title
            subtitle = " ".join(heading.text for heading in headings if heading.is_subtitle)
            self._group = Group(title.removesuffix(_CONTINUED), subtitle.removesuffix(_CONTINUED))
        return self._group
