"""The public Python interface. Programs rely on it, so these tests may grow but not change."""

import inspect

import pytest

import planner
from planner.paths import app_folder

DATA = app_folder() / "data"


def test_the_public_names_and_options_stay():
    assert set(planner.__all__) >= {
        *("read_workbook", "write_workbook", "solve", "check", "validate", "Workbook", "Table", "Result"),
        *("PlanResult", "Report", "Breach", "Fault", "InputError", "NoPlanError"),
    }
    assert set(inspect.signature(planner.solve).parameters) >= {
        *("workbook", "question", "objectives", "weights", "engine", "time_limit", "evaluations", "front_method"),
        *("seed", "workers", "on_progress", "should_stop"),
    }


def test_a_front_is_solved_written_and_checked(tmp_path):
    seen = []
    result = planner.solve(
        DATA / "crews-8", objectives=["completion", "idle"], evaluations=2000, on_progress=seen.append
    )
    (tmp_path / "plan-999.csv").write_text("my own")
    result.write(tmp_path)
    assert (tmp_path / "plan-999.csv").read_text() == "my own"
    assert seen[-1].columns == result.front.columns == ("plan", "completion", "idle", "proven")
    assert len(list(tmp_path.iterdir())) == len(result.plans) + 2 > 3
    assert planner.check(DATA / "crews-8", tmp_path / "plan-1.csv").figures == result.plans[0].figures
    assert planner.check(DATA / "crews-8", result.balanced.table).valid


@pytest.mark.parametrize("question", ["production", "service"])
def test_the_other_questions_take_the_same_calls(question):
    book = planner.read_workbook(DATA / f"{question}-small")
    plan = planner.solve(book, question, engine="nsga2", evaluations=2000).plans[0]
    assert planner.check(book, plan.table).figures["cost"] == pytest.approx(plan.figures["cost"])


def test_a_workbook_can_be_built_in_python_and_its_faults_read():
    tasks = planner.Table.from_records([{"order": "A", "task": 1, "duration": 1.5, "crew": "Anna"}])
    book = planner.Workbook({"tasks": tasks}).with_added("technicians", [{"technician": "Ana"}])
    with pytest.raises(planner.InputError) as error:
        planner.validate(book)
    assert [(fault.table, fault.row, fault.column, fault.remedy) for fault in error.value.faults] == [
        ("tasks", 2, "crew", "did you mean 'Ana'?")
    ]
    mended = book.with_added("technicians", [{"technician": "Anna"}])
    assert planner.solve(mended, objectives=["makespan"]).balanced.figures["makespan"] == 1.5
    with pytest.raises(planner.InputError, match="no question 'shedule'"):
        planner.solve(mended, "shedule")
