"""Draws overdue PMs forward into gaps. No objective measures their delay, so an engine may leave them anywhere."""

from dataclasses import replace

from planner.pareto.context import SolveContext
from planner.schedule.model.calendars import Calendars
from planner.schedule.model.problem import Placement, Plan, Problem

MOST_CHECKED = 20_000  # jobs in all the plans that are checked again, as this comes on top of the time limit


def draw_forward(problem: Problem, context: SolveContext[Plan]) -> None:
    """A changed plan takes the place of its original only if the checker finds it valid and as good."""
    pms = (order.jobs[0] for order in problem.orders if order.is_pm and order.deadline is None)
    overdue = [number for number in pms if not problem.jobs[number].pin and not problem.jobs[number].published]
    if not overdue:
        return
    calendars = Calendars(problem)
    for entry in context.entries[: 1 + MOST_CHECKED // len(problem.jobs)]:
        plan = entry.point.plan
        for number in overdue:
            if earlier := _earliest_gap(calendars, plan, number):
                plan = replace(plan, jobs=(*plan.jobs[:number], earlier, *plan.jobs[number + 1 :]))
        if plan is not entry.point.plan:
            context.adopt([plan])


def _earliest_gap(calendars: Calendars, plan: Plan, number: int) -> Placement | None:
    """The first earlier time at which the job's own people and machines are free for it."""
    problem, placed = calendars.problem, plan.jobs[number]
    if placed is None or placed.start == placed.end:
        return None
    job, people, machines = problem.jobs[number], set(placed.people), set(placed.machines)
    others = (one for other, one in enumerate(plan.jobs) if one and other != number)
    taken = [(one.start, one.end) for one in others if people & set(one.people) or machines & set(one.machines)]
    taken += [span for person in people for span in problem.technicians[person].away]
    leaves = zip(problem.leaves, plan.leaves, strict=True)
    taken += [span for leave, span in leaves if span and leave.technician in people]
    calendar, ready = calendars.of(people, machines), problem.earliest(number)
    while (span := calendar.first_fit(ready, job.modes[0].duration, job.split)) and span[0] < placed.start:
        clashes = [end for start, end in taken if start < span[1] and span[0] < end]
        if not clashes:
            return replace(placed, start=span[0], end=span[1])
        ready = max(clashes)
    return None
