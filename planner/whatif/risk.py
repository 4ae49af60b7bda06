"""How likely a work schedule is to finish late, and its orders and PMs to miss their dates."""

from dataclasses import dataclass

import numpy as np

from planner.schedule.checking import Ledger
from planner.schedule.model.problem import Problem
from planner.whatif.replays import Replays
from planner.whatif.uncertainty import Uncertainty
from planner.workbook.table import Table

RUNS = 1000


@dataclass(frozen=True)
class OrderRisk:
    """`limit` is the earlier of due date and deadline, or a PM's close. One that is left out is sure to miss it."""

    order: int
    limit: int | None
    chance: float | None = None
    planned: int | None = None
    p50: int | None = None
    p90: int | None = None

    @property
    def is_on_time(self) -> bool:
        """In the plan."""
        return self.limit is None or (self.planned is not None and self.planned <= self.limit)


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
    ends = Replays(ledger, estimates or problem, uncertainty, runs, seed).order_ends()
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
