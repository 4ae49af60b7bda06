"""The tables `pins` and `published`."""

from dataclasses import replace

from planner.schedule.model.problem import Job, Mode, Pin, Published
from planner.schedule.model.shifts import Span
from planner.schedule.reading.backlog import Backlog, find_all
from planner.schedule.reading.horizon import Horizon
from planner.schedule.reading.resources import Resources
from planner.workbook.faults import CellError, quoted
from planner.workbook.names import Names, name_key, split_list
from planner.workbook.rows import Reader, Row


def read_pins(reader: Reader, horizon: Horizon, resources: Resources, backlog: Backlog) -> None:
    lines: dict[int, int] = {}
    for row in reader.rows("pins"):
        if row["kind"] == "extra":
            continue
        for number in _pinned_jobs(row, backlog):
            if number in lines:
                row.fault("order", f"this job is also pinned in row {lines[number]}", "keep one of the two rows")
            lines[number] = row.line
            if row["status"] == "done":
                backlog.done.add(number)
            else:
                backlog.jobs[number] = _pinned(backlog.jobs[number], row, horizon, resources)


def _pinned_jobs(row: Row, backlog: Backlog) -> tuple[int, ...]:
    name, task, is_done = row.text("order"), row.text("task"), row["status"] == "done"
    if not name:
        row.fault("order", "the cell is blank", "fill it in, or delete the row")
        return ()
    if name not in backlog.names:
        if is_done and (name in backlog.pms or name.rpartition("#")[0] in backlog.pms):
            return ()  # an occurrence that no longer falls due
        if f"{name}#1" in backlog.names or name in backlog.pms:
            remedy = "name an occurrence that the plan has, such as " + quoted(f"{name}#1")
            row.fault("order", f"the PM {quoted(name)} repeats, or does not fall due in this plan", remedy)
            return ()
    order = row.find("order", backlog.names)
    if order is not None and is_done and not task:
        return backlog.orders[order].jobs
    job = None if order is None else row.attempt("task", lambda: backlog.find(name, task))
    return () if job is None else (job,)


def _pinned(job: Job, row: Row, horizon: Horizon, resources: Resources) -> Job:
    people = row.attempt("technicians", lambda: find_all(row.text("technicians"), resources.technician_names)) or ()
    machines = row.attempt("machines", lambda: find_all(row.text("machines"), resources.machine_names)) or ()
    start, remaining = row["start"], row["remaining"]
    if row["status"] != "started":
        if remaining is not None:
            row.fault("remaining", "only started work has hours remaining", "set the status to started, or clear it")
        return replace(job, pin=Pin(start, people, machines, row=row.line))
    modes = job.modes
    if remaining is not None:
        modes = tuple(dict.fromkeys(Mode(remaining, mode.machine, mode.technician) for mode in modes))
    pin = Pin(max(horizon.now, start or 0), people, machines, started=True, row=row.line)
    split = job.split is not False  # what has begun goes on, even if its rest would fit into another day
    return replace(job, modes=modes, after=(), split=split, duration_low=None, duration_high=None, pin=pin)


def read_published(
    reader: Reader, horizon: Horizon, resources: Resources, backlog: Backlog
) -> dict[tuple[int, str], list[Span]]:
    """Marks the jobs. Returns the time off that has begun or is frozen, by technician and name.

    Work and people may have been deleted since the plan was published, which is no fault.
    """
    taken: dict[tuple[int, str], list[Span]] = {}
    for row in reader.rows("published"):
        start, end = row["start"], row["end"]
        people = _as_far_as_known(row, "technicians", resources.technician_names)
        if row["kind"] == "extra":
            continue
        if row["kind"] == "absence":
            if people and start is not None and end is not None and start < max(horizon.now, horizon.frozen_until or 0):
                taken.setdefault((people[0], name_key(row.text("order"))), []).append((start, end))
            continue
        try:
            number = backlog.find(row.text("order"), row.text("task")) if row.text("order") in backlog.names else None
        except CellError:
            number = None
        if number is not None:
            machines = _as_far_as_known(row, "machines", resources.machine_names)
            backlog.jobs[number] = _with_published(backlog.jobs[number], Published(start, end, people, machines))
    return taken


def _with_published(job: Job, published: Published) -> Job:
    """Started work goes on with the same resources, which is no change."""
    if not (job.pin and job.pin.started):
        return replace(job, published=published)
    people = job.pin.technicians or tuple(one for one in published.technicians if one >= 0)
    machines = job.pin.machines or tuple(one for one in published.machines if one >= 0)
    return replace(job, pin=replace(job.pin, technicians=people, machines=machines))


def _as_far_as_known(row: Row, column: str, names: Names) -> tuple[int, ...]:
    parts = row.attempt(column, lambda: split_list(row.text(column), " + ", names.__contains__)) or []
    return tuple(-1 if (number := names.get(part)) is None else number for part in parts)
