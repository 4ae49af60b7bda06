"""What earlier versions wrote must go on opening. Never remake a fixture to pass these."""

import shutil

import pytest

from planner import questions
from planner.runs import open_run
from planner.store import Status, Store, contents
from planner.store.database import FILE_NAME
from planner.store.schema import MIGRATIONS
from planner.workbook.files import read_workbook
from tests.fixtures.make import RENAMED
from tests.store.cases import ROOT

FIXTURES = ROOT / "tests" / "fixtures"
each_version = pytest.mark.parametrize("version", range(1, len(MIGRATIONS) + 1))


@each_version
@pytest.mark.parametrize("name", ["schedule", "production", "service"])
def test_a_database_opens_with_its_history_and_plans(version, name, tmp_path):
    shutil.copyfile(FIXTURES / f"version-{version}.db", tmp_path / FILE_NAME)
    contents._unpacked.clear()
    store = Store(tmp_path)
    workspace = next(one for one in store.workspaces.all() if one.name == name)
    assert store.revisions.current(workspace.id).workbook.setting("name") == RENAMED
    assert store.documents.get(workspace.id, "fixture", "note") == {"question": name}
    result = open_run(store, store.runs.latest(workspace.id, name).id)
    assert result.run.status is Status.FINISHED
    assert store.revisions.undo(workspace.id, based_on=workspace.revision).workbook == result.workbook
    for position, point in enumerate(result.front.points):
        figures = result.checked(position)[1].figures
        assert all(figures[goal.name] == pytest.approx(point.figures[goal.name]) for goal in result.front.goals)


@each_version
def test_a_workbook_opens_and_still_fits_its_plan(version, tmp_path):
    shutil.copyfile(FIXTURES / f"version-{version}.db", tmp_path / FILE_NAME)
    workbook, question = read_workbook(FIXTURES / f"version-{version}.xlsx"), questions.question("schedule")
    problem, point = question.read(workbook), Store(tmp_path).fronts.get(1).points[0]
    report = question.check(problem, question.read_plan(problem, point.plan.table()))
    assert workbook.setting("name") == RENAMED and report.valid
    assert report.figures["cost"] == pytest.approx(point.figures["cost"])
