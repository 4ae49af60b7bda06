"""How `auto` shares its time: the search finds plans, and the exact model proves or bounds them."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from planner.pareto.context import SolveContext
from planner.pareto.exact import ExactModel, Status, solve_exactly
from planner.pareto.front import PlanT


@dataclass(frozen=True)
class SharingParams:
    """Shares of the time that is left when each stage begins."""

    opening: float = 0.6  # the first search
    opening_if_provable: float = 0.2
    longest_opening: float = 1.5  # seconds of search before a small model takes over
    proof: float = 0.7
    bound: float = 0.5
    # When an exact engine was asked for, a short search gives it plans to start from.
    warm_start: float = 0.12
    warm_start_seconds: float = 0.05
    choices_per_second: float = 500  # of the model, each of which adds to those seconds


PARAMS = SharingParams()


def opening_seconds(context: SolveContext[PlanT], choices: int) -> float:
    """How long to search before an exact engine takes over a model with so many choices."""
    return min(PARAMS.warm_start * context.remaining(), PARAMS.warm_start_seconds + choices / PARAMS.choices_per_second)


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


def share_time_with_model(
    context: SolveContext[PlanT],
    search: Callable[[float], None],
    model: Callable[[], ExactModel[PlanT]],
    provable: bool,
) -> Status:
    """`search(seconds)` goes on from the plans in `context`. `model()` builds the model, and may take a while.

    A `provable` model is small enough for its whole front to be worth trying. Of any other, only a bound is asked.
    """

    def prove() -> Status:
        built = model()
        if provable or context.weights or not context.entries:
            return solve_exactly(built, context, PARAMS.proof * context.remaining())
        _bound_first_goal(built, context, PARAMS.bound * context.remaining())
        return Status.UNKNOWN

    if provable:
        opening = min(PARAMS.opening_if_provable * context.remaining(), PARAMS.longest_opening)
    else:
        opening = PARAMS.opening * context.remaining()
    return search_then_prove(context, search, prove, opening)


def _bound_first_goal(model: ExactModel[PlanT], context: SolveContext[PlanT], seconds: float) -> None:
    """The limits are set aside, so that the bound holds whether or not they can be met."""
    size = len(context.measured)
    outcome = model.minimise(tuple(np.eye(size)[0]), (math.inf,) * size, seconds, context.entries[0].point.plan)
    if math.isfinite(outcome.bound):
        context.bound(context.goals[0].name, outcome.bound)
    if outcome.plan is not None:
        context.offer(outcome.plan)
    context.publish()
