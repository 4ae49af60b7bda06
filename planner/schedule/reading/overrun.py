"""Finds the orders that are too long for the horizon, and may therefore run past its end (rule 5)."""

from dataclasses import replace
from functools import cache

from planner.schedule.model.calendars import Calendar
from planner.schedule.model.obstacles import Blocker
from planner.schedule.model.occupancy import Occupancy
from planner.schedule.model.order_fitting import OrderFit, fit_order
from planner.schedule.model.problem import Job, Need, Problem
from planner.schedule.model.spans import ENDLESS


def with_overruns(problem: Problem) -> Problem:
    """Marks each order that may pause overnight and, alone in regular hours, can begin by the end but not finish."""
    if problem.end is None:
        return problem
    alone = _Alone(problem, problem.end)
    too_long = {order for order in range(len(problem.orders)) if alone.may_pause(order) and not alone.fits(order)}
    if not too_long:
        return problem
    overrunning = _Alone(_marked(problem, too_long), problem.end)
    return _marked(problem, {order for order in too_long if overrunning.fits(order, may_book=True)})


def _marked(problem: Problem, overrunning: set[int]) -> Problem:
    orders = [
        replace(order, may_overrun=True) if at in overrunning else order for at, order in enumerate(problem.orders)
    ]
    return replace(problem, orders=tuple(orders))


class _Alone:
    """Orders in an empty plan. Pinned starts and late spares play no part: they do not make an order long."""

    def __init__(self, problem: Problem, end: int) -> None:
        unpinned = [_without_pinned_start(job) for job in problem.jobs]
        self._problem, self._end = replace(problem, jobs=tuple(unpinned)), end
        self._empty = Occupancy(self._problem).ignoring(Blocker.LEVEL, Blocker.SPARE)
        self._longest_day = cache(self._find_longest_day)
        self._crews: dict[tuple[Need, ...], Calendar] = {}  # for each kind of crew, one that did an earlier order

    def may_pause(self, number: int) -> bool:
        """None of its jobs forbids a pause overnight, one of them is allowed one, and no deadline comes first."""
        order = self._problem.orders[number]
        if order.release >= self._end or (order.deadline is not None and order.deadline <= self._end):
            return False
        jobs = [self._problem.jobs[job] for job in order.jobs]
        return all(job.split is not False for job in jobs) and any(map(self._pauses, jobs))

    def _pauses(self, job: Job) -> bool:
        if job.split is not None:
            return job.split
        mode = min(job.modes, key=lambda mode: mode.duration)
        days = [self._longest_day(need, True) for need in job.crew]
        days += [self._longest_day(need, False) for need in job.machines]
        if mode.technician is not None or mode.machine is not None:
            people, machines = ([] if added is None else [added] for added in (mode.technician, mode.machine))
            days.append(self._empty.calendar(people, machines).longest_day)
        return mode.duration > min(days, default=ENDLESS)

    def _find_longest_day(self, need: Need, is_crew: bool) -> int:
        """The day of those who can fill a place: a job that is longer may pause, whichever of them does it."""
        calendar = self._empty.calendar
        days = (calendar([option]) if is_crew else calendar([], [option]) for option in need.options)
        return max((day.longest_day for day in days), default=ENDLESS)

    def fits(self, order: int, may_book: bool = False) -> bool:
        """Whether it has a place."""
        if self._fits_with_known_crews(order):
            return True
        outcome = fit_order(self._empty, order, may_book, alone=True)
        if not isinstance(outcome, OrderFit):
            return False
        for job, placement in outcome.placements.items():
            if self._is_plain(self._problem.jobs[job]) and not placement.legs and not outcome.bookings:
                self._crews[self._problem.jobs[job].crew] = self._empty.calendar(placement.technicians)
        return True

    def _fits_with_known_crews(self, number: int) -> bool:
        """A quick yes for most orders of a large plant: one job after another, with crews that were found before."""
        order = self._problem.orders[number]
        ready = max(order.release, self._problem.now)
        for job in (self._problem.jobs[job] for job in order.jobs):
            calendar = self._crews.get(job.crew) if self._is_plain(job) else None
            span = calendar.first_fit(ready, max(1, job.modes[0].duration), job.split) if calendar else None
            if span is None:
                return False
            ready = span[1]
        return ready <= self._end

    def _is_plain(self, job: Job) -> bool:
        """Whether only its crew's calendar decides when it can run."""
        if job.pin or len(job.modes) > 1 or job.modes[0].technician is not None or job.modes[0].machine is not None:
            return False
        machines = (machine for need in job.machines for machine in need.options)
        return all(
            self._problem.machines[at].availability.always_on and not self._empty.no_stop_time(at) for at in machines
        )


def _without_pinned_start(job: Job) -> Job:
    if job.pin is None or job.pin.start is None:
        return job
    return replace(job, pin=replace(job.pin, start=None, legs=()))
