"""Small JSON values that belong to a workspace but not to its workbook, such as scenarios and choices."""

import json
from typing import Any

from planner.store.database import Database
from planner.store.workspaces import live_workspace


class Documents:
    """The last write wins, and undo does not reach them."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def get(self, workspace: int, kind: str, name: str, default: Any = None) -> Any:
        """The stored value, or `default`."""
        with self._database.reading() as connection:
            query = "SELECT value FROM documents WHERE workspace = ? AND kind = ? AND name = ?"
            row = connection.execute(query, [workspace, kind, name]).fetchone()
        return json.loads(row["value"]) if row else default

    def all(self, workspace: int, kind: str) -> dict[str, Any]:
        """By name, in the order they were last written."""
        with self._database.reading() as connection:
            query = "SELECT name, value FROM documents WHERE workspace = ? AND kind = ? ORDER BY rowid"
            return {name: json.loads(value) for name, value in connection.execute(query, [workspace, kind])}

    def put(self, workspace: int, kind: str, name: str, value: Any) -> None:
        """Store a value, in place of any of the same kind and name."""
        with self._database.writing() as connection:
            live_workspace(connection, workspace)
            connection.execute("REPLACE INTO documents VALUES (?, ?, ?, ?)", [workspace, kind, name, json.dumps(value)])

    def delete(self, workspace: int, kind: str, name: str) -> None:
        """Forget a value, if it is there."""
        with self._database.writing() as connection:
            query = "DELETE FROM documents WHERE workspace = ? AND kind = ? AND name = ?"
            connection.execute(query, [workspace, kind, name])
