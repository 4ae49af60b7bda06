"""The record of each solve. A run keeps the tables it was made from, so it opens whatever is edited later."""

import json
import sqlite3
import time
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from enum import StrEnum
from pathlib import Path
from typing import Any

from planner.pareto.goals import Request
from planner.store import owners
from planner.store.contents import Manifest, drop_unused, get_tables, put_tables
from planner.store.database import Database
from planner.store.errors import MissingError, StoreError
from planner.store.workspaces import live_workspace
from planner.workbook.faults import Fault
from planner.workbook.own_names import set_aside
from planner.workbook.table import Workbook

MOST_RUNS = 20  # per workspace and question
SHUT_DOWN = "The planner was shut down during this run."


class Status(StrEnum):
    """How far a run is."""

    QUEUED = "queued"
    RUNNING = "running"
    FINISHED = "finished"
    STOPPED = "stopped"
    FAILED = "failed"
    INTERRUPTED = "interrupted"

    @property
    def active(self) -> bool:
        """Whether it has yet to end."""
        return self in (Status.QUEUED, Status.RUNNING)


@dataclass(frozen=True, kw_only=True)
class Run:
    """`plans` counts its front so far, and `version` rises whenever that changes. Times are seconds since 1970.

    `message` says why it failed or was interrupted, and `faults` lists what was wrong with the input.
    """

    id: int
    workspace: int
    question: str
    request: Request
    label: str
    manifest: Manifest
    fingerprint: str
    status: Status
    message: str
    faults: tuple[Fault, ...]
    created: float
    started: float | None
    ended: float | None
    version: int
    plans: int


# Endings that a full disk kept out of the database. Without them such runs would seem to go on for ever.
_unsaved_endings: dict[tuple[Path, int], tuple[Status, str]] = {}


class Runs:
    """Runs are started and stopped through planner.runs."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def get(self, run: int) -> Run:
        """Raises MissingError if it is no longer kept."""
        with self._database.reading() as connection:
            return self._run(run_row(connection, run))

    def all(self, workspace: int, question: str) -> list[Run]:
        """The newest first."""
        with self._database.reading() as connection:
            return self._all(connection, workspace, question)

    def latest(self, workspace: int, question: str, *, with_plans: bool = False) -> Run | None:
        """The newest run, or the newest that found a plan."""
        return next((run for run in self.all(workspace, question) if run.plans or not with_plans), None)

    def workbook(self, run: int) -> Workbook:
        """The workbook as it was when the run was made."""
        with self._database.reading() as connection:
            return Workbook(
                get_tables(connection, json.loads(run_row(connection, run)["manifest"])), names_settled=True
            )

    def add(self, workspace: int, question: str, request: Request, workbook: Workbook, label: str = "") -> Run:
        """Record a queued run, and forget the oldest beyond MOST_RUNS."""
        workbook = set_aside(workbook)
        with self._database.writing() as connection:
            live_workspace(connection, workspace)
            manifest = json.dumps(put_tables(connection, workbook))
            asked = [workspace, question, json.dumps(asdict(request)), label, manifest, workbook.fingerprint]
            row = connection.execute(
                """INSERT INTO runs (workspace, question, request, label, manifest, fingerprint, owner, status, created)
                VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?) RETURNING *""",
                [*asked, owners.this_process(), Status.QUEUED, time.time()],
            ).fetchall()[0]
            self._trim(connection, workspace, question)
            return self._run(row)

    def begin(self, run: int, request: Request) -> None:
        """`request` has its defaults filled in."""
        with self._database.writing() as connection:
            query = "UPDATE runs SET status = ?, request = ?, started = ? WHERE id = ? AND status = ?"
            connection.execute(query, [Status.RUNNING, json.dumps(asdict(request)), time.time(), run, Status.QUEUED])

    def end(self, run: int, status: Status, message: str = "", faults: Sequence[Fault] = ()) -> None:
        """Record how it ended."""
        listed = json.dumps([asdict(fault) for fault in faults])
        try:
            with self._database.writing() as connection:
                query = "UPDATE runs SET status = ?, message = ?, faults = ?, ended = ? WHERE id = ?"
                connection.execute(query, [status, message, listed, time.time(), run])
        except StoreError:
            _unsaved_endings[self._database.path, run] = status, message

    def _all(self, connection: sqlite3.Connection, workspace: int, question: str) -> list[Run]:
        query = "SELECT * FROM runs WHERE workspace = ? AND question = ? ORDER BY id DESC"
        return [self._run(row) for row in connection.execute(query, [workspace, question])]

    def _trim(self, connection: sqlite3.Connection, workspace: int, question: str) -> None:
        runs = self._all(connection, workspace, question)
        last_good = next((run for run in runs if run.plans), None)  # a string of failures must not push it out
        if old := [[run.id] for run in runs[MOST_RUNS:] if not run.status.active and run is not last_good]:
            connection.executemany("DELETE FROM runs WHERE id = ?", old)
            drop_unused(connection)

    def _run(self, row: sqlite3.Row) -> Run:
        fields = dict(row)
        owner = fields.pop("owner")
        del fields["kept"]  # a column that nothing sets
        fields |= {
            "request": _request(json.loads(row["request"])),
            "manifest": json.loads(row["manifest"]),
            "status": Status(row["status"]),
            "faults": tuple(Fault(**fault) for fault in json.loads(row["faults"])),
        }
        run = Run(**fields)
        if run.status.active and (ending := _unsaved_endings.get((self._database.path, run.id))):
            return replace(run, status=ending[0], message=ending[1])
        if run.status.active and not owners.is_alive(owner):
            return replace(run, status=Status.INTERRUPTED, message=SHUT_DOWN)
        return run


def run_row(connection: sqlite3.Connection, run: int) -> sqlite3.Row:
    """Raises MissingError if the run is no longer kept."""
    if row := connection.execute("SELECT * FROM runs WHERE id = ?", [run]).fetchone():
        return row
    raise MissingError("This run is no longer kept. Plan again.")


def _request(saved: dict[str, Any]) -> Request:
    sequences: dict[str, Any] = {name: tuple(value) for name, value in saved.items() if isinstance(value, list)}
    return Request(**saved | sequences)
