"""Excel cells are read as they are shown, and written so that Excel opens them."""

import io
from datetime import datetime
from zoneinfo import ZoneInfo

import openpyxl
import pytest

from planner.workbook.excel_files import read_sheets, sheet_names, xlsx_bytes
from planner.workbook.table import Table
from tests.workbook.exports import cells, imported


def formatted(headings, *row):
    book = openpyxl.Workbook()
    book.active.append(headings)
    for column, (value, number_format) in enumerate(row, 1):
        book.active.cell(2, column, value).number_format = number_format
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (1.1, "0.00", "1.10"),
        (1.256, "0.0", "1.256"),
        (90, '0 "min"', "90 min"),
        (90, 'General" min"', "90 min"),
        (1.5, "0.0\\ \\h", "1.5 h"),
        (12, '"WO-"0000', "WO-0012"),
        (12, '"WO "0', "WO 12"),
        (12345, "00\\-000", "12-345"),
        (10, "0000", "0010"),
        (1200.5, '#,##0.00 "€"', "1200.5"),
        (41, '"CHF "0', "41"),
        (41.5, '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\)', "41.5"),
        (4, '0 "pcs"', "4"),
        (0.15, "0%", "0.15"),
    ],
)
def test_number_formats(value, number_format, text):
    assert read_sheets("x", formatted(["a"], (value, number_format)))["Sheet"][1] == [text]


def test_an_export_keeps_what_its_cells_show():
    row = (12, '"WO-"0000'), (1.1, "0.00"), ("Oil", "@"), (90, '0 "min"')
    workbook = imported(formatted(["Order", "Activity", "Title", "Duration"], *row))
    assert cells(workbook, "tasks", "order", "task", "duration") == [("WO-0012", "1.10", "1.5")]
    assert cells(imported(formatted(["Name", "Welding"], ("Ana", "@"), (0.75, "0%"))), "skills", "Welding") == ["3"]


def test_times_with_an_offset_are_real_dates_but_for_the_hour_that_comes_twice():
    table = Table(("start",), (("2027-10-31 02:30+02:00",), ("2027-10-31 02:30+01:00",), ("2027-10-31 03:00+01:00",)))
    data = xlsx_bytes({"Plan": table}, lambda *_: False, ["start"], ZoneInfo("Europe/Berlin"))
    values = [row[0] for row in openpyxl.load_workbook(io.BytesIO(data)).active.values]
    assert values[1:] == [datetime(2027, 10, 31, 2, 30), "2027-10-31 02:30+01:00", datetime(2027, 10, 31, 3)]


def test_sheet_names_are_ones_that_excel_allows():
    names = ["'quoted'", "History", "a/b", "a_b", "A_B", "x" * 40, "x" * 41, "pm:windows", " ", "tab\t"]
    expected = ["_quoted_", "History ", "a_b (3)", "a_b", "A_B (2)", "x" * 31, "x" * 27 + " (2)", "pm_windows (2)"]
    assert [sheet_names(names)[name] for name in names] == [*expected, "unnamed", "tab_"]
