"""From the rows that a LaTeX document prints to a draft: spans, quotations and refusals."""

import re
from collections import defaultdict
from collections.abc import Sequence

import attrs

from hepta_kit import Draft, Group, Location, Problem, Row

from .expanding import Expander
from .tokenising import Token

# Those of our own export, and of Margenstern's papers.
_KNOWN_RULE_COMMANDS = ("heptarule", "tttregle")
_ADDED = "marked as an addition in the imported table"
_DAGGER = re.compile(r"\^?†|\\textsuperscript †")


@attrs.define
class PrintedRow:
    """A row of a table, or one call of a command that prints a rule.

    Attributes:
        cells: What each cell prints.
        location: Where the row starts.
        table: The table's name, or the command's with its backslash.
        doubt: Something that the row depends on and that the importer does not follow.
        spans: For each column with a `\\multirow`, how many rows it covers; upwards if negative.
        group: The heading that the row stands under.
    """

    cells: list[str]
    location: Location
    table: str
    doubt: str = ""
    spans: dict[int, int] = attrs.field(factory=dict)
    group: Group = Group()

    @property
    def text(self) -> str:
        return " ".join(self.cells).strip()


class RuleShape:
    """Tells what is meant for a rule, even with a letter too few or too many."""

    def __init__(self, neighbour_count: int) -> None:
        self._places = neighbour_count + 2
        capitals = rf"[A-Z0-9*?\[\]]{{{min(neighbour_count, 5)},}}"
        self._neighbourhood = re.compile(
            rf"{capitals}|\w{{{neighbour_count}}}|(?:[A-Za-z]\w){{{neighbour_count}}}|\{{.*=.*\}}"
        )

    def fits_arguments(self, cells: Sequence[str]) -> bool:
        """Say whether a command's arguments look like the parts of a rule."""
        short = [cell for cell in cells if 0 < len(cell) <= 2]
        is_whole = any(self._neighbourhood.fullmatch(cell.replace(" ", "")) for cell in cells)
        return len(short) >= self._places or (is_whole and len(short) >= 2)

    def fits(self, row: PrintedRow) -> bool:
        """Say whether a row has states enough for a rule."""
        words = re.findall(r"\w+", row.text)
        # A word such as "results" has the length of a neighbourhood too.
        states = [w for w in words if not re.fullmatch("[A-Z]?[a-z]+", w) or len(set(w)) < 4]
        # The cell's own state may be written in one word with its neighbours.
        joined = rf"[A-Z0-9]{{{self._places - 1},{self._places}}}"
        return self.fits_arguments(states) or any(re.fullmatch(joined, word) for word in states)

    def has_number(self, row: PrintedRow) -> bool:
        """Say whether a row is a rule that starts with its number."""
        words = re.findall(r"\w+", row.text)
        return 3 < len(words) != self._places and words[0].isdecimal() and self.fits(row)


def draft_of(
    printed: list[PrintedRow], other_calls: list[Token], expander: Expander, shape: RuleShape
) -> Draft:
    """Make the draft of a document. `other_calls` are its calls that did not look like rules."""
    tables = defaultdict(list)
    for row in printed:
        tables[row.table].append(row)
    for table in tables.values():
        _fill_spans(table)
    printed = _without_quotations(printed, shape, expander.skipped)

    commands = {row.table[1:] for row in printed if row.table.startswith("\\")}
    problems = [
        Problem(f"\\{call.text} needs a state, {{neighbours}} and a next state", call.location)
        for call in other_calls
        if call.text in commands or call.text in _KNOWN_RULE_COMMANDS
    ]
    rows = []
    rule_tables = {name for name, table in tables.items() if any(map(shape.fits, table))}
    for row in printed:
        message = f"this row depends on {row.doubt}, which the importer does not follow"
        if row.doubt and row.table in rule_tables and (shape.fits(row) or not _is_title(row)):
            problems.append(Problem(message, row.location))
        elif row.doubt and row.text:
            expander.skipped.append(Problem(message, row.location))
        elif row.text:
            rows.append(_as_row(row))
    draft = expander.declarations.draft(rows)
    problems = [*draft.problems, *problems]
    return attrs.evolve(draft, problems=problems, skipped=expander.skipped, asides=expander.asides)


def _fill_spans(table: list[PrintedRow]) -> None:
    """Repeat the text of each `\\multirow` in the blank cells that it covers."""
    for index, row in enumerate(table):
        for column, span in row.spans.items():
            above = table[max(index + span + 1, 0) : index]
            for other in table[index + 1 : index + span] if span > 0 else reversed(above):
                if "".join(other.cells[column : column + 1]).strip():
                    break
                if other.text:
                    other.cells += [""] * (column + 1 - len(other.cells))
                    other.cells[column] = row.cells[column]


def _without_quotations(
    rows: list[PrintedRow], shape: RuleShape, skipped: list[Problem]
) -> list[PrintedRow]:
    """Leave out the calls that only quote rules, as a paper does in its argument.

    A command quotes if it never gives a rule's number, while other rows of the document do.
    """
    numbered = {row.table for row in rows if shape.has_number(row)}
    kept = []
    for row in rows:
        if numbered and row.table.startswith("\\") and row.table not in numbered:
            reason = f"{row.table} gives no number, so it was taken to quote a rule"
            skipped.append(Problem(reason, row.location))
        else:
            kept.append(row)
    return kept


def _is_title(row: PrintedRow) -> bool:
    filled = [cell for cell in row.cells if cell.strip()]
    return len(filled) == 1 and bool(re.search(r"(?<![\\\w])[A-Z]?[a-z]{3}", filled[0]))


def _as_row(row: PrintedRow) -> Row:
    reason = _ADDED if "†" in row.text else ""
    cells = tuple(" ".join(_DAGGER.sub("", cell).split()) for cell in row.cells)
    return Row(" ".join(cells), row.location, 0, row.group, reason, cells, row.table)
