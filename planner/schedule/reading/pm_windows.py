"""The table `pm_windows`: each occurrence that falls due becomes an order of one job."""

from dataclasses import replace

from planner.schedule.model.problem import Job, Mode, Order
from planner.schedule.reading.backlog import Backlog
from planner.schedule.reading.horizon import Horizon
from planner.schedule.reading.needs import NeedParser
from planner.schedule.reading.recurrence import OVERDUE, Occurrence, Series
from planner.workbook import limits
from planner.workbook.cells import parse_interval
from planner.workbook.faults import quoted
from planner.workbook.names import Names
from planner.workbook.rows import Reader, Row
from planner.workbook.times import DAY


def read_pms(reader: Reader, horizon: Horizon, needs: NeedParser, backlog: Backlog) -> None:
    room = limits.PM_OCCURRENCES
    for row in reader.rows("pm_windows"):
        known = len(reader.faults)
        row.define("pm", backlog.pms)
        job = Job(
            0,
            "",
            row.text("description"),
            (Mode(row["duration"] or 0),),
            row.attempt("machine", lambda: needs.machines(row["machine"] or "")) or (),  # noqa: B023
            row.attempt("crew", lambda: needs.crew(row.text("crew"))) or (),  # noqa: B023
            split=row["split"],
            extras=row.extras(),
        )
        occurrences = _occurrences(row, horizon, room)
        if occurrences is None:
            row.fault("every", f"the PMs fall due over {limits.PM_OCCURRENCES:,} times", "plan a shorter horizon")
            return
        room -= len(occurrences)
        if row["pm"] and not any(fault.column == "pm" for fault in reader.faults[known:]):
            for occurrence in occurrences:
                _add(row, job, occurrence, backlog)


def _add(row: Row, job: Job, occurrence: Occurrence, backlog: Backlog) -> None:
    name = row.text("pm") + occurrence.suffix
    if name in backlog.names:
        row.fault("pm", f"{quoted(name)} names both a PM and an order, or two PMs", "rename one of them")
        return
    priority = 1 if occurrence.suffix == OVERDUE else 3
    order = Order(name, (len(backlog.jobs),), job.description, priority, 2.0 ** (3 - priority), pm=row.text("pm"))
    backlog.jobs.append(replace(job, order=backlog.names.add(name)))
    backlog.orders.append(replace(order, release=occurrence.opens, deadline=occurrence.closes))
    backlog.tasks.append(Names("task", "tasks", [""]))


def _occurrences(row: Row, horizon: Horizon, room: int) -> list[Occurrence] | None:
    """None if there are more than `room`."""
    opens, closes, last_done = row["earliest_start"], row["latest_end"], row["last_done"]
    every = row.attempt("every", lambda: parse_interval(row.text("every"))) if row.text("every") else None
    clock, name, from_completion = row.reader.clock, quoted(row.text("pm")), row["repeat_from"] == "completion"
    if opens is None or closes is None or (row.text("every") and not every):
        return []
    if closes < opens:
        row.fault("latest_end", "the window closes before it opens", "set an end after its start")
    elif not every:
        if last_done is not None and last_done >= opens:
            row.reader.notes.append(f"The PM {name} was done in or after its window, so it is not planned.")
        elif horizon.end is not None and opens >= horizon.end:
            row.reader.notes.append(f"The window of the PM {name} opens after the plan's end, so it is not planned.")
        else:
            return [Occurrence("", opens, closes)]
    elif horizon.end is None:
        if not row.reader.settings.text("end"):
            row.fault("every", "a repeating PM needs the setting 'end'", "set end in settings, or clear this cell")
    elif clock.start is None and (every.months or every.years):
        row.fault("every", "months and years need the setting 'start'", "set start in settings, or write days")
    else:
        series = Series(clock, every, opens, closes)
        if from_completion and last_done is not None:
            whole_day = clock.start is not None and ":" not in row.text("last_done") and series.is_midnight(last_done)
            return series.after_completion(last_done, DAY * whole_day).due(horizon.end, 1, room)
        first = None if last_done is None else series.first_not_done(last_done)
        return series.due(horizon.end, first, room)
    return []
