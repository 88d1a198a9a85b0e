"""Finding the rules in table rows. Each row is a header, a rule, skipped, or a problem."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

import attrs

from hepta_kit.errors import InputError, Location, Problem, shorten
from hepta_kit.formats.importing import columns as headers
from hepta_kit.formats.importing.columns import IGNORED, NUMBER, Columns
from hepta_kit.formats.importing.fields import TypedRule, read_by_columns
from hepta_kit.formats.importing.headerless import lacks_only_next_state, read_by_shape
from hepta_kit.formats.importing.life_like import is_life_like, parse_life_like
from hepta_kit.formats.importing.words import (
    WORD,
    check_converted_cell,
    check_error_cell,
    holds_rule,
    is_bare_rule,
    is_neighbourhood,
    is_prose,
    resembles_rule,
)
from hepta_kit.hooks.draft import Draft, Row
from hepta_kit.model.rules.spelling import terms_of_a_rule
from hepta_kit.model.rules.table import OnMissing

_WHOLE_NUMBER = re.compile(r"[#(]?([0-9]{1,9})[.):]?")
_DECIMAL_ZEROS = re.compile(r"([0-9]+)[.,]0{1,2}")
_USUAL_ROLES = (NUMBER, headers.STATE, headers.NEIGHBOURS, headers.NEXT)
_PLAIN_ROW = re.compile(r"([0-9]{1,9})\s([A-Z])\s([A-Z]+)\s([A-Z])")
_ASK_FOR_COLUMNS = "name the columns with --columns, as in --columns number,state,neighbours,next"


@attrs.define
class _Findings:
    """What has been made of a file's rows so far."""

    rows: list[Row] = attrs.field(factory=list)
    problems: list[Problem] = attrs.field(factory=list)
    skipped: list[Problem] = attrs.field(factory=list)
    notes: list[str] = attrs.field(factory=list)
    latest_header: Columns | None = None


def read_tables(draft: Draft, given: Columns | None, neighbour_count: int) -> Draft:
    """Return the draft with its table rows turned into rules.

    `given` columns overrule any header.
    """
    found = _Findings([], list(draft.problems), list(draft.skipped), list(draft.notes))
    for aside in draft.asides:
        if holds_rule(aside.text, neighbour_count):
            reason = f"looks like a rule, but is {aside.reason}"
            found.skipped.append(Problem(reason, aside.location))

    tables: dict[str, list[Row]] = defaultdict(list)
    for row in draft.rows:
        if row.cells:
            tables[row.table].append(row)
    if given and draft.rows and not tables:
        raise InputError("--columns is for tables, and this format fixes the order of a rule")
    readers = {
        name: _TableReader(tables[name], draft, given, found, neighbour_count)
        for name in _of_rules(tables, neighbour_count)
    }

    for row in draft.rows:
        if not row.cells:
            found.rows.append(row)
        elif row.table in readers:
            readers[row.table].take(row)
        elif any(row.cells):
            found.skipped.append(Problem("in a table that holds no rule", row.location))
    return attrs.evolve(
        draft,
        rows=found.rows,
        problems=found.problems,
        skipped=found.skipped,
        notes=list(dict.fromkeys(found.notes)),
        asides=(),
    )


def _of_rules(tables: dict[str, list[Row]], neighbour_count: int) -> list[str]:
    """Return the tables that are meant to hold rules. A paper or a workbook has others too."""
    names = [
        name
        for name, rows in tables.items()
        if any(_shows_a_rule_table(row, neighbour_count) for row in rows)
    ]
    return names or list(tables)


def _shows_a_rule_table(row: Row, neighbour_count: int) -> bool:
    line = " ".join(row.cells)
    words = WORD.findall(line)
    if holds_rule(line, neighbour_count) or any(
        word.isalpha() and is_neighbourhood(word, neighbour_count) for word in words
    ):
        return True
    try:
        return headers.NEXT in headers.read_header(row.cells, neighbour_count).roles
    except InputError:
        return False


class _TableReader:
    """Reads the rows of one table in order, remembering the header that holds for them."""

    def __init__(
        self,
        rows: list[Row],
        draft: Draft,
        given: Columns | None,
        found: _Findings,
        neighbour_count: int,
    ) -> None:
        self._neighbour_count = neighbour_count
        self._places = terms_of_a_rule(neighbour_count)
        self._rows = rows
        self._draft = draft
        self._given = given
        self._found = found
        self._columns = given
        self._has_rules = False
        self._index_columns = 0
        self._names_just_above: Sequence[str] = ()
        # A header that is not understood is a problem only once a rule stands under it.
        self._unclear_header: Problem | None = None
        self._numbers_before_digits: set[str] = set()
        self._digits_have_numbers: bool | None = None

    def take(self, row: Row) -> None:
        """Account for the next row."""
        if self._take_plain_line(row):
            return
        cells = [_without_decimal_zeros(cell.strip()) for cell in row.cells]
        line = " ".join(cells).strip()
        # Telling what else a row might be takes five times as long as reading it.
        is_among_rules = self._has_rules and not self._names_just_above
        is_surely_a_rule = is_among_rules and is_bare_rule(line, self._neighbour_count)
        try:
            self._require_no_error_cell(cells)
            if not is_surely_a_rule and self._take_other_row(row, cells, line):
                return
            self._names_just_above = ()
            self._take_rules(row, cells)
        except InputError as error:
            self._found.problems += error.at(row.location).problems
        self._has_rules = True

    def _require_no_error_cell(self, cells: list[str]) -> None:
        """Refuse a spreadsheet's `#REF!` before it can be taken for a title or a remark."""
        roles = self._columns.roles if self._columns else ()
        for index, cell in enumerate(cells):
            if cell.startswith(("#", "Err:")) and roles[index : index + 1] != (IGNORED,):
                check_error_cell(cell)

    def _take_other_row(self, row: Row, cells: list[str], line: str) -> bool:
        """Take a blank row, a Life-like rule, a header or a title, and say whether it was one."""
        if not re.search(r"[^\W_]|[*?].*=", line):
            if re.search(r"\.\.\.|[…⋮]", line):
                self._skip(row, "dots, which stand for rules that are not there")
            return True
        if self._take_life_like(row, line) or self._take_header(row, cells):
            return True
        if self._is_title(cells, line):
            self._take_title(row, cells)
            return True
        return False

    def _skip(self, row: Row, reason: str) -> None:
        self._found.skipped.append(Problem(reason, row.location))

    def _take_plain_line(self, row: Row) -> bool:
        """Read the commonest row, `152 Y WWWBWWY B`, by a short cut, and say whether it was one."""
        if not self._has_rules or self._unclear_header or self._index_columns:
            return False
        if self._columns and self._columns.roles != _USUAL_ROLES:
            return False
        if self._found.latest_header not in (None, self._columns):
            return False
        # Digits for states need the closer look that the long way gives them.
        plain = _PLAIN_ROW.fullmatch("\t".join(row.cells))
        if plain is None or len(row.cells) not in (1, len(_USUAL_ROLES)):
            return False
        if len(plain[3]) != self._neighbour_count:
            return False
        number, *parts = plain.groups()
        self._add(row, TypedRule(" ".join(parts), number))
        return True

    def _take_life_like(self, row: Row, line: str) -> bool:
        if self._columns or not is_life_like(line):
            return False
        has_letters = re.search("[A-Za-z]", line)
        if not has_letters and self._has_another_rule(row):
            # Above other rules, 3/4/25 is a date.
            return False
        # The commas of `B12,/S3` mean something, though they were taken to separate cells.
        typed = row.text if is_life_like(row.text) else line
        self._add(row, TypedRule(str(parse_life_like(typed, self._neighbour_count))))
        return True

    def _has_another_rule(self, row: Row) -> bool:
        others = (" ".join(other.cells) for other in self._rows if other is not row)
        return any(holds_rule(line, self._neighbour_count) or is_life_like(line) for line in others)

    def _take_header(self, row: Row, cells: list[str]) -> bool:
        """Let the row decide the columns if it is a header, and say whether it was."""
        if any(
            is_neighbourhood(cell, self._neighbour_count)
            and not is_prose(cell, self._neighbour_count)
            and cell.isalnum()
            for cell in cells
        ):
            return False
        names = cells if len(cells) > 1 else headers.split_names(cells[0])
        if not self._has_rules and self._take_column_numbers(row, cells):
            return True
        candidates = [names] if headers.is_header(names, self._neighbour_count) else []
        if self._names_just_above and any(names):
            stacked = headers.stack_names(self._names_just_above, names)
            if candidates or not headers.unknown_names(names):
                candidates.append(stacked)
        if not candidates:
            return False
        if self._given:
            if holds_rule(" ".join(cells), self._neighbour_count) and not headers.is_header(
                names, self._neighbour_count
            ):
                return False
            self._names_just_above = names
            return True
        return self._adopt_header(row, names, candidates)

    def _adopt_header(self, row: Row, names: list[str], candidates: list[list[str]]) -> bool:
        causes = []
        for candidate in candidates:
            try:
                self._columns = headers.read_header(candidate, self._neighbour_count)
            except InputError as error:
                causes.append(str(error))
                continue
            self._found.latest_header = self._columns
            self._unclear_header = None
            self._names_just_above = candidate
            for name in headers.unknown_names(candidate):
                self._found.notes.append(f"ignored the column {shorten(name)!r}")
            return True
        if not headers.is_header(names, self._neighbour_count):
            return False
        self._doubt_header(row, names, causes[0])
        return True

    def _doubt_header(self, row: Row, names: Sequence[str], cause: str) -> None:
        strangers = headers.unknown_names(names)
        if strangers:
            cause += f" (unknown: {shorten(', '.join(strangers))})"
        message = f"this header is not understood: {cause}; {_ASK_FOR_COLUMNS}"
        self._unclear_header = Problem(message, row.location)
        self._names_just_above = names

    def _take_column_numbers(self, row: Row, cells: list[str]) -> bool:
        """Take a header such as `0,1,2,3`, which leaves the columns in the usual order."""
        labels = [cell for cell in cells if cell] if len(cells) > 1 else cells[0].split()
        if self._names_just_above or not headers.counts_columns(labels):
            return False
        if len(labels) == self._places and cells[0] and self._are_states(row, labels):
            return False
        # pandas leaves the header of its index column blank.
        self._index_columns = 0 if cells[0] else 1
        self._skip(row, "taken for a header that numbers the columns")
        return True

    def _are_states(self, row: Row, labels: Sequence[str]) -> bool:
        """Say whether most of a row's cells are declared as states, or used in other rows."""
        if self._draft.states:
            return all(label in self._draft.states for label in labels)
        strangers = set(labels)
        for other in self._rows:
            if other is not row:
                strangers.difference_update(WORD.findall(" ".join(other.cells))[-self._places :])
            if len(strangers) < len(labels) / 3:
                return True
        return len(self._rows) == 1

    def _is_title(self, cells: list[str], line: str) -> bool:
        filled = [cell for cell in cells if cell]
        if self._has_rules or self._columns is not self._given:
            # Among the rules, only a lone remark is passed over. The rest are damaged rules.
            is_numbered = re.match(r"[0-9]+\b", line)
            return len(filled) == 1 and is_prose(line, self._neighbour_count) and not is_numbered
        if len(filled) > 1 and filled[0].isdecimal():
            return False
        if re.fullmatch("[0-9.E+]+", line) and "".join(self._last_rule).strip().isdecimal():
            # Where each rule is one word of digits, this is one that was taken for a number.
            return False
        return not resembles_rule(line, self._neighbour_count)

    def _take_title(self, row: Row, cells: list[str]) -> None:
        names = [cell for cell in cells if cell]
        is_first = not self._has_rules and self._columns is None
        if is_first and self._could_name_columns(cells):
            names = names if len(cells) > 1 else cells[0].split()
            self._doubt_header(row, names, "it does not name a state, neighbours and a next state")
        elif re.fullmatch(r"\\[A-Za-z]+", names[0]):
            self._skip(row, f"the command {names[0]} is not defined here")
        else:
            self._skip(row, "taken for a title")

    def _could_name_columns(self, cells: list[str]) -> bool:
        """Say whether a row above the rules lines up with them, as a header would."""
        if len(cells) > 1:
            width = sum(1 for cell in self._last_rule if cell.strip())
            return width > 1 and sum(1 for cell in cells if cell) >= min(width, 3)
        words = cells[0].split()
        is_aligned = len(re.split(r"\s{2,}", cells[0])) == len(words)
        is_half_known = len(headers.unknown_names(words)) <= len(words) / 2
        width = len(WORD.findall(" ".join(self._last_rule)))
        return len(words) == width > 1 and (is_aligned or is_half_known)

    @cached_property
    def _last_rule(self) -> Sequence[str]:
        """The cells of the last row that looks like a rule."""
        rows = (row.cells for row in reversed(self._rows))
        return next(
            (cells for cells in rows if resembles_rule(" ".join(cells), self._neighbour_count)), ()
        )

    def _take_rules(self, row: Row, cells: list[str]) -> None:
        if not self._has_rules and self._is_row_of_labels(row, cells):
            if self._given:
                self._skip(row, "taken for a header")
                return
            self._doubt_header(row, (), "its cells are not states that the other rows use")
        if self._unclear_header:
            if self._unclear_header not in self._found.problems:
                self._found.problems.append(self._unclear_header)
            return
        if self._columns is None:
            rules = self._read_without_header(row, cells[self._index_columns :])
        elif len(cells) == 1:
            rules = _read_line_under_header(cells[0], self._columns, self._neighbour_count)
        else:
            rules = read_by_columns(cells, self._columns, self._neighbour_count)
            roles = zip(self._columns.roles, cells, strict=False)
            remarks = " ".join(cell for role, cell in roles if role == IGNORED)
            if holds_rule(remarks, self._neighbour_count):
                self._skip(row, "a column that is not read seems to hold a rule")
            elif not rules:
                self._skip(row, "only a remark")
        for rule in rules:
            self._add(row, rule)

    def _is_row_of_labels(self, row: Row, cells: list[str]) -> bool:
        """Tell whether a row shaped like a rule, such as `a,b,c,d,e,f,g,h,i`, is a header."""
        labels = WORD.findall(" ".join(cells))
        if len(set(labels)) < max(len(labels), self._places) or self._columns is not self._given:
            return False
        # Rules side by side are all different too, but each has a word as long as a neighbourhood.
        if any(is_neighbourhood(label, self._neighbour_count) for label in labels):
            return False
        return not self._are_states(row, labels[-self._places :])

    def _read_without_header(self, row: Row, cells: list[str]) -> list[TypedRule]:
        earlier = self._found.latest_header
        if earlier and not earlier.in_usual_order and len(earlier.roles) == len(cells):
            raise InputError(
                "this table has no header, and may continue one whose columns are in an unusual "
                f"order; repeat the header, or {_ASK_FOR_COLUMNS}"
            )
        if len(cells) > 1:
            cells = self._without_remarks(cells)
        for cell in cells:
            check_converted_cell(cell)
        line = ",".join(cells)
        if len(cells) > 1 and not cells[-1] and lacks_only_next_state(line, self._neighbour_count):
            return [TypedRule(line, is_unfinished=True)]
        rules = read_by_shape(line, self._neighbour_count)
        for rule in rules:
            if rule.text[0].isdecimal():
                self._check_digits(rule, cells)
        return rules

    def _without_remarks(self, cells: list[str]) -> list[str]:
        remarks = [
            index for index, cell in enumerate(cells) if _is_remark(cell, self._neighbour_count)
        ]
        kept = [cell for index, cell in enumerate(cells) if index not in remarks]
        between_others = [
            index for index in remarks if any(cells[:index]) and any(cells[index + 1 :])
        ]
        if not remarks or between_others or not holds_rule(" ".join(kept), self._neighbour_count):
            return cells
        self._found.notes += [f"took column {index + 1} for remarks" for index in remarks]
        return kept

    def _check_digits(self, rule: TypedRule, cells: list[str]) -> None:
        """Refuse a row of digits in which a rule's number may have been taken for a state."""
        if ",," in rule.text:
            raise InputError("a cell of this rule is empty")
        if len(cells) > 1 and cells[0]:
            if self._digits_have_numbers is None:
                self._digits_have_numbers = bool(rule.number)
            if self._digits_have_numbers != bool(rule.number):
                raise InputError("this row and the first differ by a column, so one is damaged")
        if len(rule.number) == 1 and len(WORD.findall(rule.text)) == self._places:
            if rule.number in self._numbers_before_digits:
                raise InputError(
                    f"this row has {self._places + 1} digits, and a rule has {self._places}; "
                    f"the extra one repeats, so it is not the rule's number; {_ASK_FOR_COLUMNS}"
                )
            self._numbers_before_digits.add(rule.number)

    def _add(self, row: Row, rule: TypedRule) -> None:
        if rule.is_unfinished:
            if self._draft.on_missing is OnMissing.KEEP:
                # Here a rule that is left out would not be missed: the cell would keep its state.
                raise InputError("this rule has no next state")
            self._skip(row, "the rule has no next state")
            return
        number = _WHOLE_NUMBER.fullmatch(rule.number)
        value = int(number[1]) if number else 0
        if rule.number and not value:
            self._found.notes.append(
                f"line {row.location.line}: {shorten(rule.number)!r} is not a whole number "
                "from 1 up, so that rule gets the next free number"
            )
        location = _locate(rule.text, row)
        self._found.rows.append(Row(rule.text, location, value, row.group, row.reason))


def _without_decimal_zeros(cell: str) -> str:
    """Turn a spreadsheet's 1.0 back into 1."""
    padded = _DECIMAL_ZEROS.fullmatch(cell)
    return padded[1] if padded else cell


def _is_remark(cell: str, neighbour_count: int) -> bool:
    """Say whether a cell holds prose. Capitals alone are more likely to be states."""
    return len(cell) > 2 and not cell.isupper() and is_prose(cell, neighbour_count)


def _read_line_under_header(line: str, columns: Columns, neighbour_count: int) -> list[TypedRule]:
    """Return the rules of a line that has only spaces or punctuation between its columns."""
    if columns.in_usual_order and IGNORED not in columns.roles:
        rules = read_by_shape(line, neighbour_count)
        if NUMBER in columns.roles and not rules[0].number and rules[0].text[0].isdecimal():
            raise InputError("this row has fewer columns than its header")
        return rules
    fields = line.split() if headers.RULE in columns.roles else WORD.findall(line)
    if columns.roles[-1] == IGNORED:
        fields = fields[: len(columns.roles)]
    return read_by_columns(fields, columns, neighbour_count)


def _locate(text: str, row: Row) -> Location:
    """Return where a rule would start on its line, so that an error points at its neighbours."""
    where = row.location
    if where.column is None:
        return where
    start = row.text.find(text)
    if start < 0:
        longest = max(WORD.findall(text), key=len, default="")
        start = row.text.find(longest) - text.find(longest)
    if start < 0:
        return Location(where.file, where.line)
    return Location(where.file, where.line, where.column + start)
