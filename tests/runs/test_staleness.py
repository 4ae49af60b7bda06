"""A saved plan is out of date as soon as any table that went into it has changed."""

from pathlib import Path

import pytest

from planner import questions
from planner.workbook.files import read_workbook
from planner.workbook.table import Workbook

EXAMPLES = sorted(path for path in (Path(__file__).parents[2] / "data").iterdir() if path.is_dir())


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.name)
def test_a_question_lists_every_table_that_it_reads(example, monkeypatch):
    workbook, asked_for, table = read_workbook(example), set(), Workbook.table

    def watched_table(self, name):
        asked_for.add(name)
        return table(self, name)

    for question in questions.questions_of(workbook):
        asked_for.clear()
        with monkeypatch.context() as patch:
            patch.setattr(Workbook, "table", watched_table)
            question.read(workbook)
        assert asked_for & set(question.work_tables)
        assert asked_for - {*question.work_tables, *question.other_tables} == set()
