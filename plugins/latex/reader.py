"""Rule tables in LaTeX source: the rows of tables, and commands whose arguments are a rule.

The source is cut into tokens (`tokenising`), its macros and conditions are followed (`expanding`),
and its markup is dropped (`markup`). What is left goes to hepta-kit as rows of cells.
"""

import re
from collections.abc import Sequence
from itertools import count, islice

import attrs

from hepta_kit import Draft, ImportJob, Location, Problem, Row

from . import markup
from .expanding import Expander, Macro
from .headings import Headings
from .tokenising import Kind, Token, TokenStream, spelled

# A telltale command, or a line that is a table row.
_SIGN_OF_LATEX = re.compile(
    r"\\(documentclass|begin\{|heptarule|tttregle)|^[^&\n]*&.*\\\\ *$", re.MULTILINE
)
_WORDS_AND_SPACES = (Kind.TEXT, Kind.SPACE)
_ROW_ENDS = ("\\", "cr", "crcr", "tabularnewline")
# Those of our own export, and of Margenstern's papers.
_KNOWN_RULE_COMMANDS = ("heptarule", "tttregle")
# No rule or heading is longer than this, so there is no need to look further ahead.
_MOST_TOKENS_IN_A_CALL = 200
_WIDEST_SPAN = 99
_ADDED = "marked as an addition in the imported table"
_DAGGER = re.compile(r"\^?†|\\textsuperscript †")


def recognises(job: ImportJob) -> bool:
    """Whether a file is LaTeX, by its name or by a command that other formats never have."""
    return job.file.lower().endswith(".tex") or bool(_SIGN_OF_LATEX.search(job.text))


def read(job: ImportJob) -> Draft:
    """The rows that the document would print."""
    return _Reader(job).draft()


@attrs.define
class _Table:
    """A table that is open, and the row that is being read in it.

    The text outside all tables counts as one too, since a file may hold nothing but rows.
    """

    name: str
    brace_depth: int = 0
    cells: list[list[tuple[str, Location]]] = attrs.field(factory=lambda: [[]])
    # The blank cells that a \multicolumn owes.
    spanned_columns: int = 0


class _Reader:
    """Collects what the tokens print into cells and rows."""

    def __init__(self, job: ImportJob) -> None:
        self._expander = Expander(job)
        neighbour_count = job.tiling.neighbour_count
        self._rule_places = neighbour_count + 2
        self._neighbourhood = _neighbourhood_pattern(neighbour_count)
        self._tables = [_Table("text")]
        self._table_numbers = count(1)
        self._rows: list[Row] = []
        self._headings = Headings()
        # Calls that hold no rule. They are mistakes if other calls of the same command do.
        self._other_calls: list[Token] = []

    @property
    def _stream(self) -> TokenStream:
        return self._expander.stream

    def draft(self) -> Draft:
        for token in self._expander:
            self._take(token)
        while self._tables:
            self._end_row()
            self._tables.pop()
        rows = self._without_quotations()
        draft = self._expander.declarations.draft(rows)
        return attrs.evolve(
            draft,
            problems=[*draft.problems, *self._problems(rows)],
            skipped=self._expander.skipped,
            asides=self._expander.asides,
        )

    def _take(self, token: Token) -> None:
        table = self._tables[-1]
        in_table = len(self._tables) > 1
        if token.kind in _WORDS_AND_SPACES:
            self._print(_printed(token), token.location)
        elif token.kind is Kind.COMMAND:
            self._take_command(token)
        elif token.kind is Kind.OPEN:
            table.brace_depth += 1
        elif token.kind is Kind.CLOSE:
            table.brace_depth -= 1
        elif token.kind is Kind.TAB:
            table.cells += [[] for _ in range(1 + table.spanned_columns)]
            table.spanned_columns = 0
        elif token.kind is Kind.BEGIN and token.text in markup.TABLES:
            markup.skip_arguments(markup.TABLES[token.text], self._stream)
            if not in_table:
                self._end_row()
            self._tables.append(_Table(f"table {next(self._table_numbers)}"))
        elif token.kind is Kind.END and token.text in markup.TABLES and in_table:
            self._end_row()
            self._tables.pop()
        elif token.kind in (Kind.BEGIN, Kind.END, Kind.PARAGRAPH) and not in_table:
            self._end_row()
        else:
            self._print(_printed(token), token.location)

    def _print(self, text: str, where: Location) -> None:
        self._tables[-1].cells[-1].append((text, where))

    def _take_command(self, call: Token) -> None:
        if self._take_heading(call):
            return
        macro = self._expander.macro_for(call)
        if macro:
            self._take_macro(call, macro)
        elif call.text in _ROW_ENDS:
            self._take_row_end(call)
        elif call.text == "halign":
            self._skip_template()
        elif call.text == "multicolumn":
            span = spelled(self._stream.argument())
            self._stream.argument()
            if re.fullmatch("[1-9][0-9]*", span):
                self._tables[-1].spanned_columns = min(int(span[:3]), _WIDEST_SPAN) - 1
        else:
            text = markup.print_command(call.text, self._stream)
            if text is None:
                self._take_undefined(call)
            else:
                self._print(text, call.location)

    def _skip_template(self) -> None:
        """The first row of plain TeX's `\\halign` only says how to set the others."""
        self._end_row()
        while self._stream and not self._stream.pop().is_command("cr"):
            pass

    def _take_row_end(self, call: Token) -> None:
        markup.skip_row_spacing(self._stream)
        if len(self._tables) > 1 and self._tables[-1].brace_depth > 0:
            # Within braces, as in \makecell, it only breaks a line of one cell.
            self._print(" ", call.location)
        else:
            self._end_row()

    def _end_row(self) -> None:
        table = self._tables[-1]
        pieces = [piece for cell in table.cells for piece in cell]
        start = next((where for text, where in pieces if text.strip()), None)
        if start and len(self._tables) == 1 and len(table.cells) == 1:
            self._set_prose_aside(pieces)
        elif start:
            cells = ["".join(text for text, _ in cell) for cell in table.cells]
            self._add_row(cells + [""] * table.spanned_columns, start, table.name)
        table.cells = [[]]
        table.spanned_columns = 0

    def _set_prose_aside(self, pieces: list[tuple[str, Location]]) -> None:
        lines: dict[Location, list[str]] = {}
        for text, where in pieces:
            lines.setdefault(where, []).append(" " if text.startswith("\\") else text)
        for where, texts in lines.items():
            self._expander.asides.append(Row("".join(texts), where, reason="outside any table"))

    def _add_row(self, cells: Sequence[str], where: Location, table: str) -> None:
        reason = _ADDED if any("†" in cell for cell in cells) else ""
        cleaned = tuple(" ".join(_DAGGER.sub("", cell).split()) for cell in cells)
        group = self._headings.group_at(where)
        self._rows.append(Row(" ".join(cleaned), where, 0, group, reason, cleaned, table))

    # Commands whose arguments are a rule

    def _take_macro(self, call: Token, macro: Macro) -> None:
        arguments = macro.read_arguments(self._stream)
        if self._may_be_rule_command(macro, arguments):
            used = macro.parameters_used()
            # A command may print its arguments in another order than it takes them.
            in_order = used == sorted(used) or call.text in _KNOWN_RULE_COMMANDS
            printed = arguments if in_order else [arguments[index] for index in used]
            if self._take_rule_call(call, printed):
                return
        self._expander.expand(call, macro, arguments)

    def _may_be_rule_command(self, macro: Macro, arguments: list[list[Token]]) -> bool:
        """A macro that makes cells, or hands its arguments on, is expanded instead."""
        if len(arguments) < 3 or sum(map(len, arguments)) > _MOST_TOKENS_IN_A_CALL:
            return False
        for token in macro.body:
            inner = self._expander.macros.get(token.text) if token.kind is Kind.COMMAND else None
            if token.kind is Kind.TAB or (inner and len(inner.delimiters) >= 3):
                return False
        return True

    def _take_undefined(self, call: Token) -> None:
        """The definition may be in a package, so the arguments are told by their looks."""
        arguments, length = _apparent_arguments(call, self._stream)
        if self._take_rule_call(call, arguments):
            self._stream.drop(length)
        else:
            # Left in the text, the command stops a rule from being read without it.
            self._print(f"\\{call.text} ", call.location)

    def _take_rule_call(self, call: Token, arguments: Sequence[list[Token]]) -> bool:
        """Take a call as a row if its arguments look like a rule, and say whether they did."""
        cells = [self._text_of(argument) for argument in arguments] if len(arguments) > 2 else []
        short = [cell for cell in cells if 0 < len(cell) <= 2]
        has_neighbourhood = any(
            self._neighbourhood.fullmatch(cell.replace(" ", "")) for cell in cells
        )
        looks_like_rule = len(short) >= self._rule_places or (has_neighbourhood and len(short) >= 2)
        table = self._tables[-1]
        in_row = len(self._tables) > 1 or len(table.cells) > 1
        if looks_like_rule and in_row:
            self._print(f" {' '.join(cells)} ", call.location)
        elif looks_like_rule:
            self._add_row(cells, call.location, f"\\{call.text}")
        elif not in_row:
            self._other_calls.append(call)
        return looks_like_rule

    def _text_of(self, tokens: list[Token]) -> str:
        """What an argument prints."""
        if len(tokens) == 1 and tokens[0].kind is Kind.TEXT:
            return tokens[0].text
        outer_stream = self._stream
        self._expander.stream = TokenStream(tokens)
        pieces = []
        for token in self._expander:
            macro = self._expander.macro_for(token) if token.kind is Kind.COMMAND else None
            if macro:
                self._expander.expand(token, macro, macro.read_arguments(self._stream))
            elif token.kind is Kind.COMMAND:
                text = markup.print_command(token.text, self._stream)
                pieces.append(f"\\{token.text} " if text is None else text)
            else:
                pieces.append(_printed(token))
        self._expander.stream = outer_stream
        return "".join(pieces).strip()

    def _without_quotations(self) -> list[Row]:
        """The rows, less the calls that only quote rules, as a paper does in its argument.

        A command quotes if it never gives a rule's number, while other rows of the document do.
        """
        numbered = {row.table for row in self._rows if self._is_numbered_rule(row)}
        rows = []
        for row in self._rows:
            if numbered and row.table.startswith("\\") and row.table not in numbered:
                reason = f"{row.table} gives no number, so it was taken to quote a rule"
                self._expander.skipped.append(Problem(reason, row.location))
            else:
                rows.append(row)
        return rows

    def _problems(self, rows: list[Row]) -> list[Problem]:
        commands = {row.table[1:] for row in rows if row.table.startswith("\\")}
        problems = [
            Problem(f"\\{call.text} needs a state, {{neighbours}} and a next state", call.location)
            for call in self._other_calls
            if call.text in commands or call.text in _KNOWN_RULE_COMMANDS
        ]
        for row in rows:
            if row.location in self._expander.uncertain_lines and self._has_states(row):
                message = "whether this row is printed depends on a condition that only TeX knows"
                problems.append(Problem(message, row.location))
        return problems

    def _has_states(self, row: Row) -> bool:
        words = re.findall(r"\w+", row.text)
        return len(words) >= self._rule_places or any(map(self._neighbourhood.fullmatch, words))

    def _is_numbered_rule(self, row: Row) -> bool:
        words = re.findall(r"\w+", row.text)
        has_spare_word = 3 < len(words) != self._rule_places
        return has_spare_word and words[0].isdecimal() and self._has_states(row)

    # Headings

    def _take_heading(self, call: Token) -> bool:
        """Note a heading of our own export, or a centred line in Margenstern's papers."""
        if call.text in ("heptagroup", "heptasubgroup"):
            text = self._text_of(self._stream.argument())
            self._headings.add(text, call.location, is_subtitle=call.text == "heptasubgroup")
            return True
        if call.text == "ligne":
            arguments, _ = _apparent_arguments(call, self._stream)
            tokens = arguments[0] if arguments else []
            is_centred = len(tokens) > 2 and tokens[0].text == tokens[-1].text == "hfill"
            if is_centred and tokens[-1].location == call.location:
                is_subtitle = tokens[1].is_command("ftt")
                self._headings.add(self._text_of(tokens), call.location, is_subtitle)
        return False


def _printed(token: Token) -> str:
    if token.kind is Kind.TEXT:
        return "" if token.text == "$" else token.text
    return " " if token.kind in (Kind.SPACE, Kind.PARAGRAPH) else ""


def _neighbourhood_pattern(count: int) -> re.Pattern[str]:
    """Loose enough for a neighbourhood with a letter too few or too many."""
    shortest = min(count, 5)
    capitals = rf"[A-Z0-9*?\[\]]{{{shortest},}}"
    return re.compile(rf"{capitals}|\w{{{count}}}|(?:[A-Za-z]\w){{{count}}}|\{{.*=.*\}}")


def _apparent_arguments(call: Token, stream: TokenStream) -> tuple[list[list[Token]], int]:
    """The groups, numbers and single letters after a command, and how many tokens they take."""
    arguments: list[list[Token]] = []
    group: list[Token] = []
    depth = 0
    length = 0
    for position, token in enumerate(islice(stream.ahead(), _MOST_TOKENS_IN_A_CALL), start=1):
        if token.kind in (Kind.TAB, Kind.BEGIN, Kind.END):
            break
        if depth or token.kind is Kind.OPEN:
            group.append(token)
            if token.kind in (Kind.OPEN, Kind.CLOSE):
                depth += 1 if token.kind is Kind.OPEN else -1
            if depth == 0:
                arguments.append(group[1:-1])
                group = []
                length = position
        elif _is_bare_argument(token, call):
            arguments.append([token])
            length = position
        elif token.kind is not Kind.SPACE:
            break
    return arguments, length


def _is_bare_argument(token: Token, call: Token) -> bool:
    if token.kind is not Kind.TEXT or token.location != call.location:
        return False
    return token.text.isdecimal() or (len(token.text) == 1 and token.text.isalpha())
