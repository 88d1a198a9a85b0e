"""One rule. A *neighbourhood* is written `Y-WWWBWWY`: a cell's state, then its neighbours'."""

import re
from pathlib import PurePath

import attrs

from hepta_kit.errors import InputError, Location, shorten

_WRITTEN = re.compile(r"([A-Za-z0-9])-([A-Za-z0-9]{7}):([A-Za-z0-9])")


@attrs.frozen
class Group:
    """The heading that a rule stands under in the table."""

    title: str = ""
    subtitle: str = ""


@attrs.frozen
class Rule:
    """A cell in `state` whose neighbours read `neighbours`, counter-clockwise, takes `next_state`.

    The rules that one scheme stands for share its number, and carry its text in `scheme`.
    A `reason` marks a rule as an addition to the table that it stands in.
    """

    state: str
    neighbours: str
    next_state: str
    number: int = 0
    group: Group = Group()
    reason: str = ""
    scheme: str = attrs.field(default="", eq=False)
    location: Location | None = attrs.field(default=None, eq=False)

    @classmethod
    def parse(cls, text: str, number: int = 0) -> "Rule":
        """A rule from its standard spelling, `Y-WWWBWWY:B`."""
        match = _WRITTEN.fullmatch(text.strip())
        if match is None:
            raise InputError(f"{shorten(text)!r} is not a rule such as Y-WWWBWWY:B")
        return cls(match[1], match[2], match[3], number)

    @property
    def neighbourhood(self) -> str:
        """The left-hand side, `Y-WWWBWWY`."""
        return f"{self.state}-{self.neighbours}"

    @property
    def changes_state(self) -> bool:
        """False for a witness rule, which leaves the cell as it is."""
        return self.state != self.next_state

    def cite(self) -> str:
        """The rule with its number and the line that it comes from."""
        notes = [f"rule {self.number}"] if self.number else []
        if self.scheme:
            notes.append(f"from {self.scheme}")
        if self.location:
            notes.append(str(Location(PurePath(self.location.file).name, self.location.line)))
        return f"{self}  ({', '.join(notes)})" if notes else str(self)

    def __str__(self) -> str:
        return f"{self.state}-{self.neighbours}:{self.next_state}"
