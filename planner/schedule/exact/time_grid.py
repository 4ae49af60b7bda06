"""The time that a model covers, and the unit that it counts in."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate, pairwise

from planner.pareto.context import Entry
from planner.pareto.front import Vector
from planner.schedule.bounds.lower_bounds import Bounds
from planner.schedule.bounds.time_windows import time_unit
from planner.schedule.model.calendars import Calendars
from planner.schedule.model.problem import Plan, Problem
from planner.schedule.model.shifts import Shift, Span
from planner.schedule.model.staffing import Rosters
from planner.workbook.limits import HORIZON_MINUTES
from planner.workbook.times import DAY

_LONGEST_OPEN = 400 * DAY


class TimeGrid:
    """`closes` is when each possible order has ended, in minutes. Unless `is_whole`, a better plan may end later.

    With `whole_work` every possible order is planned, and `best` is a plan to beat in the sum under `weights`.
    """

    def __init__(self, bounds: Bounds, whole_work: bool, weights: Vector | None, best: Entry[Plan] | None) -> None:
        self.windows, self.problem, self.goals = bounds.windows, bounds.problem, bounds.goals
        self.whole_work = whole_work
        latest = {order: self.problem.latest(order) for order in self.windows.possible}
        closes = {order: math.inf if end is None else end for order, end in latest.items()}
        if whole_work and weights and best:
            closes = {order: min(closes[order], end) for order, end in _cuts(bounds, weights, best.vector).items()}
        until, self.is_whole = self._until(max(closes.values(), default=0), best)
        self.closes = {order: int(min(end, until)) for order, end in closes.items()}
        self.calendars = Calendars(self.problem)
        self.calendars.until = max([1, *self.closes.values(), *(leave.closes for leave in self.problem.leaves)])
        self.rosters = Rosters(self.calendars)
        self.unit = 1 if weights is None and has_sliding_front(self.problem, self.goals) else self._coarsest()

    def _coarsest(self) -> int:
        return math.gcd(time_unit(self.calendars, self.goals), time_unit(self.windows.calendars, self.goals))

    def _until(self, wanted: float, best: Entry[Plan] | None) -> tuple[int, bool]:
        reach, shifts = self.windows.calendars.until, _shifts(self.problem)
        if self.problem.end is not None or not shifts:
            return reach, reach < HORIZON_MINUTES
        enough = min(wanted, self._enough_cycles(shifts))
        if enough <= (_LONGEST_OPEN if len(self.problem.jobs) <= 12 else 90 * DAY):
            return int(enough), True
        ends = [*self.windows.possible.values(), *(one.end for one in (best.point.plan.jobs if best else ()) if one)]
        return min(reach, 2 * max(ends, default=0) + 7 * DAY if best else reach), False

    def _enough_cycles(self, shifts: set[Shift]) -> float:
        """Where all hours repeat, whole cycles in which nothing goes on can be cut out of any plan at no loss."""
        if self.problem.clock.zone or any(not isinstance(shift.holidays, frozenset) for shift in shifts):
            return math.inf
        cycle = DAY * math.lcm(*(stretch.cycle for shift in shifts for stretch in shift.stretches))
        if cycle > _LONGEST_OPEN:
            return math.inf
        # However shifts are combined, they share no less than the shortest time between two of their edges.
        edges = sorted({edge for shift in shifts for span in shift.spans(2 * cycle) for edge in span})
        least = min((b - a for a, b in pairwise(edges)), default=cycle)
        longest = (max(mode.duration for mode in self.windows.modes[job]) for job in self.windows.soonest)
        return self.windows.calendars.until + sum(math.ceil(minutes / least) + 1 for minutes in longest) * cycle


def _shifts(problem: Problem) -> set[Shift]:
    shifts = [*(one.shift for one in problem.technicians), *(one.shift for one in problem.machines)]
    return {shift for shift in shifts if shift}


def has_sliding_front(problem: Problem, goals: Sequence[str]) -> bool:
    """Whether delaying a job by a minute can trade one goal for another, so that a coarser unit would miss plans."""
    gain_by_delay = {"idle", "downtime"} if _shifts(problem) else {"idle"}
    timed = [goal for goal in goals if goal in {*gain_by_delay, "makespan", "completion", "tardiness"}]
    return len(timed) > 1 and not gain_by_delay.isdisjoint(timed)


def _cuts(bounds: Bounds, weights: Vector, known: Vector) -> dict[int, float]:
    """Per order, the end after which it alone would make a plan worse than the one known."""
    orders, soonest = bounds.problem.orders, bounds.windows.possible
    slack = sum(weight * (value - low) for weight, value, low in zip(weights, known, bounds.values, strict=True))
    cuts = dict.fromkeys(soonest, math.inf)
    for goal, weight, low in zip(bounds.goals, weights, bounds.values, strict=True):
        if not weight or goal not in ("makespan", "completion", "tardiness"):
            continue
        most = 60 * (low + slack / weight) + 1e-3
        marks = {one: 0 if goal != "tardiness" else orders[one].due for one in soonest if not orders[one].is_pm}
        counted = {one: mark for one, mark in marks.items() if mark is not None}
        spare = most - sum(orders[one].weight * max(0, soonest[one] - mark) for one, mark in counted.items())
        for one, mark in counted.items():
            if goal == "makespan":
                cuts[one] = min(cuts[one], most)
            elif orders[one].weight:
                cuts[one] = min(cuts[one], max(mark, soonest[one]) + spare / orders[one].weight)
    return cuts


def starts_by_length(
    spans: Sequence[Span], duration: int, longest_pause: float, window: Span, unit: int
) -> dict[int, list[Span]]:
    """For work that advances in `spans` and lies inside `window`: by its length with pauses, the ranges of its start.

    What goes in is in minutes. What comes out is in units, with both ends of a range included.
    """
    spans = spans[max(0, bisect_right(spans, (window[0], 0)) - 1) : bisect_right(spans, (window[1], 0))]
    worked = list(accumulate((end - start for start, end in spans), initial=0))
    found: dict[int, list[Span]] = {}
    for first, (opens, closes) in enumerate(spans):
        for last in range(first, len(spans)):
            early = opens + worked[last] - worked[first] - duration + 1
            if early >= closes or (last > first and spans[last][0] - spans[last - 1][1] > longest_pause):
                break
            length = duration + spans[last][0] - opens - (worked[last] - worked[first])
            late = min(closes - 1, early - 1 + spans[last][1] - spans[last][0], window[1] - length)
            if (low := -(-max(opens, early, window[0]) // unit)) <= late // unit:
                found.setdefault(length // unit, []).append((low, late // unit))
    return found
