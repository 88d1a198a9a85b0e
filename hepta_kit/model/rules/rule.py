"""One rule. A *neighbourhood* is written `Y-WWWBWWY`: a cell's state, then its neighbours'."""

import re
from pathlib import PurePath

import attrs

from hepta_kit.errors import InputError, Location
from hepta_kit.model.rules.spelling import not_a_rule
from hepta_kit.model.rules.states import LETTER
from hepta_kit.tiling.cell import HEPTAGRID
from hepta_kit.tiling.interface import Tiling

_STANDARD_SPELLING = re.compile(rf"({LETTER})-({LETTER}+):({LETTER})")


@attrs.frozen
class Group:
    """The heading that a rule stands under in the table.

    Attributes:
        title: The main heading, such as the name of a gadget.
        subtitle: A heading within it.

    Examples:
        >>> hk.Rule("Y", "WWWBWWY", "B", group=hk.Group("tracks", "the front")).group.title
        'tracks'
    """

    title: str = ""
    subtitle: str = ""


@attrs.frozen
class Rule:
    """What a cell becomes in one neighbourhood.

    Attributes:
        state: The cell's own state.
        neighbours: Its neighbours' states, counter-clockwise.
        next_state: The state that it takes.
        number: The rule's number in its table, or 0. The rules of one scheme share a number.
        group: The heading that it stands under.
        reason: Why it is in the table. Whose it is, `credit` finds by comparing tables.
        scheme: The text of the scheme that it comes from, if it does.
        location: Where it was read from.

    Examples:
        >>> rule = hk.Rule.parse("Y-WWWBWWY:B")
        >>> rule.neighbourhood, rule.next_state, rule.changes_state
        ('Y-WWWBWWY', 'B', True)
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
    def parse(cls, text: str, number: int = 0, *, tiling: Tiling = HEPTAGRID) -> "Rule":
        """Read a rule spelled as `Y-WWWBWWY:B`, with a tiling's count of neighbours."""
        match = _STANDARD_SPELLING.fullmatch(text.strip())
        if match is None or len(match[2]) != tiling.neighbour_count:
            raise InputError(not_a_rule(text, tiling.neighbour_count))
        state, neighbours, next_state = match.groups()
        return cls(state, neighbours, next_state, number)

    @property
    def neighbourhood(self) -> str:
        """The left-hand side, `Y-WWWBWWY`."""
        return f"{self.state}-{self.neighbours}"

    @property
    def changes_state(self) -> bool:
        """False for a witness rule, which leaves the cell as it is."""
        return self.state != self.next_state

    def cite(self) -> str:
        """Return the rule, followed by its number and the line that it comes from."""
        notes = []
        if self.number:
            notes.append(f"rule {self.number}")
        if self.scheme:
            notes.append(f"from {self.scheme}")
        if self.location:
            file_name = PurePath(self.location.file).name
            notes.append(str(Location(file_name, self.location.line)))
        if not notes:
            return str(self)
        return f"{self}  ({', '.join(notes)})"

    def __str__(self) -> str:
        return f"{self.state}-{self.neighbours}:{self.next_state}"
