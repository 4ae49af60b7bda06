"""Replays a work schedule with sampled durations and absences.

Nobody re-plans. In the order of the plan, each job takes the first gap from its planned start in which its own people
and machines are free. So a job that is held up lets others pass.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from graphlib import TopologicalSorter

import numpy as np

from planner.schedule.checking import Ledger
from planner.schedule.checking.worktime import without
from planner.schedule.model.problem import Problem
from planner.schedule.model.spans import merged, shared
from planner.whatif.carrying import mode_of
from planner.whatif.uncertainty import Uncertainty, quantile
from planner.whatif.workdays import Workdays
from planner.workbook.times import DAY

_DRAWN_DAYS = 512  # a person's absences repeat after so many working days


@dataclass(frozen=True)
class _Booking:
    """When a job holds its people and machines, in each replay."""

    start: np.ndarray
    end: np.ndarray
    latest: int


class Replays:
    def __init__(self, ledger: Ledger, estimates: Problem, uncertainty: Uncertainty, runs: int, seed: int) -> None:
        self.ledger, self.problem, self.estimates = ledger, ledger.problem, estimates
        self.uncertainty, self.runs, self.seed = uncertainty, runs, seed
        self.until = 3 * ledger.last_end + 60 * DAY
        self._workdays: dict[tuple[object, ...], Workdays] = {}
        self._absences: dict[int, tuple[np.ndarray, np.ndarray]] = {}

    def order_ends(self) -> dict[int, np.ndarray]:
        problem, work = self.problem, self.ledger.work
        orders = TopologicalSorter({number: order.after for number, order in enumerate(problem.orders)}).static_order()
        in_sequence = [job for number in orders for job in problem.orders[number].jobs if job in work]
        job_ends: dict[int, np.ndarray] = {}
        order_ends: dict[int, np.ndarray] = {}
        booked: dict[tuple[bool, int], list[_Booking]] = {}
        for number in sorted(in_sequence, key=lambda job: (work[job].placement.start, work[job].placement.end)):
            job, placed = problem.jobs[number], work[number].placement
            held = [*((True, one) for one in placed.people), *((False, one) for one in placed.machines)]
            waits = [*map(job_ends.get, job.after), *map(order_ends.get, problem.orders[job.order].after)]
            end = np.full(self.runs, placed.start)
            for other in waits:
                end = end if other is None else np.maximum(end, other)
            if work[number].minutes:
                for one in held:
                    booked[one] = [other for other in booked.get(one, ()) if other.latest > placed.start]
                others = {id(other): other for one in held for other in booked[one]}
                booking = self._book(number, end, list(others.values()))
                end = booking.end
                for one in held:
                    booked[one].append(booking)
            job_ends[number], order_ends[job.order] = end, np.maximum(end, order_ends.get(job.order, 0))
        return order_ends

    def _minutes(self, number: int) -> tuple[int, np.ndarray]:
        """A job's usual duration, and its duration in each replay."""
        work, job = self.ledger.work[number], self.estimates.jobs[number]
        placed, usual = work.placement, work.minutes
        if self.estimates is not self.problem and (mode := mode_of(job, placed)):
            usual = mode.duration
        if not (placed.people or placed.machines or job.duration_high):  # curing takes as long as it takes
            return usual, np.full(self.runs, usual)
        luck = np.random.default_rng([self.seed, 0, number]).random(self.runs)
        corners = self.uncertainty.corners(usual, job.duration_low, job.duration_high)
        return usual, np.maximum(1, quantile(*corners, luck).round().astype(np.int64))

    def _book(self, number: int, ready: np.ndarray, others: list[_Booking]) -> _Booking:
        work, (usual, minutes) = self.ledger.work[number], self._minutes(number)
        placed, in_one_piece = work.placement, usual * (self.problem.jobs[number].split is False)
        days, runs = self._days(placed.people, placed.machines), np.arange(self.runs)
        taken = np.array([(one.start, one.end) for one in others], np.int64).reshape(-1, 2, self.runs)
        start, end = np.zeros((2, self.runs), np.int64)
        while len(runs):
            is_away = partial(self._is_away, placed.people, runs)
            first, last = days.work(ready, minutes[runs], is_away, in_one_piece, self.uncertainty.stay, placed.end)
            start[runs], end[runs] = first, last
            ready = np.where((taken[:, 0] < last) & (first < taken[:, 1]), taken[:, 1], 0).max(axis=0, initial=0)
            runs, taken, ready = runs[ready > 0], taken[:, :, ready > 0], ready[ready > 0]
        return _Booking(start, end, int(end.max()))

    def _days(self, people: tuple[int, ...], machines: tuple[int, ...]) -> Workdays:
        """Their joint hours, with the plan's bookings and less the time off that it knows of."""
        booked = {booking.technician for booking in self.ledger.plan.bookings}
        hours = [self.problem.technicians[person].availability.hours for person in people]
        hours += [self.problem.machines[machine].availability.hours for machine in machines]
        key = (
            frozenset(hours),
            *sorted(person for person in people if person in booked or self.ledger.days[person].away),
        )
        if key not in self._workdays:
            on_shift = [self.ledger.hours_of(person, 0, self.until) for person in people]
            on_shift += [self.ledger.machine_hours(machine, 0, self.until) for machine in machines]
            away = merged(span for person in people for span in self.ledger.days[person].away)
            spans = without(shared([*on_shift, [(0, self.until)]]), away)
            self._workdays[key] = Workdays(spans, self.until, self.problem.max_break)
        return self._workdays[key]

    def _is_away(self, people: Iterable[int], runs: np.ndarray, among: np.ndarray, minutes: np.ndarray) -> np.ndarray:
        away = np.zeros(len(among), bool)
        for person in people if self.uncertainty.absence else ():
            if person not in self._absences:
                regular = self.problem.technicians[person].availability.regular(self.until)
                closes = Workdays(shared([regular, [(0, self.until)]]), self.until, self.problem.max_break).closes
                luck = np.random.default_rng([self.seed, 1, person]).random((min(len(closes), _DRAWN_DAYS), self.runs))
                self._absences[person] = closes, luck < self.uncertainty.absence
            closes, missing = self._absences[person]
            away |= missing[np.searchsorted(closes, minutes, "right") % len(missing), runs[among]]
        return away
