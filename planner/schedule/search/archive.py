"""The plans found so far that no other beats, as genes. The checker sees only those that are shown."""

from collections.abc import Iterable

import numpy as np

from planner.pareto.front import non_dominated, spread_order
from planner.schedule.search.setting import Aim, Found

MOST_KEPT = 300
MOST_GENES = 8_000_000


class Archive:
    """With an `only` aim it keeps just the best plan for that aim."""

    def __init__(self, only: Aim | None, plans: Iterable[Found] = ()) -> None:
        self.only = only
        self.plans = list(plans)

    def add(self, found: Iterable[Found]) -> None:
        plans = [*self.plans, *found]
        if not plans:
            return
        if self.only:
            self.plans = [best_for(self.only, plans)]
            return
        rank = min(one.rank for one in plans)
        plans = sorted((one for one in plans if one.rank == rank), key=lambda one: one.tidiness)
        plans = [plans[at] for at in non_dominated([one.vector for one in plans])]
        room = max(20, min(MOST_KEPT, MOST_GENES // len(plans[0].genes)))
        self.plans = plans if len(plans) <= room else spread(plans, room)

    def spans(self) -> np.ndarray:
        """How far each goal ranges, never 0."""
        vectors = np.array([one.vector for one in self.plans])
        span = np.ptp(vectors, axis=0)
        return np.where(span > 0, span, np.maximum(0.05 * np.abs(vectors[0]), 1.0))


def best_for(aim: Aim, plans: Iterable[Found]) -> Found:
    return min(plans, key=lambda one: (one.rank, round(aim.value(one.vector), 7), one.tidiness))


def spread(plans: list[Found], count: int) -> list[Found]:
    return [plans[at] for at in spread_order([one.vector for one in plans], count)]
