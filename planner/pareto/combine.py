"""How `auto` shares its time: the search finds plans, and the exact model proves or bounds them."""

import math
from collections.abc import Callable

import numpy as np

from planner.pareto.context import SolveContext
from planner.pareto.exact import ExactModel, Status, solve_exactly
from planner.pareto.front import PlanT

LONGEST_OPENING = 1.5  # seconds of search before a small model takes over


def search_then_prove(
    context: SolveContext[PlanT], search: Callable[[float], None], prove: Callable[[], Status], opening: float
) -> Status:
    """Search for `opening` seconds, try for a proof from the plans found, and search on in whatever time is left.

    `search(seconds)` goes on from the plans in `context`. `prove` chooses its own share of the time.
    """
    search(opening)
    status = Status.UNKNOWN if context.over() else prove()
    if status is not Status.INFEASIBLE and not context.over():
        search(context.remaining())
    return status


def search_and_prove(
    context: SolveContext[PlanT],
    search: Callable[[float], None],
    model: Callable[[], ExactModel[PlanT]],
    provable: bool,
) -> Status:
    """`search(seconds)` goes on from the plans in `context`. `model()` builds the model, and may take a while.

    A `provable` model is small enough for its whole front to be worth trying. Of any other, only a bound is asked.
    """
    search(min(0.2 * context.remaining(), LONGEST_OPENING) if provable else 0.6 * context.remaining())
    status = Status.UNKNOWN
    if not context.over():
        built = model()
        if provable or context.weights or not context.entries:
            status = solve_exactly(built, context, 0.7 * context.remaining())
        else:
            _bound_first_goal(built, context, 0.5 * context.remaining())
    if status is not Status.INFEASIBLE and not context.over():
        search(context.remaining())
    return status


def _bound_first_goal(model: ExactModel[PlanT], context: SolveContext[PlanT], seconds: float) -> None:
    size = len(context.goals)
    outcome = model.minimise(tuple(np.eye(size)[0]), (math.inf,) * size, seconds, context.entries[0].point.plan)
    if math.isfinite(outcome.bound):
        context.bound(context.goals[0].name, outcome.bound)
    if outcome.plan is not None:
        context.offer(outcome.plan)
    context.publish()
