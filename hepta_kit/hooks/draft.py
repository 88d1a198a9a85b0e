"""What an importer hands over."""

from collections.abc import Sequence

import attrs

from hepta_kit.errors import Location, Problem
from hepta_kit.model.rules.rule import Group
from hepta_kit.model.rules.states import States
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.model.rules.table import OnMissing


@attrs.frozen
class Row:
    """A rule or scheme as it was typed, and where that text starts. Number 0 means none."""

    text: str
    location: Location
    number: int = 0
    group: Group = Group()
    reason: str = ""


@attrs.frozen
class Draft:
    """What an importer found. hepta-kit checks the rows, infers what is None and merges repeats.

    `problems` are reported together with those of the rows. With `first_match_wins`, a row
    yields to earlier ones instead of conflicting with them.
    """

    rows: Sequence[Row]
    states: States | None = None
    symmetry: Symmetry | None = None
    on_missing: OnMissing | None = None
    name: str = ""
    first_match_wins: bool = False
    problems: Sequence[Problem] = ()
    notes: Sequence[str] = ()
