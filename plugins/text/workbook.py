"""The cells of an Excel workbook, read with openpyxl."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any, NamedTuple

from hepta_kit import ImportJob, InputError, Location

_MAX_UNPACKED_BYTES = 256 * 2**20


class SheetRow(NamedTuple):
    """A row's cells as text. Its location names the sheet, and has the row for a line."""

    location: Location
    cells: list[str]
    is_hidden: bool


def read_sheets(job: ImportJob) -> list[SheetRow]:
    """The rows of every sheet, in order."""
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
                rows += _read_sheet(sheet, formulas[sheet.title], f"{job.file}[{sheet.title}]")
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


def _read_sheet(values: Any, formulas: Any, name: str) -> Iterator[SheetRow]:
    # Some programs record a wrong size for a sheet, which would cut rows off.
    values.reset_dimensions()
    formulas.reset_dimensions()
    rows = []
    for number, (row, formula_row) in enumerate(zip(values.rows, formulas.rows, strict=True), 1):
        where = Location(name, number)
        for cell, formula in zip(row, formula_row, strict=True):
            if formula.data_type == "f" and cell.value is None and cell.data_type == "n":
                raise InputError(
                    f"the formula in {formula.coordinate} has no saved value; "
                    "open the workbook in a spreadsheet program and save it again",
                    where,
                )
        cells = [_as_shown(cell) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append((where, cells))
    width = max((len(cells) for _, cells in rows), default=0)
    for where, cells in rows:
        blanks = [""] * (width - len(cells))
        yield SheetRow(where, cells + blanks, is_hidden=values.sheet_state != "visible")


def _as_shown(cell: Any) -> str:
    """A cell's text. A number keeps the leading zeros that its format shows."""
    value = cell.value
    if value is None:
        return ""
    if type(value) in (int, float) and value == int(value):
        is_padded = re.fullmatch("0+", cell.number_format or "")
        return str(int(value)).zfill(len(cell.number_format) if is_padded else 0)
    return str(value)
