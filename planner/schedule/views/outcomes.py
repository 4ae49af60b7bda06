"""How a plan serves the orders and the PMs: what is late, what is left out, PM compliance and the backlog."""

from collections import Counter
from dataclasses import dataclass
from functools import cache

from planner.schedule.checking import Ledger
from planner.schedule.checking.figures import labour_hours
from planner.schedule.checking.worktime import total, within
from planner.schedule.explain.reasons import reasons
from planner.schedule.model.naming import machines_text, people_text
from planner.schedule.model.problem import Job, Problem
from planner.schedule.model.shifts import Shift
from planner.schedule.reading.recurrence import OVERDUE
from planner.schedule.views.jobs import due_text, minutes_late
from planner.schedule.views.timeline import hours, span_text
from planner.schedule.views.workload import EVERYONE
from planner.workbook.skills import AUTONOMOUS
from planner.workbook.times import DAY

Rows = list[dict[str, object]]
_WEEKS = 24  # over which a shift's hours are averaged: whole cycles of the usual rotations


@dataclass(frozen=True)
class Headlines:
    """`orders` are those still open. A PM complies if it is done or planned inside its window, and was not overdue."""

    orders: int
    late: int
    left_out: int
    pms: int
    pms_complying: int
    backlog_weeks: float | None  # None where nobody has working hours

    @property
    def compliance(self) -> float | None:
        return self.pms_complying / self.pms if self.pms else None


def headlines(ledger: Ledger) -> Headlines:
    problem = ledger.problem
    orders = [number for number, order in enumerate(problem.orders) if not order.is_pm]
    pms = {order.name: number in ledger.order_ends for number, order in enumerate(problem.orders) if order.is_pm}
    pms |= {name: True for kind, name, _ in problem.done if kind == "pm"}
    weekly = sum(weekly_hours(problem))
    return Headlines(
        orders=len(orders),
        late=sum(minutes_late(ledger, order) > 0 for order in orders),
        left_out=sum(order not in ledger.order_ends for order in orders),
        pms=len(pms),
        pms_complying=sum(planned and not name.endswith(OVERDUE) for name, planned in pms.items()),
        backlog_weeks=sum(map(_crew_hours, problem.jobs)) / weekly if weekly else None,
    )


def late_rows(ledger: Ledger) -> Rows:
    """The one that weighs most first."""
    problem = ledger.problem
    late = {number: minutes for number in ledger.order_ends if (minutes := minutes_late(ledger, number))}
    return [
        {
            "Order": (order := problem.orders[number]).name,
            "Description": order.description,
            "Priority": order.priority,
            "Due": due_text(problem, order.due or 0),
            "Ends": problem.clock.label(ledger.order_ends[number]),
            "Late (h)": hours(late[number]),
            "Weight": order.weight,
        }
        for number in sorted(late, key=lambda number: -late[number] * problem.orders[number].weight)
    ]


def left_out_rows(ledger: Ledger) -> Rows:
    """PMs first, then by priority."""
    problem, why = ledger.problem, reasons(ledger.problem, ledger.plan)
    return [
        {
            "Order or PM": (order := problem.orders[number]).name,
            "Description": order.description,
            "Priority": order.priority,
            "Labour (h)": round(sum(labour_hours(problem.jobs[job]) for job in order.jobs), 2),
            "Why": why[number],
        }
        for number in sorted(why, key=lambda one: (not problem.orders[one].is_pm, problem.orders[one].priority))
    ]


def pm_rows(ledger: Ledger) -> Rows:
    problem, clock = ledger.problem, ledger.problem.clock
    rows: Rows = []
    for order in (order for order in problem.orders if order.is_pm):
        placement = ledger.plan.jobs[order.jobs[0]]
        rows.append(
            {
                "PM": order.name,
                "Description": order.description,
                "Machine": machines_text(problem, placement.machines) if placement else "",
                "Window": ""
                if order.deadline is None
                else f"{clock.label(order.release)} to {due_text(problem, order.deadline)}",
                "Planned": span_text(clock, placement.start, placement.end) if placement else "",
                "Crew": people_text(problem, placement.technicians) if placement else "",
                "State": "Left out" if not placement else "Overdue" if order.deadline is None else "In its window",
            }
        )
    rows.sort(key=lambda row: row["State"] == "In its window")
    blank = dict.fromkeys(("Description", "Machine", "Window", "Planned", "Crew"), "")
    return rows + [{"PM": name, **blank, "State": "Done"} for kind, name, _ in problem.done if kind == "pm"]


def weekly_hours(problem: Problem) -> list[float]:
    """Per technician, in a regular week, less any reserve."""

    @cache
    def of(shift: Shift | None) -> float:
        return total(within(shift.pattern(7 * _WEEKS + 1), 0, 7 * _WEEKS * DAY)) / 60 / _WEEKS if shift else 7 * 24

    return [of(person.shift) for person in problem.technicians]


def backlog_rows(ledger: Ledger) -> Rows:
    """Open work, and what this plan leaves of it, in weeks of the hours of those who hold each skill."""
    problem, weekly = ledger.problem, weekly_hours(ledger.problem)
    asked: Counter[int | None] = Counter()
    left: Counter[int | None] = Counter()
    for job, placement in zip(problem.jobs, ledger.plan.jobs, strict=True):
        minutes = min(mode.duration for mode in job.modes)
        shares: list[tuple[int | None, int]] = [(need.skills[0][0], minutes) for need in job.crew if need.skills]
        for skill, share in [*shares, (None, round(60 * _crew_hours(job)))]:
            asked[skill] += share
            left[skill] += 0 if placement else share
    rows: Rows = []
    for skill in sorted(asked, key=lambda skill: len(problem.skills) if skill is None else skill):
        people = zip(problem.technicians, weekly, strict=True)
        week = sum(own for person, own in people if skill is None or person.levels[skill] >= AUTONOMOUS)
        rows.append(
            {
                "Skill": EVERYONE if skill is None else problem.skills[skill],
                "Hours a week": round(week, 1),
                "Open work (h)": hours(asked[skill]),
                "Open work (weeks)": round(asked[skill] / 60 / week, 2) if week else None,
                "Left after this plan (h)": hours(left[skill]),
                "Left after this plan (weeks)": round(left[skill] / 60 / week, 2) if week else None,
            }
        )
    return rows


def _crew_hours(job: Job) -> float:
    """Curing takes nobody's time."""
    return labour_hours(job) if job.crew or any(mode.technician is not None for mode in job.modes) else 0.0
