"""Rule lists as people type them and spreadsheets save them.

This module splits a file into rows of cells, and sets comments and settings apart. hepta-kit
itself then finds the header and the rules.
"""

import csv
import re
from collections.abc import Iterator, Sequence

import attrs

from hepta_kit import Declarations, Draft, ImportJob, InputError, Location, Row

from .workbook import read_sheets

_SEPARATORS = "\t;,|"
_SEPARATOR_HINT = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
_QUOTED_OR_BRACKETED = re.compile(r'"[^"]*"|\{[^{}]*\}|\[[^\][]*\]')
_LINES_TO_SAMPLE = 1000

# A spreadsheet's #N/A or #REF! in the first column must not turn its row into a comment.
_MARK = r"(?:#(?!N/A|NV\b|[¡¿]?[A-Z/0_]+[!?])|%|//)"
_COMMENT_LINE = re.compile(rf"\s*{_MARK}")
_COMMENT_AFTER_TEXT = re.compile(rf"\s{_MARK}")
# In a cell, a mark starts a comment only after a next state. "see #3" is a remark.
_COMMENT_AFTER_RULE = re.compile(rf"\s*(?:\S|\S+:\S)(?=\s+{_MARK})")
# "#" also heads a column of numbers.
_NUMBER_HEADER = re.compile(rf"\s*#\s*[{_SEPARATORS}]\s*[^\s{_SEPARATORS}]")
# NumPy writes its header as a comment.
_COMMENTED_HEADER = re.compile(
    rf"(?=.*\b(?:next|new)\b)(?=.*\b(?:neighbou?r|n1))(?:[\w ]{{1,20}}[{_SEPARATORS}]){{2,}}[\w ]+"
    r"|(?:(?:number|no|state|self|cent(?:re|er)|neighbou?rs|n[0-9]|next)\b\s*){3,}",
    re.IGNORECASE,
)


def read(job: ImportJob) -> Draft:
    """Return the rows of a plain list, a CSV file or an Excel workbook."""
    reader = _Reader()
    notes: list[str] = []
    if job.workbook:
        for where, cells, is_hidden in read_sheets(job, notes):
            if is_hidden:
                reader.set_aside(" ".join(cells), where, "on a hidden sheet")
            else:
                reader.take_cells(cells, " ".join(cells), where)
    else:
        reader.take_text(job)
    return attrs.evolve(reader.declarations.draft(reader.rows), asides=reader.asides, notes=notes)


@attrs.define
class _Reader:
    """Sorts lines into rows, settings and comments."""

    declarations: Declarations = attrs.field(factory=Declarations)
    rows: list[Row] = attrs.field(factory=list)
    asides: list[Row] = attrs.field(factory=list)

    def take_text(self, job: ImportJob) -> None:
        lines = job.text.split("\n")
        hint = _SEPARATOR_HINT.fullmatch(lines[0])
        if hint:
            lines[0] = ""
        separator = hint[1] if hint else _guess_separator(lines)
        numbered_lines = enumerate(lines, start=1)
        for number, line in numbered_lines:
            where = Location(job.file, number, 1)
            if _COMMENT_LINE.match(line) and not _NUMBER_HEADER.match(line):
                self._take_comment_line(line, where, separator)
            elif separator and (separator in line or line.startswith('"')):
                cells = _read_record(line, numbered_lines, separator, where)
                self.take_cells(cells, line, where)
            else:
                self.take_cells([line], line, where)

    def take_cells(self, cells: Sequence[str], line: str, where: Location) -> None:
        text = " ".join(cells)
        if not text.strip():
            return
        heads_numbers = cells[0].strip() == "#" and len(text.split()) > 1
        if _COMMENT_LINE.match(cells[0]) and not heads_numbers:
            self._take_comment(text, where)
            return
        cells = self._without_comment(cells, where)
        if self.declarations.take(" ".join(cells), where):
            return
        cells = [cell if not self._take_settings(cell, where) else "" for cell in cells]
        self.rows.append(Row(line, where, cells=tuple(cells), table=where.file))

    def set_aside(self, text: str, where: Location, reason: str) -> None:
        self.asides.append(Row(text, where, reason=reason))

    def _take_comment_line(self, line: str, where: Location, separator: str) -> None:
        comment = _COMMENT_LINE.sub("", line, count=1).strip()
        if not self.rows and _COMMENTED_HEADER.fullmatch(comment):
            cells = comment.split(separator) if separator else [comment]
            self.rows.append(Row(line, where, cells=tuple(cells), table=where.file))
        else:
            self._take_comment(line, where)

    def _take_comment(self, text: str, where: Location) -> None:
        comment = _COMMENT_LINE.sub("", text, count=1)
        if not self.declarations.take(comment, where):
            self.set_aside(comment, where, "in a comment")

    def _without_comment(self, cells: Sequence[str], where: Location) -> Sequence[str]:
        for index, cell in enumerate(cells):
            if len(cells) == 1:
                mark = _COMMENT_AFTER_TEXT.search(cell)
                end = mark.start() if mark else None
            else:
                rule = _COMMENT_AFTER_RULE.match(cell)
                end = rule.end() if rule else None
            if end is not None:
                self._take_comment(" ".join([cell[end:], *cells[index + 1 :]]), where)
                return [*cells[:index], cell[:end]]
        return cells

    def _take_settings(self, cell: str, where: Location) -> bool:
        """Take the cell in which our CSV export lists its settings, and say whether it was."""
        if not cell.lower().startswith("states:") or ";" not in cell:
            return False
        taken = [self.declarations.take(setting, where) for setting in cell.split(";")]
        return all(taken)


def _guess_separator(lines: list[str]) -> str:
    """Return the separator that most lines have, or none if the file is a plain list.

    `csv.Sniffer` is misled by titles and comments, and may choose a state's letter.
    """
    content = [line for line in lines if line.strip() and not _COMMENT_LINE.match(line)]
    # Joined first, as a quoted cell may run over several lines.
    sample = _QUOTED_OR_BRACKETED.sub("x", "\n".join(content[:_LINES_TO_SAMPLE])).split("\n")
    best = max(_SEPARATORS, key=lambda separator: sum(separator in line for line in sample))
    counts = [line.count(best) for line in sample]
    is_in_most_lines = sum(count > 0 for count in counts) > len(sample) / 2
    makes_a_table = sum(count > 1 for count in counts) > 1
    return best if is_in_most_lines or makes_a_table else ""


def _read_record(
    line: str, later_lines: Iterator[tuple[int, str]], separator: str, where: Location
) -> list[str]:
    """Return the cells of the CSV record that starts on `line`.

    A quoted cell may run over later lines.
    """

    def lines() -> Iterator[str]:
        yield line + "\n"
        for _, later_line in later_lines:
            yield later_line + "\n"
        raise InputError("a quotation mark on this line is never closed", where)

    try:
        return next(csv.reader(lines(), delimiter=separator, skipinitialspace=separator != " "))
    except (csv.Error, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"this line is not valid CSV: {error}", where) from None
