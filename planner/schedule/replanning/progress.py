"""Telling the workbook how far the work has come."""

from collections.abc import Collection, Iterator, Sequence

from planner.schedule.files.plan_files import carried_over
from planner.schedule.model.calendars import Calendars
from planner.schedule.model.naming import JobName, job_name, machines_text, people_text
from planner.schedule.model.precedence import in_sequence
from planner.schedule.model.problem import Job, Placement, Problem
from planner.schedule.reading import read_problem
from planner.schedule.replanning.learning import credited
from planner.schedule.replanning.pinning import checked, duration_text, loosened, with_pin_rows
from planner.schedule.replanning.time_off import settled
from planner.workbook.faults import refusal
from planner.workbook.table import Table, Workbook

Rows = dict[JobName, dict[str, str] | None]


def mark_done(workbook: Workbook, names: Collection[JobName], plan: Table | None = None) -> Workbook:
    """`plan`, by default the published one, says when and by whom: for a PM's `last_done`, and for levels."""
    problem = read_problem(workbook)
    placed = carried_over(problem, plan or workbook.table("published")).jobs
    worked = {job: one for job, one in enumerate(placed) if one and job_name(problem, job) in names}
    starts = {job_name(problem, job): problem.clock.text(one.start) for job, one in worked.items()}
    rows = {name: {"status": "done", "start": starts.get(name, "")} for name in names}
    return checked(with_pin_rows(credited(workbook, problem, worked), rows))


def mark_started(
    workbook: Workbook, name: JobName, remaining: int, technicians: Sequence[str] = (), machines: Sequence[str] = ()
) -> Workbook:
    """It goes on from now, for `remaining` minutes. Raises InputError if it cannot."""
    held = {"technicians": " + ".join(technicians), "machines": " + ".join(machines)}
    return checked(
        with_pin_rows(workbook, {name: {"status": "started", "remaining": duration_text(remaining), **held}})
    )


def advance(workbook: Workbook, now: int, frozen_for: int = 0, followed: bool = True) -> tuple[Workbook, list[str]]:
    """Plan from minute `now`, keeping the published plan for `frozen_for` minutes more. Also lists the pins let go.

    With `followed`, published work before `now` is marked done or started. Without, only what was marked by hand is.
    What was learned goes into the skill matrix, and published time off becomes fixed.
    """
    problem = read_problem(workbook)
    clock = problem.clock
    if now < problem.now:
        raise refusal(f"the plan already begins at {clock.label(problem.now)}", "choose that moment or a later one")
    if problem.end is not None and now > problem.end:
        raise refusal(
            f"the plan ends at {clock.label(problem.end)}", "choose an earlier moment, or roll on to next week"
        )
    rows, worked = _followed(workbook, problem, now) if followed else (Rows(), {})
    workbook = credited(workbook, problem, worked)
    released = []
    for number, job in enumerate(problem.jobs):
        own, name = job.pin, job_name(problem, number)
        if own and own.start is not None and own.start < now and not (own.started or own.frozen or name in rows):
            rows[name] = _held(problem, own.technicians, own.machines) if own.technicians or own.machines else None
            released.append(f"{problem.label(number)} is no longer pinned to a time, as that time has passed.")
    workbook = settled(with_pin_rows(workbook, rows) if rows else workbook, problem)
    workbook = workbook.with_setting("now", clock.text(now))
    workbook, let_go = loosened(
        workbook.with_setting("frozen_until", clock.text(now + frozen_for) if frozen_for else "")
    )
    return workbook, released + let_go


def _followed(workbook: Workbook, problem: Problem, now: int) -> tuple[Rows, dict[int, Placement]]:
    """The rows of `pins` that say the published plan was followed until now as far as it could be, and that work."""
    calendars, rows, worked = Calendars(problem), Rows(), {}
    published = carried_over(problem, workbook.table("published")).jobs
    done: set[int] = set()
    for number in _ready_jobs(problem, done):
        job = problem.jobs[number]
        start, people, machines = _as_planned(job)
        if start is None or not problem.now <= start <= now or -1 in (*people, *machines):
            continue
        was = None if job.pin and job.pin.started else published[number]
        calendar = calendars.of(was.people if was else people, machines)
        before = calendar.worked_by(start)
        needed = calendar.worked_by(was.end) - before if was else min(mode.duration for mode in job.modes)
        gone = [max(a, start) for one in people for a, b in problem.technicians[one].away if start < b and a < now]
        stop = min([now, *gone])
        left = needed - (calendar.worked_by(stop) - before)
        if left <= 0:
            done.add(number)
            rows[job_name(problem, number)] = {"status": "done", "start": problem.clock.text(start)}
            stop = (calendar.finish(start, needed, True) if needed else None) or start
        elif left < needed:
            cells = {"status": "started", "remaining": duration_text(left)}
            rows[job_name(problem, number)] = cells | _held(problem, people, machines)
        worked[number] = Placement(start, stop, machines, people, was.trainees if was else ())
    return rows, worked


def _ready_jobs(problem: Problem, done: set[int]) -> Iterator[int]:
    """The jobs that wait for nothing but those in `done`, which the caller adds to as it goes."""
    for number in in_sequence({number: order.after for number, order in enumerate(problem.orders)}):
        order = problem.orders[number]
        if all(job in done for other in order.after for job in problem.orders[other].jobs):
            yield from (job for job in order.jobs if done.issuperset(problem.jobs[job].after))


def _as_planned(job: Job) -> tuple[int | None, tuple[int, ...], tuple[int, ...]]:
    """A job that was pinned elsewhere since it was published cannot be assumed to have followed either."""
    own, was = job.pin, job.published
    if own and own.started:
        return own.start, own.technicians, own.machines
    if not was or (own and own.start not in (None, was.start)):
        return None, (), ()
    return was.start, was.technicians, was.machines


def _held(problem: Problem, people: tuple[int, ...], machines: tuple[int, ...]) -> dict[str, str]:
    return {"technicians": people_text(problem, people), "machines": machines_text(problem, machines)}
