"""A plan's jobs as a list to read, and what differs from the published plan."""

from planner.schedule.checking import Ledger
from planner.schedule.checking.figures import is_changed
from planner.schedule.model.naming import machines_text, people_text, trainees_text
from planner.schedule.model.problem import Problem
from planner.schedule.views.jobs import minutes_late, pin_state, what
from planner.schedule.views.timeline import hours

NEW = "New"


def job_rows(ledger: Ledger) -> dict[int, dict[str, object]]:
    """By job, in the order of their starts, and then those left out. Times are the wall clock's, or hours."""
    problem, clock = ledger.problem, ledger.problem.clock
    moment = clock.wall if clock.start else hours
    rows: dict[int, dict[str, object]] = {}
    for number in [*ledger.work, *(job for job, placement in enumerate(ledger.plan.jobs) if placement is None)]:
        job, work = problem.jobs[number], ledger.work.get(number)
        notes = ("Left out" * (not work), "Late" * bool(minutes_late(ledger, job.order)), pin_state(problem, number))
        rows[number] = {
            "Job": problem.label(number),
            "Description": what(problem, number),
            "Start": moment(work.placement.start) if work else None,
            "End": moment(work.placement.end) if work else None,
            "State": ", ".join(filter(None, notes)),
            "Hours": hours(work.minutes if work else min(mode.duration for mode in job.modes)),
            "Crew": people_text(problem, work.placement.technicians) if work else "",
            "Machines": machines_text(problem, work.placement.machines) if work else "",
            "Priority": problem.orders[job.order].priority,
            "Trainees": trainees_text(problem, work.placement) if work else "",
        }
    return rows


def change_rows(ledger: Ledger) -> list[dict[str, object]]:
    """The jobs that the goal `changes` counts and then, marked as new, those that the published plan does not have."""
    problem = ledger.problem
    rows: list[dict[str, object]] = []
    if not any(job.published for job in problem.jobs):
        return rows
    for number in [*ledger.work, *(job for job, placement in enumerate(ledger.plan.jobs) if placement is None)]:
        job, now = problem.jobs[number], ledger.plan.jobs[number]
        was = job.published
        if not is_changed(job, now) and (was or not now or (job.pin and job.pin.started)):
            continue
        before, after = (was.technicians if was else ()), (now.technicians if now else ())
        if not was or not now or was.start is None:
            change = NEW if not was else "Now planned" if now else "Now left out"
        else:
            change = " and ".join(["moved"] * (was.start != now.start) + ["reassigned"] * (set(before) != set(after)))
        moved = not (was and now and was.start == now.start)
        told = dict.fromkeys(
            one for one in (*before, *after) if one >= 0 and (moved or (one in before) != (one in after))
        )
        rows.append(
            {
                "Job": problem.label(number),
                "Description": what(problem, number),
                "Change": change.capitalize(),
                "Was": _where(problem, was.start if was else None, before),
                "Now": _where(problem, now.start if now else None, after),
                "Tell": people_text(problem, tuple(told)),
            }
        )
    return sorted(rows, key=lambda row: row["Change"] == NEW)


def _where(problem: Problem, start: int | None, people: tuple[int, ...]) -> str:
    return "" if start is None else ", ".join(filter(None, (problem.clock.label(start), people_text(problem, people))))
