from dataclasses import replace

import numpy as np

from planner.pareto.goals import Request
from planner.store import Status, contents, revisions, runs
from planner.workbook.faults import Fault
from tests.store.cases import book, count, front, table


def test_a_run_comes_back_as_it_was_put(store, plant):
    request, fault = (
        Request(objectives=("cost", "idle"), weights=(1.0, 2.0)),
        Fault("tasks", 2, "crew", "blank", "fill"),
    )
    run = store.runs.add(plant.id, "schedule", request, book())
    full = replace(front(1.5, np.int64(2)), weights=(1.0,), bounds={"sum": 1.0}, complete=True, notes=("Note",))
    store.fronts.put(run.id, full)
    store.runs.end(run.id, Status.FAILED, "Why", [fault])
    run = store.runs.get(run.id)
    assert (run.request, run.status, run.message, run.faults, run.plans) == (request, "failed", "Why", (fault,), 2)
    assert store.fronts.get(run.id) == full and store.fronts.get(run.id).points[0].plan.table() == table("1.5")


def test_beaten_plans_go_but_a_front_already_read_stays_whole(store, plant):
    run = store.runs.add(plant.id, "schedule", Request(), book()).id
    store.fronts.put(run, front(1, 2))
    shown = store.fronts.get(run)
    store.fronts.put(run, front(2, 3))
    store.fronts.put(run, front(2, 3))
    assert (count(store, "plans"), store.runs.get(run).version) == (2, 2)
    assert shown.points[0].plan.table() == table("1")


def test_a_run_keeps_its_workbook_past_the_end_of_history(store, plant, monkeypatch):
    monkeypatch.setattr(revisions, "MOST_REVISIONS", 1)
    seen = first = store.revisions.current(plant.id)
    run = store.runs.add(plant.id, "schedule", Request(), first.workbook)
    for name in "abc":
        seen = store.revisions.save(plant.id, book(tasks=name), based_on=seen.id, label="Edit")
    contents._unpacked.clear()
    assert store.runs.workbook(run.id) == first.workbook


def test_old_runs_make_way_unless_going_or_the_last_with_plans(store, plant, monkeypatch):
    monkeypatch.setattr(runs, "MOST_RUNS", 2)
    for label in ("going", "beaten", "good", "failed 1", "failed 2", "failed 3"):
        run = store.runs.add(plant.id, "schedule", Request(), book(tasks=label), label).id
        if label in ("beaten", "good"):
            store.fronts.put(run, front(1))
        if label != "going":
            store.runs.end(run, Status.FINISHED)
    assert [run.label for run in store.runs.all(plant.id, "schedule")] == [
        "failed 3",
        "failed 2",
        "good",
        "going",
    ]
    assert store.runs.latest(plant.id, "schedule", with_plans=True).label == "good"
    assert (count(store, "contents"), count(store, "plans")) == (2 + 4, 1)
