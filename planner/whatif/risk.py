"""Replays a work schedule with sampled durations and absences. Nobody re-plans: jobs keep their people and turn."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from graphlib import TopologicalSorter

import numpy as np

from planner.schedule.calendars import Calendar
from planner.schedule.checking import Ledger
from planner.schedule.checking.worktime import without
from planner.schedule.problem import Problem
from planner.schedule.shifts import Shift, merged
from planner.whatif.carrying import mode_of
from planner.whatif.uncertainty import Uncertainty, quantile
from planner.whatif.workdays import Workdays
from planner.workbook.table import Table
from planner.workbook.times import DAY

RUNS = 1000
_DRAWN_DAYS = 512  # a person's absences repeat after so many working days


@dataclass(frozen=True)
class OrderRisk:
    """`limit` is the earlier of due date and deadline, or a PM's close. One that is left out is sure to miss it."""

    order: int
    limit: int | None
    chance: float | None = None
    planned: int | None = None
    p50: int | None = None
    p90: int | None = None


@dataclass(frozen=True)
class Risk:
    """The arrays have an entry per replay. `finish` is the end of the last order; PMs do not count in it."""

    planned_finish: int
    finish: np.ndarray
    late_orders: np.ndarray
    missed_pms: np.ndarray
    orders: tuple[OrderRisk, ...]


def percentile(values: np.ndarray, share: float) -> int:
    return int(np.quantile(values, share, method="inverted_cdf"))


def simulate(
    ledger: Ledger, uncertainty: Uncertainty, runs: int = RUNS, seed: int = 0, estimates: Problem | None = None
) -> Risk:
    """For a valid plan. If it was made with padded durations, `estimates` is the problem without the padding.

    A job and a person have the same luck in every plan, so plans are compared on the same replays.
    """
    problem = ledger.problem
    ends = _Replay(ledger, estimates or problem, uncertainty, runs, seed).order_ends()
    finish, late, missed = np.zeros((3, runs), np.int64)
    orders = []
    for number, order in enumerate(problem.orders):
        limit = min((at for at in (order.due, order.deadline) if at is not None), default=None)
        if order.is_pm and limit is None:
            limit = problem.end
        misses = (
            np.zeros(runs, bool) if limit is None else ends[number] > limit if number in ends else np.ones(runs, bool)
        )
        chance = None if limit is None else float(misses.mean())
        (missed if order.is_pm else late)[misses] += 1
        if number in ends:
            times = ledger.order_ends[number], percentile(ends[number], 0.5), percentile(ends[number], 0.9)
            orders.append(OrderRisk(number, limit, chance, *times))
            finish = finish if order.is_pm else np.maximum(finish, ends[number])
        else:
            orders.append(OrderRisk(number, limit, chance))
    planned = max((end for number, end in ledger.order_ends.items() if not problem.orders[number].is_pm), default=0)
    return Risk(planned, finish, late, missed, tuple(orders))


def risk_table(problem: Problem, risk: Risk) -> Table:
    def row(one: OrderRisk) -> dict[str, object]:
        order, times = (
            problem.orders[one.order],
            {"due": one.limit, "planned": one.planned, "p50": one.p50, "p90": one.p90},
        )
        cells = {name: None if minute is None else problem.clock.text(minute) for name, minute in times.items()}
        return {"kind": "pm" if order.is_pm else "order", "order": order.name, "chance_late": one.chance, **cells}

    return Table.from_records(map(row, risk.orders))


class _Replay:
    def __init__(self, ledger: Ledger, estimates: Problem, uncertainty: Uncertainty, runs: int, seed: int) -> None:
        self.ledger, self.problem, self.estimates = ledger, ledger.problem, estimates
        self.uncertainty, self.runs, self.seed = uncertainty, runs, seed
        self.until = 3 * ledger.last_end + 60 * DAY
        self._workdays: dict[tuple[frozenset[Shift], tuple[int, ...]], Workdays] = {}
        self._absences: dict[int, tuple[np.ndarray, np.ndarray]] = {}

    def order_ends(self) -> dict[int, np.ndarray]:
        problem, work = self.problem, self.ledger.work
        orders = TopologicalSorter({number: order.after for number, order in enumerate(problem.orders)}).static_order()
        in_sequence = [job for number in orders for job in problem.orders[number].jobs if job in work]
        job_ends: dict[int, np.ndarray] = {}
        order_ends: dict[int, np.ndarray] = {}
        free: dict[tuple[bool, int], np.ndarray] = {}
        for number in sorted(in_sequence, key=lambda job: (work[job].placement.start, work[job].placement.end)):
            job, placed = problem.jobs[number], work[number].placement
            held = [*((True, one) for one in placed.people), *((False, one) for one in placed.machines)]
            waits = [*map(job_ends.get, job.after), *map(order_ends.get, problem.orders[job.order].after)]
            end = np.full(self.runs, placed.start)
            for other in (*waits, *map(free.get, held)):
                end = end if other is None else np.maximum(end, other)
            if work[number].minutes:
                end = self._finish(number, end)
                free |= dict.fromkeys(held, end)
            job_ends[number], order_ends[job.order] = end, np.maximum(end, order_ends.get(job.order, 0))
        return order_ends

    def _finish(self, number: int, ready: np.ndarray) -> np.ndarray:
        work, job = self.ledger.work[number], self.estimates.jobs[number]
        placed, usual = work.placement, work.minutes
        if self.estimates is not self.problem and (mode := mode_of(job, placed)):
            usual = mode.duration
        minutes = np.full(self.runs, usual)
        if placed.people or placed.machines or job.duration_high is not None:  # curing takes as long as it takes
            luck = np.random.default_rng([self.seed, 0, number]).random(self.runs)
            corners = self.uncertainty.corners(usual, job.duration_low, job.duration_high)
            minutes = np.maximum(1, quantile(*corners, luck).round().astype(np.int64))
        is_away, in_one_piece = partial(self._is_away, placed.people), usual * (job.split is False)
        days = self._days(work.shifts, placed.people)
        return days.finish(ready, minutes, is_away, in_one_piece, self.uncertainty.stay, placed.end)

    def _days(self, shifts: frozenset[Shift], people: Iterable[int] = ()) -> Workdays:
        """Less the time off that the plan knows of."""
        key = shifts, tuple(sorted(one for one in people if self.ledger.days[one].away))
        if key not in self._workdays:
            away = merged(span for one in key[1] for span in self.ledger.days[one].away)
            spans = without(Calendar(shifts, self.until, self.problem.max_break).spans, away)
            self._workdays[key] = Workdays(spans, self.until, self.problem.max_break)
        return self._workdays[key]

    def _is_away(self, people: Iterable[int], runs: np.ndarray, minutes: np.ndarray) -> np.ndarray:
        away = np.zeros(len(runs), bool)
        for person in people if self.uncertainty.absence else ():
            if person not in self._absences:
                shift = self.problem.technicians[person].shift
                closes = self._days(frozenset([shift] if shift else [])).closes
                luck = np.random.default_rng([self.seed, 1, person]).random((min(len(closes), _DRAWN_DAYS), self.runs))
                self._absences[person] = closes, luck < self.uncertainty.absence
            closes, missing = self._absences[person]
            away |= missing[np.searchsorted(closes, minutes, "right") % len(missing), runs]
        return away
