"""A workspace's saved states, with undo and redo. Every change names the revision it was based on."""

import json
import sqlite3
import time
from dataclasses import dataclass

from planner.store.contents import Manifest, drop_unused, get_tables, put_tables
from planner.store.database import Database
from planner.store.errors import ConflictError, MissingError
from planner.workbook.own_names import set_aside
from planner.workbook.table import Workbook

MOST_REVISIONS = 200


@dataclass(frozen=True)
class Revision:
    """`label` says what made it, and so what undo would take back. `redo_label` is None if there is nothing to redo."""

    id: int
    workbook: Workbook
    label: str
    saved: float
    can_undo: bool
    redo_label: str | None


class Revisions:
    """The history of every workspace."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def current(self, workspace: int) -> Revision:
        """The state that the workspace is in."""
        with self._database.reading() as connection:
            return current_revision(connection, workspace)

    def save(self, workspace: int, workbook: Workbook, *, based_on: int, label: str) -> Revision:
        """Save a workbook that was made by editing revision `based_on`, and return what is now current.

        What others saved since is kept if it is in other tables; if it is in the same, this raises ConflictError.
        Saving what is already there adds no revision.
        """
        workbook = set_aside(workbook)
        with self._database.writing() as connection:
            head = _head(connection, workspace)
            manifest, theirs = put_tables(connection, workbook), json.loads(head["manifest"])
            if head["id"] != based_on and manifest != theirs:
                query = "SELECT manifest FROM revisions WHERE id = ? AND workspace = ?"
                if not (base := connection.execute(query, [based_on, workspace]).fetchone()):
                    raise ConflictError
                manifest = _merged(json.loads(base["manifest"]), manifest, theirs)
            if manifest != theirs:
                add_revision(connection, workspace, head["id"], label, manifest, workbook.notes)
            return current_revision(connection, workspace)

    def undo(self, workspace: int, *, based_on: int) -> Revision:
        """Go back one step, if there is one. Raises ConflictError rather than undo a change the caller has not seen."""
        with self._database.writing() as connection:
            return _move(connection, workspace, _seen_head(connection, workspace, based_on)["parent"])

    def redo(self, workspace: int, *, based_on: int) -> Revision:
        """Make again the step that was last undone, if there is one. Raises ConflictError as `undo` does."""
        with self._database.writing() as connection:
            undone = _last_undone(connection, _seen_head(connection, workspace, based_on)["id"])
            return _move(connection, workspace, undone["id"] if undone else None)


def current_revision(connection: sqlite3.Connection, workspace: int) -> Revision:
    """As `Revisions.current`, inside a transaction."""
    head = _head(connection, workspace)
    tables = get_tables(connection, json.loads(head["manifest"]))
    workbook = Workbook(tables, tuple(json.loads(head["notes"])), names_settled=True)
    undone = _last_undone(connection, head["id"])
    redo_label = undone["label"] if undone else None
    return Revision(head["id"], workbook, head["label"], head["saved"], head["parent"] is not None, redo_label)


def add_revision(
    connection: sqlite3.Connection,
    workspace: int,
    parent: int | None,
    label: str,
    manifest: Manifest,
    notes: tuple[str, ...],
) -> None:
    """Make this the current revision, and forget the oldest beyond MOST_REVISIONS."""
    added = connection.execute(
        "INSERT INTO revisions (workspace, parent, label, saved, manifest, notes) VALUES (?, ?, ?, ?, ?, ?)",
        [workspace, parent, label, time.time(), json.dumps(manifest), json.dumps(notes)],
    )
    _set_head(connection, workspace, added.lastrowid)
    oldest = "SELECT id FROM revisions WHERE workspace = ? AND id IS NOT ? ORDER BY id DESC LIMIT -1 OFFSET ?"
    trimmed = connection.execute(f"DELETE FROM revisions WHERE id IN ({oldest})", [workspace, parent, MOST_REVISIONS])
    if trimmed.rowcount:
        drop_unused(connection)


def _merged(base: Manifest, mine: Manifest, theirs: Manifest) -> Manifest:
    changed = [name for name in {**base, **mine} if mine.get(name) != base.get(name)]
    if clashes := [name for name in changed if theirs.get(name) not in (base.get(name), mine.get(name))]:
        raise ConflictError(clashes)
    merged = {**theirs, **{name: mine.get(name, "") for name in changed}}
    return {name: digest for name, digest in merged.items() if digest}


def _head(connection: sqlite3.Connection, workspace: int) -> sqlite3.Row:
    query = "SELECT r.* FROM workspaces w JOIN revisions r ON r.id = w.revision WHERE w.id = ? AND w.deleted IS NULL"
    if head := connection.execute(query, [workspace]).fetchone():
        return head
    raise MissingError("This workspace has been deleted.")


def _seen_head(connection: sqlite3.Connection, workspace: int, seen: int) -> sqlite3.Row:
    head = _head(connection, workspace)
    if head["id"] != seen:
        raise ConflictError
    return head


def _last_undone(connection: sqlite3.Connection, revision: int) -> sqlite3.Row | None:
    # Undone revisions stay, even after a new edit, because another tab may still base a save on one.
    return connection.execute("SELECT * FROM revisions WHERE parent = ? ORDER BY id DESC", [revision]).fetchone()


def _move(connection: sqlite3.Connection, workspace: int, revision: int | None) -> Revision:
    if revision is not None:
        _set_head(connection, workspace, revision)
    return current_revision(connection, workspace)


def _set_head(connection: sqlite3.Connection, workspace: int, revision: int | None) -> None:
    query = "UPDATE workspaces SET revision = ?, changed = ? WHERE id = ?"
    connection.execute(query, [revision, time.time(), workspace])
