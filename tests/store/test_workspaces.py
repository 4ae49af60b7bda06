import pytest

from planner.pareto.goals import Request
from planner.store import MissingError, StoreError, workspaces
from tests.store.cases import book, count, front


def test_names_are_kept_apart(store, plant):
    assert store.workspaces.create(" plant ", book()).name == "plant (2)"
    assert store.workspaces.copy(plant.id).name == "Plant (3)"
    assert store.workspaces.rename(plant.id, "PLANT").name == "PLANT"
    with pytest.raises(StoreError, match="needs a name"):
        store.workspaces.rename(plant.id, " ")


def test_a_first_visit_creates_one_workspace(store):
    assert store.workspaces.first_or_create("Example", book()) == store.workspaces.first_or_create("Example", book())


def test_a_copy_goes_its_own_way(store, plant):
    store.documents.put(plant.id, "mapping", "SAP", {"Order": "order"})
    copy = store.workspaces.copy(plant.id, "Trial")
    store.revisions.save(copy.id, book(tasks="valve"), based_on=copy.revision, label="Edit")
    store.documents.delete(plant.id, "mapping", "SAP")
    assert store.revisions.current(plant.id).workbook == book(tasks="pump", technicians="Ana")
    assert store.documents.all(copy.id, "mapping") == {"SAP": {"Order": "order"}}
    assert store.documents.get(plant.id, "mapping", "SAP", "none") == "none"


def test_deleting_can_be_undone(store, plant):
    run = store.runs.add(plant.id, "schedule", Request(), book())
    store.workspaces.delete(plant.id)
    assert not store.workspaces.all() and [one.id for one in store.workspaces.deleted()] == [plant.id]
    with pytest.raises(MissingError):
        store.revisions.save(plant.id, book(), based_on=plant.revision, label="Edit")
    store.workspaces.create("Plant", book())
    assert store.workspaces.undelete(plant.id).name == "Plant (2)"
    assert store.revisions.current(plant.id).id == plant.revision and store.runs.latest(plant.id, "schedule") == run


def test_what_has_lain_in_the_bin_too_long_is_removed_whole(store, plant, monkeypatch):
    store.fronts.put(store.runs.add(plant.id, "schedule", Request(), book(tasks="x")).id, front(1))
    store.documents.put(plant.id, "choice", "plan", 1)
    monkeypatch.setattr(workspaces, "DAYS_IN_BIN", -1)
    store.workspaces.delete(plant.id)
    assert not any(count(store, name) for name in ("revisions", "contents", "documents", "runs", "fronts", "plans"))
    with pytest.raises(MissingError):
        store.workspaces.undelete(plant.id)
