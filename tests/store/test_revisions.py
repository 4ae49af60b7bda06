from concurrent.futures import ThreadPoolExecutor

import pytest

from planner.store import ConflictError, Store, revisions
from planner.workbook.table import Table, Workbook
from tests.store.cases import book, count, table


def edit(store, plant, seen, **cells):
    workbook = Workbook({**seen.workbook.tables, **book(**cells).tables})
    return store.revisions.save(plant.id, workbook, based_on=seen.id, label=f"Edit {', '.join(cells)}")


def test_text_comes_back_exactly_in_order(store):
    names = ("=1+1", "'; DROP TABLE runs; --", " 007 ", "Ζωή\r\nИван", "../x", "\0", "")
    workbook = Workbook({"z'\"": Table(("b", "a"), tuple((name, "") for name in names)), "a": Table()}, ("Guessed",))
    workspace = store.workspaces.create(names[1], workbook)
    read = Store().revisions.current(workspace.id).workbook
    assert (read, list(read.tables), read.notes) == (workbook, ["z'\"", "a"], ("Guessed",))
    assert store.workspaces.get(workspace.id).name == names[1]


def test_undo_and_redo_walk_the_history_and_an_edit_ends_redo(store, plant):
    first = store.revisions.current(plant.id)
    assert not first.can_undo and store.revisions.undo(plant.id, based_on=first.id) == first
    second = edit(store, plant, first, tasks="valve")
    undone = store.revisions.undo(plant.id, based_on=second.id)
    assert (undone.workbook, undone.redo_label) == (first.workbook, "Edit tasks")
    assert store.revisions.redo(plant.id, based_on=undone.id) == second
    third = edit(store, plant, store.revisions.undo(plant.id, based_on=second.id), technicians="Bo")
    assert third.redo_label is None and store.revisions.redo(plant.id, based_on=third.id) == third
    assert store.revisions.undo(plant.id, based_on=third.id).redo_label == "Edit technicians"


def test_saving_no_change_adds_no_revision(store, plant):
    first = store.revisions.current(plant.id)
    assert edit(store, plant, first, tasks="pump") == first


def test_two_tabs_in_one_table_conflict(store, plant):
    seen = store.revisions.current(plant.id)
    theirs = edit(store, plant, seen, tasks="valve")
    with pytest.raises(ConflictError, match="changed tasks first"):
        edit(store, plant, seen, tasks="motor", technicians="Bo")
    with pytest.raises(ConflictError):
        store.revisions.undo(plant.id, based_on=seen.id)
    assert store.revisions.current(plant.id) == theirs == edit(store, plant, seen, tasks="valve")


def test_two_tabs_in_different_tables_merge(store, plant):
    seen = store.revisions.current(plant.id)
    edit(store, plant, seen, tasks="valve")
    merged = store.revisions.save(plant.id, book(tasks="pump", shifts="day"), based_on=seen.id, label="Swap")
    assert merged.workbook == book(tasks="valve", shifts="day")


def test_a_tab_that_missed_an_undo_does_not_bring_the_change_back(store, plant):
    seen = edit(store, plant, store.revisions.current(plant.id), tasks="valve")
    store.revisions.undo(plant.id, based_on=seen.id)
    assert edit(store, plant, seen, technicians="Bo").workbook == book(tasks="pump", technicians="Bo")


def test_racing_saves_lose_no_row(store, plant):
    def add(name):
        while True:
            seen = store.revisions.current(plant.id)
            try:
                longer = seen.workbook.with_added("tasks", [{"name": name}])
                return store.revisions.save(plant.id, longer, based_on=seen.id, label="Add")
            except ConflictError:
                continue

    with ThreadPoolExecutor(10) as tabs:
        list(tabs.map(add, "abcdefghij"))
    assert sorted(store.revisions.current(plant.id).workbook.table("tasks").column("name")) == [*"abcdefghij", "pump"]


def test_history_is_bounded_and_shares_unchanged_tables(store, plant, monkeypatch):
    monkeypatch.setattr(revisions, "MOST_REVISIONS", 3)
    first = seen = store.revisions.current(plant.id)
    for number in range(10):
        seen = edit(store, plant, seen, tasks=str(number))
    assert (count(store, "revisions"), count(store, "contents")) == (4, 5)
    with pytest.raises(ConflictError):
        edit(store, plant, first, technicians="Bo")
    while seen.can_undo:
        seen = store.revisions.undo(plant.id, based_on=seen.id)
    assert seen.workbook.table("tasks") == table("6")
