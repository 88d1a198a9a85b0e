"""What spreadsheets do to a table is either undone or refused."""

from datetime import date

import openpyxl
import pytest

import hepta_kit as hk
from support import write

HEADER = ["state", "neighbours", "next"]


def workbook(rows, merged=(), hidden_row=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    if hidden_row:
        book.active.row_dimensions[hidden_row].hidden = True
    book.save("t.xlsx")
    return "t.xlsx"


@pytest.mark.parametrize(
    ("rows", "merged"),
    [
        ([HEADER, ["W", "WWWWWWB", "B"], ["W", "WWWWWBB"]], ["C2:C3"]),
        ([["My rules"], ["W", "WWWWWWB", "B"], [None, "WWWWWBB"]], ["A1:C1", "A2:A3", "C2:C90"]),
        (
            [["next", "state", "neighbours"], [None, None, *range(1, 8)], [*"BWWWWWWWB"],
             [None, *"WWWWWWBB"]],
            ["A1:A2", "B1:B2", "C1:I1", "A3:A4", "C3:G4"],
        ),
    ],
)  # fmt: skip
def test_a_merged_cell_has_its_value_in_every_row(rows, merged):
    imported = hk.import_rules(workbook(rows, merged), states="WB")
    assert list(map(str, imported.rules)) == ["W-WWWWWWB:B", "W-WWWWWBB:B"]
    assert imported.merged == 0


@pytest.mark.parametrize(
    ("row", "tiling", "message"),
    [
        (["#REF!"], "7,3", "A. holds the spreadsheet error #REF!"),
        ([0, "0000001", "#N/A"], "7,3", "C. holds the spreadsheet error #N/A"),
        ([0, 111111111111111111, 1], "18,3", r"1.11E\+17, and lost .* its last digits"),
        ([0, 1111111111111110, 1], "16,3", "its last digits"),
        ([0, date(2011, 1, 1), 1], "14,3", "is a date or a fraction"),
        ([0, 1.000001, 1], "7,3", "is a date or a fraction"),
    ],
)
@pytest.mark.parametrize("above", [[], [HEADER]])
def test_a_cell_that_has_lost_its_value_is_refused(above, row, tiling, message):
    with pytest.raises(hk.InputError, match=rf"t.xlsx\[Sheet\]:{len(above) + 1}: .*{message}"):
        hk.import_rules(workbook([*above, row]), tiling=tiling)


@pytest.mark.parametrize(
    "text", ["#REF!\nW,WWWWWWB,B", "#VALUE!,,\nW,WWWWWWB,B", "Err:502\nW WWWWWWB B"]
)
def test_an_error_that_was_saved_as_text_is_refused_too(text):
    with pytest.raises(hk.InputError, match=r"t.csv:1:1: .*spreadsheet error"):
        hk.import_rules(write("t.csv", text))


def test_a_merged_title_of_one_letter_is_no_rule():
    imported = hk.import_rules(workbook([["B"], [*"BWWWWWWBW"]], ["A1:I1"]), states="WB")
    assert list(map(str, imported.rules)) == ["B-WWWWWWB:W"]


def test_truth_values_are_digits_and_a_hidden_sheet_may_hold_errors():
    book = openpyxl.load_workbook(workbook([[False, "0000001", True]]))
    book.create_sheet("old").append(["#REF!"])
    book["old"].sheet_state = "hidden"
    book.save("t.xlsx")
    assert list(map(str, hk.load_rules("t.xlsx"))) == ["0-0000001:1"]


def test_a_first_rule_that_lost_its_zeros_is_no_title():
    with pytest.raises(hk.InputError, match=r"t.xlsx\[Sheet\]:1: "):
        hk.import_rules(workbook([[11], [100000011]]))


def test_remarks_may_be_dates_and_hidden_rows_are_read_with_a_note():
    rows = [[*HEADER, "note"], [0, "0000001", 1, date(2020, 1, 2)], [1, "0000001", 1, 1e20]]
    imported = hk.import_rules(workbook(rows, hidden_row=3))
    assert imported.read == 2
    assert "has hidden rows or columns" in imported.notes[0]
