"""The Overview and the data pages, without a browser."""

from datetime import datetime
from types import SimpleNamespace

import pytest
from streamlit.testing.v1 import AppTest

from planner import examples
from planner.paths import app_folder
from planner.production.handover import Handover
from planner.production.problem import Activity
from planner.questions import question
from planner.schedule.edits.work import next_task, with_task
from planner.store import Store, StoreError
from planner.store.revisions import Revisions
from planner.ui.data.dialogs import checked
from planner.ui.data.load import loads
from planner.ui.data.matrix import ThinSkill, matrix, thin_skills, with_skill, without_skill
from planner.ui.production.send import sent
from planner.workbook.faults import InputError
from planner.workbook.table import Workbook

PLANT = (
    Workbook()
    .with_setting("start", "2027-03-01")
    .with_setting("end", "2027-03-02")
    .with_records("shifts", [{"shift": "Day", "days": "Mon-Fri", "start": "06:00", "end": "14:00"}])
    .with_records("technicians", [{"technician": name, "shift": "Day"} for name in ("Ana", "Bob", "Cy")])
    .with_records("skills", [{"technician": "Ana", "Weld": 3, "Fit": 2}, {"technician": "Bob", "Weld": 1, "Fit": 2}])
    .with_records("absences", [{"technician": "Ana", "earliest_start": "2027-03-02 10:00", "latest_end": "2027-03-09"}])
    .with_records("tasks", [{"order": "A", "task": "0010", "duration": 13, "crew": "Weld>=3 + Fit + Cy"}])
)


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.setenv("PLANNER_DATA_DIR", str(tmp_path))
    for module in ("data.summary", "data.guided_start", "run_panel"):
        monkeypatch.setattr(f"planner.ui.{module}.warm_up", lambda question: None)
    return Store()


def opened(page, tab=""):
    app = AppTest.from_file(str(app_folder() / "app.py"), default_timeout=120).run().switch_page(f"pages/{page}.py")
    app.query_params["tab"] = tab
    return app.run()


def test_hours_asked_for_and_available():
    everyone, skills = loads(question("schedule").read(PLANT))
    assert (everyone.asked, everyone.available) == (39, 12 + 16 + 16)
    assert [(one.asked, one.available, one.is_short) for one in skills] == [(13, 12, True), (13, 28, False)]


def test_skills_that_hang_on_one_person():
    assert matrix(PLANT).column("technician") == ["Ana", "Bob", "Cy"]
    assert thin_skills(matrix(PLANT)) == [ThinSkill("Weld", "Ana", True, ("Bob",))]


def test_adding_renaming_and_removing_a_skill():
    assert with_skill(Workbook(), "Fit").table("skills").columns == ("technician", "Fit")
    assert with_skill(PLANT, "TIG", "Weld").table("tasks").column("crew") == ["TIG>=3 + Fit + Cy"]
    assert without_skill(PLANT, "Weld").table("skills").rows == (("Ana", "2"), ("Bob", "2"))
    for taken in (" fit", "Cy", "Technician", ""):
        with pytest.raises(InputError):
            with_skill(PLANT, taken)


def test_a_form_refuses_its_own_faulty_row():
    assert next_task(PLANT, "a") == "0020"
    with pytest.raises(InputError, match="twice"):
        checked(PLANT, lambda book: with_task(book, "A", {"task": "0010", "duration": 1}))


def test_pms_are_not_sent_with_a_crew_that_the_schedule_cannot_read():
    workbook = examples.example("production-small")
    problem = question("production").read(workbook)
    choice = SimpleNamespace(problem=problem, plan=(Activity(0, 0, problem.machines[0].name),))
    assert len(sent(workbook, choice, Handover(datetime(2027, 3, 1))).table("pm_windows").rows) == 1
    with pytest.raises(InputError, match="Nobody"):
        sent(workbook, choice, Handover(datetime(2027, 3, 1), crew="Nobody"))


@pytest.mark.parametrize("workbook", [Workbook(), examples.example(examples.FIRST)], ids=["empty", "example"])
@pytest.mark.parametrize("page", ["overview", "people", "machines", "orders", "production"])
def test_every_tab_draws(store, workbook, page):
    store.workspaces.create("Plant", workbook)
    app = opened(page)
    for name in [tab.label for tab in app.tabs]:
        app.query_params["tab"] = name
        app.run()
        assert app.session_state["tab"] == name
        assert not app.exception and not app.error


def test_the_offer_to_aim_training_writes_the_table(store):
    workspace = store.workspaces.create("Plant", PLANT).id
    next(button for button in opened("people", "Training").button if "Weld" in button.label).click().run()
    assert store.revisions.current(workspace).workbook.table("training").column("skill") == ["Weld"]


def test_a_full_disk_is_said_and_what_was_typed_stays(store, monkeypatch):
    def full(*_, **__):
        raise StoreError("The disk is full")

    workspace = store.workspaces.create("Plant", PLANT).id
    app, key = opened("overview", "Settings"), f"setting:{workspace}:name"
    monkeypatch.setattr(Revisions, "save", full)
    app.text_input(key).input("Europe/Rome").run()
    assert (app.error[0].value, app.text_input(key).value) == ("The disk is full", "Europe/Rome")
