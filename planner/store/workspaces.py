"""Named workbooks. A deleted one can be brought back for DAYS_IN_BIN days."""

import sqlite3
import time
from dataclasses import dataclass
from itertools import count

from planner.store.contents import drop_unused, put_tables
from planner.store.database import Database
from planner.store.errors import ConflictError, MissingError, StoreError
from planner.store.revisions import add_revision, current_revision
from planner.workbook.own_names import set_aside
from planner.workbook.table import Workbook

DAYS_IN_BIN = 30
LONGEST_NAME = 100


@dataclass(frozen=True)
class Workspace:
    """`revision` is the id of its current revision. Times are seconds since 1970."""

    id: int
    name: str
    revision: int
    changed: float
    deleted: float | None


class Workspaces:
    """A name that is taken gets a number: "Plant (2)"."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def all(self) -> list[Workspace]:
        """The most recently changed first."""
        with self._database.reading() as connection:
            return _select(connection, "deleted IS NULL ORDER BY changed DESC, id DESC")

    def deleted(self) -> list[Workspace]:
        """Those that `undelete` can bring back, the most recently deleted first."""
        with self._database.reading() as connection:
            return _select(connection, "deleted IS NOT NULL ORDER BY deleted DESC, id DESC")

    def get(self, workspace: int) -> Workspace:
        """Raises MissingError if it has been deleted."""
        with self._database.reading() as connection:
            return live_workspace(connection, workspace)

    def create(self, name: str, workbook: Workbook, label: str = "Create the workspace") -> Workspace:
        """A new workspace, whose first revision has this label."""
        with self._database.writing() as connection:
            return _create(connection, name, workbook, label)

    def first_or_create(self, name: str, workbook: Workbook) -> Workspace:
        """The most recently changed workspace, or a new one. Two first visits at once get the same."""
        with self._database.writing() as connection:
            found = _select(connection, "deleted IS NULL ORDER BY changed DESC, id DESC")
            return found[0] if found else _create(connection, name, workbook, "Create the workspace")

    def copy(self, workspace: int, name: str = "") -> Workspace:
        """Copies the current workbook and the documents, but neither the history nor the runs."""
        with self._database.writing() as connection:
            original, workbook = live_workspace(connection, workspace), current_revision(connection, workspace).workbook
            copy = _create(connection, name or original.name, workbook, "Copy the workspace")
            query = "INSERT INTO documents SELECT ?, kind, name, value FROM documents WHERE workspace = ?"
            connection.execute(query, [copy.id, workspace])
            return copy

    def rename(self, workspace: int, name: str, *, was: str | None = None) -> Workspace:
        """`was` is the name that the user saw. Raises ConflictError if somebody else has changed it since."""
        with self._database.writing() as connection:
            if was is not None and live_workspace(connection, workspace).name not in (was, name):
                raise ConflictError
            name = _free_name(connection, name, workspace)
            connection.execute("UPDATE workspaces SET name = ? WHERE id = ?", [name, workspace])
            return live_workspace(connection, workspace)

    def delete(self, workspace: int) -> None:
        """Put it in the bin, and empty the bin of what has been there too long."""
        with self._database.writing() as connection:
            now = time.time()
            connection.execute("UPDATE workspaces SET deleted = ? WHERE id = ? AND deleted IS NULL", [now, workspace])
            if connection.execute("DELETE FROM workspaces WHERE deleted < ?", [now - DAYS_IN_BIN * 86400]).rowcount:
                drop_unused(connection)

    def undelete(self, workspace: int) -> Workspace:
        """Bring it back with its history, documents and runs."""
        with self._database.writing() as connection:
            for found in _select(connection, "id = ?", workspace):
                name = _free_name(connection, found.name, workspace)
                connection.execute("UPDATE workspaces SET deleted = NULL, name = ? WHERE id = ?", [name, workspace])
            return live_workspace(connection, workspace)


def live_workspace(connection: sqlite3.Connection, workspace: int) -> Workspace:
    """As `Workspaces.get`, inside a transaction."""
    if found := _select(connection, "id = ? AND deleted IS NULL", workspace):
        return found[0]
    raise MissingError("This workspace has been deleted.")


def _select(connection: sqlite3.Connection, condition: str, *values: object) -> list[Workspace]:
    return [Workspace(**row) for row in connection.execute(f"SELECT * FROM workspaces WHERE {condition}", values)]


def _create(connection: sqlite3.Connection, name: str, workbook: Workbook, label: str) -> Workspace:
    workbook = set_aside(workbook)
    query = "INSERT INTO workspaces (name, changed) VALUES (?, ?)"
    workspace = connection.execute(query, [_free_name(connection, name), time.time()]).lastrowid
    assert workspace is not None
    add_revision(connection, workspace, None, label, put_tables(connection, workbook), workbook.notes)
    return live_workspace(connection, workspace)


def _free_name(connection: sqlite3.Connection, wanted: str, own: int | None = None) -> str:
    name = " ".join(wanted.split())[:LONGEST_NAME]
    if not name:
        raise StoreError("A workspace needs a name.")
    taken = {other.name.casefold() for other in _select(connection, "deleted IS NULL AND id IS NOT ?", own)}
    candidates = (f"{name} ({number})" if number > 1 else name for number in count(1))
    return next(candidate for candidate in candidates if candidate.casefold() not in taken)
