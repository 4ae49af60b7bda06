"""When a set of people and machines can work together, as the engines count it. The checker has its own arithmetic."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import accumulate

from planner.schedule.model.problem import Problem
from planner.schedule.model.shifts import ENDLESS, Shift, Span, longest_working_day, shared, working_days
from planner.workbook import limits
from planner.workbook.times import DAY


class Calendar:
    """The minutes before `until` in which all of some shifts work."""

    def __init__(self, shifts: frozenset[Shift], until: int, max_break: int) -> None:
        self.shifts = shifts
        spans = shared([shift.spans(until) for shift in shifts]) if shifts else [(0, until)]
        self.spans = [(start, min(end, until)) for start, end in spans]
        self.days = working_days(self.spans, max_break)
        self.longest_day = longest_working_day(shifts) if shifts else ENDLESS
        self._ends = [end for _, end in self.spans]
        self._day_ends = [day[-1][1] for day in self.days]
        self._worked = list(accumulate((end - start for start, end in self.spans), initial=0))

    def worked_by(self, minute: int) -> int:
        """Working minutes before this one."""
        at = bisect_right(self._ends, minute)
        return self._worked[at] + (max(0, minute - self.spans[at][0]) if at < len(self.spans) else 0)

    def next_on(self, minute: int) -> int | None:
        at = bisect_right(self._ends, minute)
        return max(minute, self.spans[at][0]) if at < len(self.spans) else None

    def may_split(self, duration: int, split: bool | None) -> bool:
        return duration > self.longest_day if split is None else split

    def finish(self, start: int, duration: int, split: bool | None) -> int | None:
        """The end of work that starts exactly then; None if it cannot."""
        target = self.worked_by(start) + duration
        at = bisect_right(self._worked, target - 1) - 1
        if self.next_on(start) != start or at >= len(self.spans):
            return None
        end = self.spans[at][0] + target - self._worked[at]
        fits = self.may_split(duration, split) or end <= self._day_ends[bisect_right(self._day_ends, start)]
        return end if fits else None

    def first_fit(self, earliest: int, duration: int, split: bool | None) -> Span | None:
        for start in self._openings(earliest):
            if (end := self.finish(start, duration, split)) is not None:
                return start, end
        return None

    def _openings(self, earliest: int) -> Iterator[int]:
        for at in range(bisect_right(self._day_ends, earliest), len(self.days)):
            start = self.next_on(max(earliest, self.days[at][0][0]))
            if start is not None:
                yield start


class Calendars:
    """A problem's joint calendars, made when first asked for. No plan need go past `until`."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.until = reach(problem)
        self._made: dict[frozenset[Shift], Calendar] = {}

    def of_shifts(self, shifts: Iterable[Shift | None]) -> Calendar:
        key = frozenset(shift for shift in shifts if shift)
        if key not in self._made:
            self._made[key] = Calendar(key, self.until, self.problem.max_break)
        return self._made[key]

    def of(self, technicians: Iterable[int], machines: Iterable[int] = ()) -> Calendar:
        people, kit = self.problem.technicians, self.problem.machines
        return self.of_shifts([*(people[one].shift for one in technicians), *(kit[one].shift for one in machines)])


def reach(problem: Problem) -> int:
    """The horizon's end or, if it is open, a minute by which all work could be done one job after another."""
    leaves = max((leave.closes for leave in problem.leaves), default=0)
    if problem.end is not None:
        return max(problem.end, leaves)
    mentioned = [problem.now, leaves, *(person.away[-1][1] for person in problem.technicians if person.away)]
    mentioned += [max(order.release, order.deadline or 0) for order in problem.orders]
    mentioned += [mark.start or 0 for job in problem.jobs for mark in (job.pin, job.published) if mark]
    work = sum(max(mode.duration for mode in job.modes) for job in problem.jobs)
    shifts = {one.shift for one in problem.technicians} | {one.shift for one in problem.machines}
    if cycles := [stretch.cycle for shift in shifts if shift for stretch in shift.stretches]:
        # Each job may have to wait a cycle for its people, who may share only an hour of a day.
        work = 24 * work + (len(problem.jobs) + 2) * max(cycles) * DAY
    return min(max(mentioned) + work + 1, limits.HORIZON_MINUTES)
