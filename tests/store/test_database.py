import os
import sqlite3
from contextlib import closing

import pytest

from planner.cli import main
from planner.pareto.goals import Request
from planner.store import NewerDatabaseError, Status, Store, StoreError
from planner.store.schema import MIGRATIONS
from tests.store.cases import book, front, python

DIES_WHILE_SAVING = """
import os, time
from planner.store import Store, revisions
from tests.store.cases import book

def hang(*_):
    print("written but not committed")
    time.sleep(600)

store = Store()
revisions.current_revision = hang
# Larger than SQLite's cache, so that part of it reaches the file.
store.revisions.save(1, book(tasks=os.urandom(3_000_000).hex()), based_on=1, label="Edit")
"""


def alter(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        connection.execute(statement)


def test_a_kill_during_a_save_leaves_the_last_revision(store, plant):
    before, size = store.revisions.current(plant.id), store.database.path.stat().st_size
    with python(DIES_WHILE_SAVING, store.folder) as server:
        assert server.stdout.readline() == "written but not committed\n"
        assert store.database.path.stat().st_size > size
    assert Store().revisions.current(plant.id) == before
    assert store.database.path.stat().st_size == size


def test_a_full_disk_refuses_the_save_and_keeps_the_rest(store, plant, monkeypatch):
    def cramped(*arguments, connect=sqlite3.connect, **options):
        connection = connect(*arguments, **options)
        connection.execute("PRAGMA max_page_count = 1")  # SQLite raises this to the present size
        return connection

    before, large = store.revisions.current(plant.id), book(tasks=os.urandom(50_000).hex())
    run = store.runs.add(plant.id, "schedule", Request(), book()).id
    with monkeypatch.context() as patch:
        patch.setattr(sqlite3, "connect", cramped)
        with pytest.raises(StoreError, match="is full, so this was not saved"):
            store.revisions.save(plant.id, large, based_on=before.id, label="Edit")
        assert Store().revisions.current(plant.id) == before
        store.runs.end(run, Status.INTERRUPTED, "too long to fit " * 1000)
        assert Store().runs.get(run).status is Status.INTERRUPTED
    assert store.revisions.save(plant.id, large, based_on=before.id, label="Edit").workbook == large


def test_a_newer_database_is_refused_untouched(store, plant, tmp_path, capsys):
    assert main(["backup", str(tmp_path / "old.db")]) == 0
    alter(store.database.path, f"PRAGMA user_version = {len(MIGRATIONS) + 1}")
    before = store.database.path.read_bytes()
    for attempt in (Store, lambda: store.workspaces.delete(plant.id)):
        with pytest.raises(NewerDatabaseError):
            attempt()
    assert main(["serve"]) == main(["restore", str(tmp_path / "old.db")]) == 2
    assert capsys.readouterr().err.count("newer version") == 2
    assert store.database.path.read_bytes() == before and list(store.folder.iterdir()) == [store.database.path]


def test_a_migration_happens_whole_or_not_at_all(store, plant):
    step = "ALTER TABLE workspaces ADD COLUMN site TEXT"
    before = store.database.path.read_bytes()
    MIGRATIONS.append((step, "not SQL"))
    try:
        with pytest.raises(sqlite3.OperationalError):
            Store()
        assert store.database.path.read_bytes() == before
        MIGRATIONS[-1] = (step,)
        Store()
        with Store().database.reading() as connection:
            assert tuple(connection.execute("SELECT name, site FROM workspaces").fetchone()) == ("Plant", None)
    finally:
        MIGRATIONS.pop()


def test_a_data_folder_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(StoreError, match="PLANNER_DATA_DIR"):
        Store(tmp_path / "file" / "data")


def test_restore_puts_a_backup_back_and_keeps_what_it_replaces(store, plant, tmp_path):
    run = store.runs.add(plant.id, "schedule", Request(), book()).id
    store.fronts.put(run, front(1))
    saved = store.revisions.current(plant.id)
    assert main(["backup", str(tmp_path)]) == 0
    (backup,) = tmp_path.glob("planner-*.db")
    later = store.revisions.save(plant.id, book(tasks="later"), based_on=saved.id, label="Edit")
    assert main(["backup", str(backup)]) == 2
    assert main(["restore", str(backup)]) == 0
    assert store.revisions.current(plant.id) == saved
    assert (store.runs.get(run).status, store.fronts.get(run)) == (Status.INTERRUPTED, front(1))
    assert store.revisions.save(plant.id, book(tasks="other"), based_on=saved.id, label="Edit").id > later.id
    (replaced,) = store.folder.glob("before-restore-*.db")
    assert main(["restore", str(replaced)]) == 0
    assert store.revisions.current(plant.id) == later


def test_restore_mends_a_damaged_database(store, plant, tmp_path):
    assert main(["backup", str(tmp_path / "backup.db")]) == 0
    store.database.path.write_bytes(b"rubbish" * 1000)
    with pytest.raises(StoreError, match="restore"):
        Store()
    assert main(["backup", str(tmp_path / "worthless.db")]) == 2
    assert main(["restore", str(tmp_path / "backup.db")]) == 0
    assert Store().workspaces.all() == [plant]


@pytest.mark.parametrize("kind", ["missing", "empty", "text", "cut short", "another program's"])
def test_restore_refuses_what_is_no_backup(store, plant, tmp_path, kind, capsys):
    before, file = store.database.path.read_bytes(), tmp_path / "backup.db"
    if kind == "another program's":
        alter(file, "CREATE TABLE notes (text)")
    elif kind != "missing":
        file.write_bytes({"empty": b"", "text": b"order,task\n" * 99, "cut short": before[:-5000]}[kind])
    assert main(["restore", str(file)]) == 2
    assert "backup.db" in capsys.readouterr().err
    assert store.database.path.read_bytes() == before and list(store.folder.iterdir()) == [store.database.path]
