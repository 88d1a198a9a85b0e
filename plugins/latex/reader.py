"""Rule tables in LaTeX source: the rows of tables, and commands whose arguments are a rule.

The source is cut into tokens (`tokenising`), its definitions are read (`definitions`) and followed
or doubted (`expanding`), and its markup is dropped (`markup`). What is left goes to hepta-kit as
rows of cells (`printed_rows`).
"""

import re
from collections.abc import Sequence
from itertools import count, islice
from typing import NamedTuple

import attrs

from hepta_kit import Draft, ImportJob, InputError, Location, Row

from . import markup
from .definitions import Macro
from .expanding import Expander
from .headings import Headings
from .printed_rows import PrintedRow, RuleShape, draft_of
from .tokenising import Kind, Token, TokenStream, doubted, spelled

# A telltale command, or a line that is a table row.
_SIGN_OF_LATEX = re.compile(
    r"\\(documentclass|begin\{|heptarule|tttregle)|^[^&\n]*&.*\\\\ *$", re.MULTILINE
)
_ROW_ENDS = ("\\", "cr", "crcr", "tabularnewline")
# No rule or heading is longer than this, so there is no need to look further ahead.
_MOST_TOKENS_IN_A_CALL = 200
# Far more than a document needs, and few enough for Python's stack.
_DEEPEST_NESTING = 80
_SPAN = re.compile("-?[1-9][0-9]{0,2}")


def recognises(job: ImportJob) -> bool:
    """Say whether a file is LaTeX, by its name or by a command that other formats never have."""
    return job.file.lower().endswith(".tex") or bool(_SIGN_OF_LATEX.search(job.text))


def read(job: ImportJob) -> Draft:
    """Find the rows that the document would print."""
    return _Reader(job).draft()


class _Text(NamedTuple):
    """What some tokens print, and the doubt about it, if there is one."""

    text: str
    doubt: str = ""


@attrs.define
class _Table:
    """A table that is open, and the row that is being read in it.

    The text outside all tables counts as one, since a file may hold nothing but rows. So does an
    argument that is read by itself, which has no name.
    """

    name: str
    doubt: str = ""
    brace_depth: int = 0
    # How many rows and global definitions there were before the table.
    first_row: int = 0
    global_definitions: int = 0
    cells: list[list[tuple[str, Location]]] = attrs.field(factory=lambda: [[]])
    row_doubt: str = ""
    row_spans: dict[int, int] = attrs.field(factory=dict)
    # The blank cells that a \multicolumn owes.
    spanned_columns: int = 0

    def texts(self) -> list[str]:
        texts = ["".join(text for text, _ in cell) for cell in self.cells]
        return texts + [""] * self.spanned_columns


class _Reader:
    """Collects what the tokens print into cells and rows."""

    def __init__(self, job: ImportJob) -> None:
        self._expander = Expander(job)
        self._shape = RuleShape(job.tiling.neighbour_count)
        self._tables = [_Table("text")]
        self._table_numbers = count(1)
        self._rows: list[PrintedRow] = []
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
            self._end_row(Location(""))
            self._tables.pop()
        return draft_of(self._rows, self._other_calls, self._expander, self._shape)

    def _take(self, token: Token) -> None:
        table = self._tables[-1]
        in_table = len(self._tables) > 1
        if token.kind is Kind.TEXT:
            self._print({"$": "", "~": " "}.get(token.text, token.text), token)
        elif token.kind is Kind.COMMAND:
            self._take_command(token)
        elif token.kind in (Kind.OPEN, Kind.CLOSE):
            table.brace_depth += 1 if token.kind is Kind.OPEN else -1
        elif token.kind is Kind.TAB:
            self._doubt_row(token.doubt)
            self._end_cell()
            table.cells += [[] for _ in range(1 + table.spanned_columns)]
            table.spanned_columns = 0
        elif token.kind is Kind.BEGIN and token.text in markup.TABLES and table.name:
            self._begin_table(token)
        elif token.kind is Kind.END and token.text in markup.TABLES and table.name and in_table:
            self._end_table(token)
        elif token.kind in (Kind.BEGIN, Kind.END, Kind.PARAGRAPH) and not in_table:
            self._end_row(token.location)
        elif token.kind in (Kind.SPACE, Kind.PARAGRAPH):
            self._print(" ", token)

    def _print(self, text: str, token: Token, doubt: str = "") -> None:
        table = self._tables[-1]
        doubt = doubt or token.doubt
        # An unknown command in this very cell matters only if the cell is part of a rule, and
        # hepta-kit sees to that.
        if doubt and text.strip() and not (table.name and self._cell_has(f"{doubt} ")):
            self._doubt_row(doubt)
        table.cells[-1].append((text, token.location))

    def _cell_has(self, text: str) -> bool:
        recent = self._tables[-1].cells[-1][-_MOST_TOKENS_IN_A_CALL:]
        return any(piece == text for piece, _ in recent)

    def _doubt_row(self, doubt: str) -> None:
        self._tables[-1].row_doubt = self._tables[-1].row_doubt or doubt

    def _take_command(self, call: Token) -> None:
        if self._take_heading(call):
            return
        if macro := self._expander.macro_for(call):
            self._take_macro(call, macro)
        elif call.text in _ROW_ENDS:
            self._take_row_end(call)
        elif call.text == "halign":
            self._take_halign(call)
        elif call.text in ("multicolumn", "multirow"):
            self._take_span(call)
        elif known := markup.print_command(call.text, self._stream):
            text, unprinted = known
            self._print(text, call)
            for argument in unprinted:
                # A definition takes effect even in \noalign or \phantom.
                hidden = self._text_of(argument, call).text
                self._expander.asides.append(Row(hidden, call.location, reason=f"in \\{call.text}"))
        else:
            self._take_undefined(call)

    def _text_of(self, tokens: Sequence[Token], call: Token, is_trial: bool = False) -> _Text:
        """Return what an argument of `call` prints."""
        if all(token.kind is Kind.TEXT and token.text.isalnum() for token in tokens):
            return _Text(spelled(tokens), next((t.doubt for t in tokens if t.doubt), ""))
        if len(self._tables) > _DEEPEST_NESTING:
            message = f"arguments nest more than {_DEEPEST_NESTING} deep, which is the limit"
            raise InputError(message, call.location)
        self._tables.append(_Table(""))
        for token in self._expander.within(tokens, call.location, is_trial):
            self._take(token)
        argument = self._tables.pop()
        return _Text(" ".join(argument.texts()).strip(), argument.row_doubt)

    # Tables

    def _begin_table(self, begin: Token) -> None:
        arguments = markup.take_arguments(markup.TABLES[begin.text], self._stream)
        doubt = self._doubt_about_columns(
            [token for tokens in arguments for token in tokens], begin
        )
        if len(self._tables) == 1:
            self._end_row(begin.location)
        table = _Table(f"table {next(self._table_numbers)}", doubt, first_row=len(self._rows))
        table.global_definitions = self._expander.global_definitions
        self._tables.append(table)
        self._expander.open_group()

    def _doubt_about_columns(self, columns: list[Token], call: Token) -> str:
        """Doubt columns that add text of their own, as `>{W}c` and `@{0}` do."""
        if key := re.search(r"\b(r|preto|appto|cmd)\s*=", spelled(columns)):
            return f"the key {key[1]} of tabularray"
        # A macro may hold all the columns, and a letter may be one of \newcolumntype.
        if columns and (whole := self._expander.macro_for(columns[0])):
            columns = list(whole.body)
        for name, macro in reversed(self._expander.macros.items()):
            if name.startswith("column ") and name[-1] in spelled(columns):
                columns = [*columns, *macro.body]
        stream = TokenStream(columns)
        while stream:
            token = stream.pop()
            if token.kind is Kind.TEXT and token.text in "><@!":
                doubt = f"the {token.text}{{...}} of a column"
                if re.search(r"\w", self._text_of(doubted(stream.argument(), doubt), call).text):
                    return doubt
        return ""

    def _end_table(self, end: Token) -> None:
        self._end_row(end.location)
        self._expander.close_group()
        table = self._tables.pop()
        rows = self._rows[table.first_row :]
        has_global = self._expander.global_definitions > table.global_definitions
        if has_global and end.text not in markup.TABLES_SET_ONCE:
            table.doubt = f"a global definition inside {end.text}"
        for row in rows:
            row.doubt = row.doubt or table.doubt
        if len(self._tables) > 1 and not any(len(r.cells) > 1 or self._shape.fits(r) for r in rows):
            # A table of one column inside another only breaks the lines of a cell.
            del self._rows[table.first_row :]
            for row in rows:
                self._print(f"{row.cells[0]} ", end, row.doubt)

    def _take_halign(self, call: Token) -> None:
        """Read plain TeX's table like LaTeX's. Its first row only says how to set the others."""
        markup.skip_length(self._stream)
        rows = TokenStream(self._stream.argument())
        template = rows.until([call._replace(text="cr")], call.location)
        adds_text = re.search(r"\w", self._text_of(template, call, is_trial=True).text)
        begin, end = (call._replace(kind=kind) for kind in (Kind.BEGIN, Kind.END))
        doubt = "the template of \\halign" if adds_text else ""
        self._stream.push(doubted([begin, *rows.ahead(), end], doubt))

    def _take_span(self, call: Token) -> None:
        table = self._tables[-1]
        if call.text == "multicolumn":
            size, columns = markup.take_arguments("{{", self._stream)
            self._doubt_row(self._doubt_about_columns(columns, call))
        else:
            size = markup.take_arguments("[{[{[", self._stream)[1]
        span, doubt = self._text_of(size, call)
        self._doubt_row(doubt)
        if not _SPAN.fullmatch(span):
            self._doubt_row(f"\\{call.text}{{{span[:20]}}}")
        elif call.text == "multicolumn":
            table.spanned_columns = max(int(span) - 1, 0)
        else:
            table.row_spans[len(table.cells) - 1] = int(span)

    def _end_cell(self) -> None:
        """End the definitions of a cell, since each cell of a table is a group."""
        if len(self._tables) > 1 and self._tables[-1].name:
            self._expander.close_group()
            self._expander.open_group()

    def _take_row_end(self, call: Token) -> None:
        markup.skip_row_spacing(self._stream)
        table = self._tables[-1]
        if not table.name or (len(self._tables) > 1 and table.brace_depth > 0):
            # Within braces, as in \makecell, it only breaks a line of one cell.
            self._print(" ", call)
        else:
            self._doubt_row(call.doubt)
            self._end_cell()
            self._end_row(call.location)

    def _end_row(self, end: Location) -> None:
        table = self._tables[-1]
        pieces = [piece for cell in table.cells for piece in cell]
        if len(self._tables) == 1 and len(table.cells) == 1:
            self._set_prose_aside(pieces)
        else:
            start = next((where for text, where in pieces if text.strip()), end)
            self._add_row(
                PrintedRow(table.texts(), start, table.name, table.row_doubt, table.row_spans)
            )
        table.cells = [[]]
        table.row_doubt = ""
        table.row_spans = {}
        table.spanned_columns = 0

    def _set_prose_aside(self, pieces: list[tuple[str, Location]]) -> None:
        lines: dict[Location, list[str]] = {}
        for text, where in pieces:
            lines.setdefault(where, []).append(" " if text.startswith("\\") else text)
        for where, texts in lines.items():
            self._expander.asides.append(Row("".join(texts), where, reason="outside any table"))

    def _add_row(self, row: PrintedRow) -> None:
        if row.text:
            row.group = self._headings.group_at(row.location)
        self._rows.append(row)

    # Commands whose arguments are a rule

    def _take_macro(self, call: Token, macro: Macro) -> None:
        arguments = macro.read_arguments(call, self._stream)
        self._doubt_row(call.doubt)
        cells = self._rule_in(arguments if self._may_be_rule_command(macro) else [], call)
        if not cells:
            self._expander.expand(call, macro, arguments)
            return
        printed, doubt = self._text_of(self._expander.body_of(call, macro, arguments), call)
        texts = [cell.text for cell in cells]
        used = [int(t.text[1]) for t in macro.body if re.fullmatch("#[1-9]", t.text)]
        if used != sorted(used):
            texts = [texts[number - 1] for number in used if number <= len(texts)]
        # The command may leave the rule's number out of the print.
        without_number = texts[1:] if "".join(texts[:1]).isdecimal() else texts
        if call.doubt or _prints_only(printed, texts) or _prints_only(printed, without_number):
            self._add_call(call, texts, doubt)
        elif printed:
            self._add_call(call, [printed], doubt)
        else:
            reason = f"not printed by \\{call.text}"
            self._expander.asides.append(Row(" ".join(texts), call.location, reason=reason))

    def _may_be_rule_command(self, macro: Macro) -> bool:
        """Say whether a macro prints its arguments itself, and makes no cells or rows of them."""
        for token in macro.body:
            inner = self._expander.macro_for(token) if token.kind is Kind.COMMAND else None
            ends_row = len(self._tables) > 1 and token.is_command(*_ROW_ENDS)
            if token.kind is Kind.TAB or ends_row or (inner and len(inner.delimiters) >= 3):
                return False
        return True

    def _take_undefined(self, call: Token) -> None:
        """Read a command from a package: as a rule if its arguments look like one, or doubted."""
        arguments, length = _apparent_arguments(call, self._stream)
        if cells := self._rule_in(arguments, call):
            self._stream.take(length)
            doubt = next((cell.doubt for cell in cells if cell.doubt), "")
            self._add_call(call, [cell.text for cell in cells], doubt)
            return
        # Left in the text, the command stops a rule from being read without it.
        self._print(f"\\{call.text} ", call)
        if not markup.is_plain_command(call.text):
            self._expander.doubt_reach_of(call)
            if not self._tables[-1].name:
                self._doubt_row(f"\\{call.text}")

    def _rule_in(self, arguments: Sequence[list[Token]], call: Token) -> list[_Text]:
        """Return what a call's arguments print if they look like a rule, and otherwise nothing."""
        is_short = sum(map(len, arguments)) <= _MOST_TOKENS_IN_A_CALL
        if len(arguments) >= 3 and is_short and not any(map(_makes_cells, arguments)):
            cells = [self._text_of(argument, call, is_trial=True) for argument in arguments]
            if self._shape.fits_arguments([cell.text for cell in cells]):
                return cells
        if not self._is_in_row():
            self._other_calls.append(call)
        return []

    def _is_in_row(self) -> bool:
        return len(self._tables) > 1 or len(self._tables[0].cells) > 1

    def _add_call(self, call: Token, cells: list[str], doubt: str) -> None:
        if self._is_in_row():
            self._print(f" {' '.join(cells)} ", call, doubt)
        else:
            self._add_row(PrintedRow(cells, call.location, f"\\{call.text}", call.doubt or doubt))

    def _take_heading(self, call: Token) -> bool:
        """Note a heading of our own export, or a centred line in Margenstern's papers."""
        if call.text in ("heptagroup", "heptasubgroup"):
            text = self._text_of(self._stream.argument(), call).text
            self._headings.add(text, call.location, is_subtitle=call.text == "heptasubgroup")
            return True
        if call.text == "ligne":
            arguments, _ = _apparent_arguments(call, self._stream)
            tokens = arguments[0] if arguments else []
            is_centred = len(tokens) > 2 and tokens[0].text == tokens[-1].text == "hfill"
            if is_centred and tokens[-1].location == call.location:
                text = self._text_of(tokens, call, is_trial=True).text
                self._headings.add(text, call.location, is_subtitle=tokens[1].is_command("ftt"))
        return False


def _makes_cells(tokens: Sequence[Token]) -> bool:
    return any(token.kind in (Kind.TAB, Kind.BEGIN) for token in tokens)


def _prints_only(printed: str, arguments: Sequence[str]) -> bool:
    """Say whether a command printed these arguments in order, and no state of its own."""
    given = re.findall(r"\w+", " ".join(arguments))
    words = re.findall(r"\w+", printed)
    # The command may add prose, as in "Rule 1: a cell ...".
    kept = [w for w in words if w in given or not re.fullmatch("a|.+[a-z]|[A-Z][a-z].*", w)]
    return "".join(kept) == "".join(given)


def _apparent_arguments(call: Token, stream: TokenStream) -> tuple[list[list[Token]], int]:
    """Return the groups, numbers and letters after a command, and how many tokens they take."""
    arguments: list[list[Token]] = []
    seen = length = 0
    for piece in islice(stream.pieces_ahead(), _MOST_TOKENS_IN_A_CALL):
        first = piece[0]
        seen += len(piece)
        is_bare = first.kind is Kind.TEXT and re.fullmatch(r"\d+|[^\W_]", first.text)
        if first.kind is Kind.OPEN or (is_bare and first.location == call.location):
            arguments.append(piece if is_bare else piece[1:-1])
            length = seen
        elif first.kind is not Kind.SPACE:
            break
    return arguments, length
