"""The days of a work schedule, for levers that begin on one or are paid for all of them."""

from datetime import datetime, time, timedelta

from planner.schedule.model.availability import Availability
from planner.schedule.model.problem import Problem
from planner.schedule.model.spans import shared
from planner.whatif.levers.lever import GUESSES, Picker
from planner.workbook.times import DAY

OPEN_DAYS, MOST_DAYS = 60, 400
USUAL_WEEK_HOURS = 40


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


def paid_hours(problem: Problem, availability: Availability) -> float:
    """The regular hours from now to the plan's end. Someone without a shift is taken to be paid for a usual week."""
    end = problem.now + GUESSES.open_plan_minutes if problem.end is None else problem.end
    if availability.always_on:
        return (end - problem.now) / (7 * DAY) * USUAL_WEEK_HOURS
    return sum(closes - opens for opens, closes in shared([availability.regular(end), [(problem.now, end)]])) / 60


FROM = Picker("From", lambda problem: list(_days(problem)))
