"""A user's column that is named like one of the plan's travels with it, and the plan still passes `check`."""

import csv

import pytest

from planner.cli import main
from planner.workbook.files import read_workbook, write_workbook
from planner.workbook.table import Table
from tests.schedule.cases import PAPERS


@pytest.mark.parametrize(
    ("command", "case", "name", "column"),
    [
        ("schedule", "crews-8", "tasks", "Start"),
        ("production", "production-small", "routings", "Quantity"),
        ("service", "service-small", "visits", "Team"),
    ],
)
def test_it_is_renamed(tmp_path, command, case, name, column):
    book, path = read_workbook(PAPERS / case), tmp_path / "book.zip"
    table = book.table(name)
    write_workbook(
        book.with_table(name, Table((*table.columns, column), tuple((*r, "mine") for r in table.rows))), path
    )
    options = ["--engine", "nsga2", "--evaluations", "200", "--workers", "1", "--out", str(tmp_path)]
    assert main([command, str(path), *options]) == 0
    rows = csv.DictReader((tmp_path / "plan-1.csv").read_text(encoding="utf-8").splitlines())
    assert "mine" in [row[f"{column} (yours)"] for row in rows]
    assert main(["check", str(path), str(tmp_path / "plan-1.csv")]) == 0
