"""Rolling a workbook on to its next week."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta

from planner.schedule.model.naming import machines_text, people_text
from planner.schedule.model.problem import Problem
from planner.schedule.reading import read_problem
from planner.schedule.replanning.learning import forgotten
from planner.schedule.replanning.pinning import loosened
from planner.schedule.replanning.progress import advance
from planner.schedule.replanning.time_off import settled
from planner.workbook.columns import Kind
from planner.workbook.faults import refusal
from planner.workbook.names import name_key, split_list
from planner.workbook.rows import Reader, Row
from planner.workbook.table import Workbook
from planner.workbook.times import DAY, looks_like_date

Record = dict[str, str]


@dataclass(frozen=True)
class Rolled:
    workbook: Workbook
    orders_closed: int
    orders_carried: int
    pms_done: int
    notes: tuple[str, ...]


def usual_step(problem: Problem) -> int:
    """The horizon's length in days, rounded up to whole weeks. An hour over is a clock change."""
    return 7 * max(1, math.ceil(((problem.end or 0) - 60) / (7 * DAY)))


def roll_on(workbook: Workbook, days: int = 7, followed: bool = True) -> Rolled:
    """Move the horizon on. Finished orders go, the rest stay, and PMs get their `last_done`. Raises InputError.

    With `followed`, published work before the new start counts as done; without, only what was marked so.
    """
    problem = read_problem(workbook)
    clock = problem.clock
    if clock.start is None or problem.end is None:
        raise refusal("only a plan with a start and an end can be rolled on", "set both in the settings")
    step = timedelta(days=days)
    start = clock.minute(clock.start + step)
    if start < problem.now or days < 1:
        raise refusal(f"the plan has already come to {clock.label(problem.now)}", "roll on further than that")
    workbook, notes = advance(workbook, min(start, problem.end), followed=followed) if followed else (workbook, [])
    roller = _Roller(
        workbook if followed else settled(workbook, problem), start, clock.minute(clock.wall(problem.end) + step)
    )
    rolled, released = loosened(roller.rolled())
    if overdue := [order.pm for order in read_problem(rolled).orders if order.is_pm and order.deadline is None]:
        notes.append(f"These PMs are not done by then, and come up as overdue: {', '.join(overdue[:20])}.")
    carried = sum(not order.is_pm for order in roller.problem.orders)
    pms = sum(kind == "pm" for kind, _, _ in roller.problem.done)
    return Rolled(rolled, len(roller.closed), carried, pms, (*notes, *roller.notes, *released))


class _Roller:
    """`start` and `end` are the new horizon's, on the old clock."""

    def __init__(self, workbook: Workbook, start: int, end: int) -> None:
        self.workbook, self.start, self.end = workbook, start, end
        self.problem = read_problem(workbook)
        self.clock = self.problem.clock
        self.reader = Reader(workbook)
        self.reader.clock = self.clock
        self.open = {name_key(order.name): order for order in self.problem.orders}
        self.closed = {name_key(name) for kind, name, _ in self.problem.done if kind == "task"} - set(self.open)
        self.pms = {name_key(row.text("pm")) for row in self.reader.rows("pm_windows")}
        self.notes: list[str] = []

    def rolled(self) -> Workbook:
        tables = {
            "orders": self._orders(),
            "tasks": map(self._dated, self._of_open_orders("tasks")),
            "durations": map(self._dated, self._of_open_orders("durations")),
            "pins": self._pins(),
            "pm_windows": self._pm_windows(),
            "absences": (self._dated(row) for row in self.reader.rows("absences") if row["latest_end"] > self.start),
            "published": iter(()),
        }
        workbook = forgotten(self.workbook, self.problem, self.start)
        for name, records in tables.items():
            workbook = workbook.with_records(name, records) if name in workbook.tables else workbook
        for name, minute in (("start", self.start), ("end", self.end)):
            workbook = workbook.with_setting(name, self.clock.text(minute))
        return workbook.with_setting("now", "").with_setting("frozen_until", "")

    def _dated(self, row: Row) -> Record:
        """Hours after the old start would mean another moment now, and 01/03 may lose the rows that settled it."""
        record = dict(row.texts)
        for column in row.spec.columns:
            if column.kind in (Kind.OPENS, Kind.CLOSES) and (text := row.text(column.name)):
                is_bare = looks_like_date(text) and ":" not in text
                minute = row[column.name] - (is_bare and column.kind is Kind.CLOSES)
                record[column.name] = self.clock.text(minute)[: 10 if is_bare else None]
        return record

    def _of_open_orders(self, table: str) -> list[Row]:
        return [row for row in self.reader.rows(table) if name_key(row.text("order")) not in self.closed]

    def _orders(self) -> Iterator[Record]:
        def is_known(name: str) -> bool:
            return name_key(name) in self.open or name_key(name) in self.closed

        for row in self._of_open_orders("orders"):
            waits = split_list(row.text("after"), " + ", is_known)
            after = " + ".join(name for name in waits if name_key(name) not in self.closed)
            yield self._dated(row) | ({"after": after} if waits else {})

    def _pm_of(self, row: Row) -> str:
        """The PM that a pin is about, if any."""
        name = name_key(row.text("order"))
        if name in self.open:
            return name_key(self.open[name].pm)
        return next((one for one in (name, name.rpartition("#")[0]) if one in self.pms and name not in self.closed), "")

    def _pins(self) -> Iterator[Record]:
        for row in self._of_open_orders("pins"):
            has_passed = row["start"] is not None and row["start"] < self.start
            if self._pm_of(row):
                name = name_key(row.text("order"))
                # Occurrences keep their numbers only where they are counted by the calendar, so their pins go.
                if row["status"] == "pinned" and name in self.pms and not has_passed:
                    yield self._dated(row)
                elif row["status"] != "done":
                    self.notes.append(f"The PM {row.text('order')} was not finished, and is no longer pinned.")
            elif row["status"] == "started":
                yield self._dated(row) | self._started_with(row)
            elif row["status"] == "done" or not has_passed:
                yield self._dated(row)
            elif row.text("technicians") or row.text("machines"):
                yield self._dated(row) | {"start": ""}

    def _started_with(self, row: Row) -> Record:
        """Its people and machines may have come from the published plan, which goes."""
        own = next((job.pin for job in self.problem.jobs if job.pin and job.pin.row == row.line), None)
        people, machines = (own.technicians, own.machines) if own else ((), ())
        return {"technicians": people_text(self.problem, people), "machines": machines_text(self.problem, machines)}

    def _pm_windows(self) -> Iterator[Record]:
        last: dict[str, int] = {}
        undone = self._without_done_marks()
        for row in self.reader.rows("pins"):
            if row["status"] == "done" and (pm := self._pm_of(row)):
                opens = undone.get(name_key(row.text("order")), 0)
                when = max(opens, 0) if row["start"] is None else row["start"]
                last[pm] = max(when, last.get(pm, when))
                if not self._repeats(pm):
                    last[pm] = max(last[pm], opens)
        for row in self.reader.rows("pm_windows"):
            pm, record = name_key(row.text("pm")), self._dated(row)
            if pm in last and (row["last_done"] is None or last[pm] > row["last_done"]):
                whole_day = row["repeat_from"] == "completion" and row.text("every")
                record["last_done"] = self.clock.text(last[pm])[: 10 if whole_day else None]
            yield record
            yield from self._missed(row, record)

    def _repeats(self, pm: str) -> bool:
        return any(name_key(row.text("pm")) == pm and row.text("every") for row in self.reader.rows("pm_windows"))

    def _without_done_marks(self) -> dict[str, int]:
        """When each PM occurrence's window opens, whether or not it is done."""
        orders = read_problem(self.workbook.with_records("pins", [])).orders
        return {name_key(order.name): order.release for order in orders if order.is_pm}

    def _missed(self, row: Row, record: Record) -> Iterator[Record]:
        """With a `last_done`, a missed occurrence comes up as overdue by itself. Without, it gets a row of its own."""
        missed = [one for one in self.open.values() if one.pm == row.text("pm") and (one.deadline or 0) <= self.start]
        if missed and not row.text("every"):
            self.notes.append(f"The PM {row.text('pm')} was not done in its window. Give it a new one.")
        elif missed and not record.get("last_done", "").strip():
            name = f"{row.text('pm')} missed by {self.clock.text(self.start)[:10]}"
            window = {"earliest_start": self.clock.text(self.start), "latest_end": self.clock.text(self.end)}
            self.notes.append(f"The PM {row.text('pm')} was missed, and comes up as '{name}'.")
            yield record | window | {"pm": name, "every": ""}
