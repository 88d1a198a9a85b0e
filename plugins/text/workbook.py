"""The cells of an Excel workbook, read with openpyxl."""

import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.etree.ElementTree import iterparse

from hepta_kit import ImportJob, InputError, Location, Problem

_MAX_UNPACKED_BYTES = 256 * 2**20
# A spreadsheet keeps 15 digits of a number, and turns the others into zeros.
_FIRST_INEXACT_NUMBER = 10**15


class SheetRow(NamedTuple):
    """A row's cells as text. Its location names the sheet, and has the row for a line."""

    location: Location
    cells: list[str]
    is_hidden: bool


def read_sheets(job: ImportJob, notes: list[str]) -> list[SheetRow]:
    """Return the rows of every sheet, in order, and add to `notes` what the user may not expect."""
    try:
        from openpyxl import load_workbook
    except ImportError:
        message = "reading a workbook needs openpyxl: install hepta-kit[xlsx], or save it as CSV"
        raise InputError(message, Location(job.file)) from None
    try:
        _require_modest_size(job)
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it drops, which hold no rules.
            warnings.simplefilter("ignore")
            values = load_workbook(io.BytesIO(job.workbook), read_only=True, data_only=True)
            formulas = load_workbook(io.BytesIO(job.workbook), read_only=True)
            rows: list[SheetRow] = []
            for sheet in values.worksheets:
                name = f"{job.file}[{sheet.title}]"
                rows += _read_sheet(sheet, formulas[sheet.title], name, notes)
            return rows
    except InputError:
        raise
    except Exception as error:
        # Damage shows as any of a dozen errors, from zipfile, the XML parser or openpyxl.
        raise InputError(f"is not a readable workbook: {error}", Location(job.file)) from None


def _require_modest_size(job: ImportJob) -> None:
    with zipfile.ZipFile(io.BytesIO(job.workbook)) as archive:
        unpacked_bytes = sum(member.file_size for member in archive.infolist())
    if unpacked_bytes > _MAX_UNPACKED_BYTES:
        message = f"unpacked, it is past the limit of {_MAX_UNPACKED_BYTES // 2**20} MiB"
        raise InputError(message, Location(job.file))


def _read_sheet(values: Any, formulas: Any, name: str, notes: list[str]) -> Iterator[SheetRow]:
    # Some programs record a wrong size for a sheet, which would cut rows off.
    values.reset_dimensions()
    formulas.reset_dimensions()
    is_hidden = values.sheet_state != "visible"
    rows: dict[int, list[str]] = {}
    problems = []
    for number, (row, formula_row) in enumerate(zip(values.rows, formulas.rows, strict=True), 1):
        for cell, formula in zip(row, formula_row, strict=True):
            if cause := _why_no_value(cell, formula):
                problems.append(Problem(cause, Location(name, number)))
        cells = [_as_shown(cell) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows[number] = cells
    if problems and not is_hidden:
        raise InputError(problems)

    width = max(map(len, rows.values()), default=0)
    for cells in rows.values():
        cells += [""] * (width - len(cells))
    merged_ranges, hides_some = _layout(values)
    _fill_merged_cells(rows, merged_ranges)
    if hides_some and not is_hidden:
        notes.append(f"the sheet {values.title!r} has hidden rows or columns, which were read too")
    for number, cells in rows.items():
        yield SheetRow(Location(name, number), cells, is_hidden)


def _why_no_value(cell: Any, formula: Any) -> str:
    if cell.data_type == "e":
        return f"{cell.coordinate} holds the spreadsheet error {cell.value}, so its value is lost"
    if formula.data_type == "f" and cell.value is None and cell.data_type == "n":
        return (
            f"the formula in {formula.coordinate} has no saved value; "
            "open the workbook in a spreadsheet program and save it again"
        )
    return ""


def _layout(sheet: Any) -> tuple[list[str], bool]:
    """Return a sheet's merged ranges, such as `C2:C4`, and whether it hides rows or columns.

    openpyxl tells these only of a sheet that it holds in memory, with an object for each cell of
    a range. One merged column would make a million, so they are read from the sheet's XML.
    """
    merged_ranges = []
    hides_some = False
    with sheet._get_source() as source:  # noqa: SLF001
        for _, element in iterparse(source):
            tag = element.tag.rpartition("}")[2]
            if tag == "mergeCell":
                merged_ranges.append(element.attrib["ref"])
            elif tag in ("row", "col") and element.get("hidden") in ("1", "true"):
                hides_some = True
            element.clear()
    return merged_ranges, hides_some


def _fill_merged_cells(rows: dict[int, list[str]], merged_ranges: list[str]) -> None:
    """Repeat a merged cell's value in each of its rows and, if it is one state, in each column."""
    from openpyxl.worksheet.cell_range import CellRange

    numbers = list(rows)
    for merged in merged_ranges:
        left, top, right, bottom = CellRange(merged).bounds
        value = "".join(rows.get(top, [])[left - 1 : left])
        # A title, even of one letter, or the heading of all the neighbours stays in one column.
        is_state = len(value) == 1 and sum(map(bool, rows[top])) > 1
        beside = value if is_state else ""
        for number in numbers[bisect_left(numbers, top) : bisect_right(numbers, bottom)]:
            cells = rows[number]
            for column in range(left - 1, min(right, len(cells))):
                cells[column] = value if column == left - 1 else beside


def _as_shown(cell: Any) -> str:
    """Return a cell's text. A number keeps the leading zeros that its format shows."""
    value = cell.value
    if value is None:
        return ""
    if not isinstance(value, int | float):
        return str(value)
    if abs(value) >= _FIRST_INEXACT_NUMBER:
        # In this form it is refused wherever states are expected.
        return f"{value:.2E}"
    if value != int(value):
        return str(value)
    is_padded = re.fullmatch("0+", cell.number_format or "")
    return str(int(value)).zfill(len(cell.number_format) if is_padded else 0)
