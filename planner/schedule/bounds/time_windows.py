"""What holds of every plan, before any is made: how soon each job can run, and which orders never can."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cache, cached_property

from planner.schedule.model.calendars import Calendar, Calendars
from planner.schedule.model.precedence import in_sequence
from planner.schedule.model.problem import Job, Mode, Need, Problem
from planner.schedule.model.shifts import Span
from planner.schedule.model.staffing import Rosters, can_fill, places, usable_modes


class TimeWindows:
    """`soonest` has, for each job of an order in `possible`, a start and an end that no plan can beat."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.calendars = Calendars(problem)
        self._rosters = Rosters(self.calendars)
        self._fits: dict[tuple[Calendar, int, int, bool | None], Span | None] = {}
        self._crews: dict[tuple[Need, ...], Job] = {}
        self.modes = self._usable_modes()
        self.soonest: dict[int, Span] = {}
        self.possible: dict[int, int] = {}  # each order's soonest end, after all that it waits for
        for order in in_sequence({number: order.after for number, order in enumerate(problem.orders)}):
            self._add(order)

    def _usable_modes(self) -> list[list[Mode]]:
        can_staff = cache(lambda needs: can_fill(places(needs, None)))
        return [
            list(job.modes)
            if not job.pin
            and job.modes == (Mode(job.modes[0].duration),)
            and can_staff(job.crew)
            and can_staff(job.machines)
            else usable_modes(job)
            for job in self.problem.jobs
        ]

    def _timed(self, job: Job) -> Job:
        """A job with the same calendars. Without machines that are always there, most jobs are alike."""
        if job.pin or any(self.problem.machines[one].shift for need in job.machines for one in need.options):
            return job
        return self._crews.get(job.crew) or self._crews.setdefault(job.crew, replace(job, machines=()))

    def _add(self, number: int) -> None:
        problem, order = self.problem, self.problem.orders[number]
        if any(other not in self.possible for other in order.after):
            return
        opens, closes = max((self.possible[other] for other in order.after), default=0), problem.latest(number)
        spans: dict[int, Span] = {}
        for one in order.jobs:
            job = problem.jobs[one]
            ready = max(opens, problem.earliest(one), *(spans[other][1] for other in job.after))
            pinned = job.pin.start if job.pin else None
            fits = [span for mode in self.modes[one] for span in self._spans(job, mode, max(ready, pinned or 0))]
            fits = [span for span in fits if pinned in (None, span[0]) and (closes is None or span[1] <= closes)]
            if not fits:
                return
            spans[one] = min(start for start, _ in fits), min(end for _, end in fits)
        self.soonest |= spans
        self.possible[number] = max(end for _, end in spans.values())

    def _spans(self, job: Job, mode: Mode, ready: int) -> Iterator[Span]:
        calendars = self._rosters.calendars(self._timed(job), mode) if mode.duration else []
        if not mode.duration or self._rosters.cut_short:
            yield ready, ready + mode.duration
            return
        # A trainee's shift can shorten the working day so far that a blank `split` comes to mean yes.
        split = True if job.split is None and self._trainees_have_shifts else job.split
        for calendar in calendars:
            if (key := (calendar, ready, mode.duration, split)) not in self._fits:
                self._fits[key] = calendar.first_fit(ready, mode.duration, split)
            if span := self._fits[key]:
                yield span

    @cached_property
    def _trainees_have_shifts(self) -> bool:
        return any(self.problem.technicians[person].shift for person, _ in self.problem.trainable)

    @cached_property
    def shortest(self) -> dict[int, int]:
        return {job: min(mode.duration for mode in self.modes[job]) for job in self.soonest}

    def tails(self, across_orders: bool) -> dict[int, int]:
        """Per job, the least time from its end to its order's or, if all orders are planned, to the last order's."""
        problem, tails = self.problem, dict.fromkeys(self.soonest, 0)
        behind = dict.fromkeys(self.possible, 0)
        for number in reversed(self.possible):
            order, whole = problem.orders[number], 0
            for job in reversed(order.jobs):
                tails[job] = max(tails[job], behind[number])
                whole = max(whole, own := tails[job] + self.shortest[job])
                for other in problem.jobs[job].after:
                    tails[other] = max(tails[other], own)
            for other in order.after if across_orders else ():
                behind[other] = max(behind[other], whole)
        return tails


def time_unit(calendars: Calendars, goals: Collection[str]) -> int:
    """The most minutes of which every time that matters is a multiple.

    Once it is settled who does what, in which sequence and in which stretches, the rules only limit differences of
    times. So some best plan for any one goal, or weighted sum, has all its times on this grid.
    """
    problem = calendars.problem
    times = [problem.now, problem.end, *(mode.duration for job in problem.jobs for mode in job.modes)]
    times += [job.pin.start for job in problem.jobs if job.pin]
    times += [time for order in problem.orders for time in (max(order.release, 0), order.deadline)]
    times += [time for leave in problem.leaves for time in (leave.opens, leave.closes, leave.duration)]
    times += [time for person in problem.technicians for span in person.away for time in span]
    times += [order.due for order in problem.orders if "tardiness" in goals]
    times += [job.published.start for job in problem.jobs if job.published and "changes" in goals]
    for shift in {one.shift for one in problem.technicians} | {one.shift for one in problem.machines}:
        times += [time for span in shift.spans(calendars.until) for time in span] if shift else []
    return math.gcd(*filter(None, times)) or 1
