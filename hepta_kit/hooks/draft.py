"""What an importer hands over: the rows that it found, before hepta-kit checks them."""

from collections.abc import Sequence

import attrs

from hepta_kit.errors import Location, Problem
from hepta_kit.model.rules.rule import Group
from hepta_kit.model.rules.states import States
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.model.rules.table import OnMissing


@attrs.frozen
class Row:
    """One line of an imported file: a rule or scheme as it was typed, or a row of a table.

    An importer that knows where the rule is gives it as `text`. An importer of tables gives
    `cells` too, for every row, and hepta-kit then tells headers and titles from rules and works
    out what each column holds.

    Attributes:
        text: The rule or scheme. With `cells`, it is the whole line.
        location: Where `text` starts.
        number: The rule's number, or 0 if it has none.
        group: The heading that the rule stands under.
        reason: Why the rule was added, if it is an addition to a published table.
        cells: The cells of a table row. A line that has no columns is a single cell.
        table: A name shared by the rows of one table. A header holds for its own table only.

    Examples:
        >>> row = hk.Row("Y-WWWBWWY:B", hk.Location("list.txt", 3), number=152)
        >>> print(row.location, row.text)
        list.txt:3 Y-WWWBWWY:B
    """

    text: str
    location: Location
    number: int = 0
    group: Group = Group()
    reason: str = ""
    cells: tuple[str, ...] = ()
    table: str = ""


@attrs.frozen
class Draft:
    """What an importer found in a file.

    hepta-kit checks the rows, guesses the settings that are None, and merges repeated rules.

    Attributes:
        rows: The rules, in the order of the file.
        states: The states, if the file declares them.
        symmetry: The symmetry, if the file declares it.
        on_missing: What becomes of a cell with no rule, if the file says.
        name: The rule set's name. By default it is the file's.
        first_match_wins: Whether a row yields to earlier ones instead of conflicting with them.
        problems: What is wrong with the file. Any problem refuses the import.
        notes: What the user should know about how the file was read.
        skipped: The lines that were left out on purpose, each with the reason.
        asides: Text that is not meant to be read, such as comments, each with a `reason` that
            says where it stands. Those that look like rules are reported as skipped.
        tiling: The name of the tiling, as `find_tiling` takes it, if the file declares one.

    Examples:
        >>> row = hk.Row("Y-WWWBWWY:B", hk.Location("list.txt", 1))
        >>> draft = hk.Draft([row], states=hk.States.of("WYB"))
        >>> draft.states.quiescent, draft.symmetry
        ('W', None)
    """

    rows: Sequence[Row]
    states: States | None = None
    symmetry: Symmetry | None = None
    on_missing: OnMissing | None = None
    name: str = ""
    first_match_wins: bool = False
    problems: Sequence[Problem] = ()
    notes: Sequence[str] = ()
    skipped: Sequence[Problem] = ()
    asides: Sequence[Row] = ()
    tiling: str = attrs.field(default="", kw_only=True)
