"""The days of a work schedule, for levers that begin on one."""

from datetime import datetime, time, timedelta

from planner.schedule.model.problem import Problem
from planner.whatif.levers.lever import Picker
from planner.workbook.times import DAY

OPEN_DAYS, MOST_DAYS = 60, 400


def _midnight(problem: Problem, day: int) -> int:
    clock = problem.clock
    if clock.start is None:
        return day * DAY
    return clock.minute(datetime.combine(clock.start.date() + timedelta(days=day), time()))


def _days(problem: Problem) -> dict[str, int]:
    """By name, the days that are still to plan, counted from the first of the plan."""
    start, end = problem.clock.start, problem.now + OPEN_DAYS * DAY if problem.end is None else problem.end
    near = range(problem.now // DAY, min(end // DAY + 2, problem.now // DAY + MOST_DAYS))
    return {
        str(start.date() + timedelta(days=day)) if start else f"Day {day + 1}": day
        for day in near
        if _midnight(problem, day + 1) > problem.now and _midnight(problem, day) < end
    }


def period(problem: Problem, first: str, days: int) -> tuple[int, int]:
    """Whole days, but not before now."""
    day = _days(problem)[first]
    return max(problem.now, _midnight(problem, day)), _midnight(problem, day + days)


FROM = Picker("From", lambda problem: list(_days(problem)))
