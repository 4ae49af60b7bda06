"""How `auto` shares its time: the search finds plans, and the exact model proves or bounds them."""

import math
from collections.abc import Callable

import numpy as np

from planner.pareto.effort import Effort
from planner.pareto.exact import ExactModel, Status, solve_exactly
from planner.pareto.front import PlanT

LONGEST_OPENING = 1.5  # seconds of search before a small model takes over


def search_and_prove(
    effort: Effort[PlanT], search: Callable[[float], None], model: Callable[[], ExactModel[PlanT]], provable: bool
) -> Status:
    """`search(seconds)` goes on from the plans in `effort`. `model()` builds the model, and may take a while.

    A `provable` model is small enough for its whole front to be worth trying. Of any other, only a bound is asked.
    """
    search(min(0.2 * effort.remaining(), LONGEST_OPENING) if provable else 0.6 * effort.remaining())
    status = Status.UNKNOWN
    if not effort.over():
        built = model()
        if provable or effort.weights or not effort.entries:
            status = solve_exactly(built, effort, 0.7 * effort.remaining())
        else:
            _bound_first_goal(built, effort, 0.5 * effort.remaining())
    if status is not Status.INFEASIBLE and not effort.over():
        search(effort.remaining())
    return status


def _bound_first_goal(model: ExactModel[PlanT], effort: Effort[PlanT], seconds: float) -> None:
    size = len(effort.goals)
    outcome = model.minimise(tuple(np.eye(size)[0]), (math.inf,) * size, seconds, effort.entries[0].point.plan)
    if math.isfinite(outcome.bound):
        effort.bound(effort.goals[0].name, outcome.bound)
    if outcome.plan is not None:
        effort.offer(outcome.plan)
    effort.publish()
