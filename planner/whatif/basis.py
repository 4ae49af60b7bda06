"""What scenarios are measured against: today's data and plans, and the rate at which goals are traded."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from planner.pareto.front import Front, Vector, spread_order
from planner.workbook.table import Table, Workbook

STARTS = 8  # plans that a search begins from
_SHARES = (0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.7, 1.0)


@dataclass(frozen=True)
class Basis:
    """`plans` were made for `planned_for`, which may be an older version of the workbook."""

    question: str
    workbook: Workbook
    objectives: tuple[str, ...]
    weights: Vector
    plans: tuple[Table, ...] = ()
    planned_for: Workbook | None = None
    found: tuple[Any, ...] = ()  # plans for this workbook that earlier studies came upon


def weights_for(front: Front[Any], chosen: int) -> Vector:
    """Weights under which the chosen plan is the best of its front, or nearest to it. The most even of such."""
    if front.weights or len(front.goals) == 1:
        return front.weights or (1.0,)
    values = np.array(front.vectors())
    spans = np.ptp(values, axis=0)
    spans = np.where(spans > 1e-9, spans, np.where(values[0], np.abs(values[0]), 1))
    shares = np.array(list(product(_SHARES, repeat=len(spans))))
    shares /= shares.sum(axis=1, keepdims=True)
    scores = (values / spans) @ shares.T
    regret = (scores[chosen] - scores.min(axis=0)).round(9)
    weights = shares[np.lexsort((-shares.min(axis=1), regret))[0]] / spans
    return tuple((weights / weights[0]).tolist())


def basis_of(question: str, workbook: Workbook, front: Front[Any], chosen: int, table: Callable[[Any], Table]) -> Basis:
    """From a front for this workbook. `table` turns one of its plans into a table."""
    plans = tuple(table(front.points[position].plan) for position in few(front.vectors(), chosen, STARTS))
    return Basis(
        question, workbook, tuple(goal.name for goal in front.goals), weights_for(front, chosen), plans, workbook
    )


def few(vectors: Sequence[Vector], first: int, count: int) -> list[int]:
    """Positions on a front: this one, and others spread over it."""
    return list(dict.fromkeys([first, *spread_order(vectors, count)]))[:count]
