"""Overruling the planner: rows of the table `pins`. Moving or reassigning a job is pinning it elsewhere."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from planner.schedule.model.calendars import Calendars
from planner.schedule.model.naming import JobName, job_name, machines_text, people_text
from planner.schedule.model.problem import Plan, Problem
from planner.schedule.model.staffing import Rosters, usable_modes
from planner.schedule.reading import read_problem
from planner.workbook.faults import Fault, InputError, refusal
from planner.workbook.names import name_key
from planner.workbook.table import Table, Workbook
from planner.workbook.tables import TABLES


def duration_text(minutes: int) -> str:
    """A form that reads the same beside decimal commas."""
    return "{}:{:02}".format(*divmod(minutes, 60))


def names_job(row: Mapping[str, str], name: JobName, tasks: Iterable[str] = ()) -> bool:
    """Whether a row is about this job. `10` stands for `0010`, unless it is itself one of the order's `tasks`."""
    task, wanted = name_key(row.get("task", "")), name_key(name[1])
    if name_key(row.get("order", "")) != name_key(name[0]):
        return False
    return task in (wanted, "") or (task.isdigit() and task.lstrip("0") == wanted.lstrip("0") and task not in tasks)


def with_pin_rows(workbook: Workbook, rows: Mapping[JobName, Mapping[str, str] | None]) -> Workbook:
    """Each job's row of `pins` replaced, or with None removed. The user's own columns in it are kept."""
    tasks: dict[str, set[str]] = {}
    for order, task in zip(
        workbook.table("tasks").column("order"), workbook.table("tasks").column("task"), strict=True
    ):
        tasks.setdefault(name_key(order), set()).add(name_key(task))
    by_order: dict[str, list[JobName]] = {}
    for name in rows:
        by_order.setdefault(name_key(name[0]), []).append(name)
    kept, before = [], {}
    for row in workbook.table("pins").records():
        order = name_key(row.get("order", ""))
        if found := next(
            (name for name in by_order.get(order, ()) if names_job(row, name, tasks.get(order, ()))), None
        ):
            before[found] = row
        else:
            kept.append(row)
    blank = dict.fromkeys(TABLES["pins"].by_name, "")
    for name, cells in rows.items():
        if cells is not None:
            kept.append({**before.get(name, {}), **blank, "order": name[0], "task": name[1], **cells})
    return workbook.with_table("pins", Table.from_records(kept, [*workbook.table("pins").columns, *blank]))


def by_job(faults: Iterable[Fault]) -> InputError:
    """Names jobs rather than the rows of a table that was not saved."""
    return InputError(replace(one, table=one.label or one.table, row=None, column="") for one in faults)


def checked(workbook: Workbook) -> Workbook:
    """Raises InputError if it cannot be read, or pins a job to a time at which no crew for it works."""
    try:
        problem = read_problem(workbook)
    except InputError as error:
        raise by_job(error.faults) from None
    rosters = Rosters(Calendars(problem))
    for number, job in enumerate(problem.jobs):
        if job.pin and not job.pin.frozen and (start := job.pin.start) is not None:
            modes = [mode for mode in usable_modes(job) if mode.duration]
            ends = [
                one.finish(start, mode.duration, job.split) for mode in modes for one in rosters.calendars(job, mode)
            ]
            if ends and not any(ends) and len(modes) == len(job.modes) and not rosters.cut_short:
                why = f"no crew that can do it is on shift for long enough from {problem.clock.label(start)}"
                raise refusal(why, "choose another time", problem.label(number))
    return workbook


def pin(
    workbook: Workbook, name: JobName, start: str = "", technicians: Sequence[str] = (), machines: Sequence[str] = ()
) -> Workbook:
    """Fix whichever are given, in place of any earlier pin. Raises InputError, naming what the pin clashes with."""
    cells = {"start": start, "technicians": " + ".join(technicians), "machines": " + ".join(machines)}
    return checked(with_pin_rows(workbook, {name: cells | {"status": "pinned"} if any(cells.values()) else None}))


def unpin(workbook: Workbook, *names: JobName) -> Workbook:
    """Also takes back a mark as started or done."""
    return with_pin_rows(workbook, dict.fromkeys(names))


def pin_plan(workbook: Workbook, problem: Problem, edited: Plan, original: Plan | None = None) -> Workbook:
    """Pin what differs from `original`, or without one everything. Started work stays. Raises InputError."""
    rows: dict[JobName, dict[str, str]] = {}
    for number, (job, now) in enumerate(zip(problem.jobs, edited.jobs, strict=True)):
        was = original.jobs[number] if original else None
        if now is None or (job.pin and job.pin.started):
            continue
        new_people = not was or set(was.technicians) != set(now.technicians)
        new_machines = not was or set(was.machines) != set(now.machines)
        if new_people or new_machines or (was and was.start != now.start):
            own = job.pin if job.pin and not job.pin.frozen else None
            rows[job_name(problem, number)] = {
                "start": problem.clock.text(now.start)
                if not was or was.start != now.start or (own and own.start is not None)
                else "",
                "technicians": people_text(problem, now.technicians) if new_people or (own and own.technicians) else "",
                "machines": machines_text(problem, now.machines) if new_machines or (own and own.machines) else "",
                "status": "pinned",
            }
    return checked(with_pin_rows(workbook, rows))


def loosened(workbook: Workbook) -> tuple[Workbook, list[str]]:
    """Without the pins that can no longer hold, and what was wrong with each. Raises InputError for other faults.

    Started work that cannot go on becomes an ordinary task of its remaining hours.
    """
    released: list[str] = []
    while True:
        try:
            read_problem(workbook)
            return workbook, released
        except InputError as error:
            faults = error.faults
        table = workbook.table("pins")
        rows = {table.line(position): row for position, row in enumerate(table.records())}
        if any(fault.table != "pins" or fault.row not in rows for fault in faults):
            raise InputError(faults)
        for line, fault in {fault.row: fault for fault in faults}.items():
            row = rows.pop(line or 0)
            has_started = name_key(row.get("status", "")) == "started"
            outcome = "cannot go on, so the rest of it is planned anew" if has_started else "is no longer pinned"
            released.append(f"{fault.label} {outcome}: {fault.problem}.")
            if has_started and row.get("remaining", "").strip():
                workbook = _shortened(workbook, (row["order"], row.get("task", "")), row["remaining"])
        workbook = workbook.with_records("pins", rows.values())


def _shortened(workbook: Workbook, name: JobName, remaining: str) -> Workbook:
    for table in ("tasks", "durations"):
        rows = workbook.table(table).records()
        exact = [row for row in rows if names_job(row, name, {name_key(row.get("task", ""))})]
        for row in exact or [row for row in rows if names_job(row, name)]:
            row |= {"duration": remaining} | {
                column: "" for column in ("duration_low", "duration_high") if column in row
            }
            workbook = workbook.with_records(table, rows)
    return workbook
