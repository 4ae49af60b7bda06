"""Runs the engine that was asked for."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np

from planner.pareto.combine import opening_seconds, share_time_with_model
from planner.pareto.context import BOUND_TOLERANCE, SolveContext
from planner.pareto.exact import Status, solve_exactly
from planner.pareto.goals import NoPlanError
from planner.service import explain
from planner.service.milp.model import ServiceModel, building_seconds
from planner.service.milp.relaxed import lowest_cost
from planner.service.options import Options, options_of
from planner.service.problem import Ability, Plan, Problem, Trip, Visit
from planner.service.search.annealing import SearchContext, SimulatedAnnealing
from planner.service.search.engine import Search
from planner.service.search.lagrangian import relax

PROVABLE = 400  # options, up to which `auto` tries to prove a whole front
LONGEST_BUILD = 5.0  # seconds; HiGHS gets nowhere with a model that takes longer
RELAXED_PER_SECOND = 15_000  # options
BUILDING_SHARE = 1 / 30  # of the time, that `auto` spends on building a model
CLOSEST_PLAN_SECONDS = 1.0  # of search, to explain why there is no plan


@cache
def warm_up() -> None:
    """Compile the kernels, or load them from the cache."""
    able, trips = {("", "", ""): Ability(0, 0, 0, 0, 0)}, {("", ""): Trip(0, 0)}
    problem = Problem(
        periods=1, period_hours=1, visits=(Visit("", "", 1),), teams={"": ""}, abilities=able, trips=trips
    )
    shared = SearchContext(options_of(problem))
    SimulatedAnnealing(shared, shared.genome([], None, 1.0), 0).run(1, 1.0, 1.0)


def run_engines(problem: Problem, context: SolveContext[Plan], earlier: Sequence[Plan]) -> None:
    """Offer the request's engine's plans to `context`. Raises NoPlanError, with the reason, if there is none."""
    request, options = context.request, options_of(problem)
    if lines := explain.certain_blocks(options):
        raise NoPlanError(explain.message("No plan exists.", lines))
    counted = request.evaluations is not None

    def model() -> ServiceModel:
        return ServiceModel(options, context.measured, context.stopped, counted)

    search = Search(options, context, earlier)
    status = _lagrangian_bound(options, context)
    size, building = len(options.table), building_seconds(options)
    seconds = math.inf if counted else context.remaining()
    if status is Status.INFEASIBLE:
        search.run(CLOSEST_PLAN_SECONDS)
    elif request.engine == "milp" and building > min(LONGEST_BUILD, seconds / 2):
        status = _bound_and_search(options, context, search)
    elif request.engine == "milp":
        search.run(opening_seconds(context, size))
        status = Status.UNKNOWN if context.stopped() else solve_exactly(model(), context)
    elif request.engine == "nsga2" or counted or building > min(LONGEST_BUILD, BUILDING_SHARE * seconds):
        search.run()
    else:
        status = share_time_with_model(context, search.run, model, size <= PROVABLE and not problem.is_robust)
    if not context.entries:
        headline = "No plan was found in the time allowed; more time may find one."
        if status is Status.INFEASIBLE:
            headline = "No plan exists: the visits do not fit the limits together."
        lines = explain.left_out(options, search.closest_options())
        raise NoPlanError(explain.message(f"{headline} In the closest plan found:", lines))


def _lagrangian_bound(options: Options, context: SolveContext[Plan]) -> Status:
    """A bound on cost, in a moment. One above the dearest choice for every visit proves that there is no plan."""
    costs = np.ascontiguousarray(options.table["cost"])
    bound = relax(options, costs, options.least_confidence, effort=2).bound
    dearest = np.maximum.reduceat(costs, options.first[:-1]).sum()
    if bound > dearest + BOUND_TOLERANCE * max(1.0, dearest):
        return Status.INFEASIBLE
    if "cost" in context.request.objectives:
        context.bound("cost", bound)
    return Status.UNKNOWN


def _bound_and_search(options: Options, context: SolveContext[Plan], search: Search) -> Status:
    context.note("The exact model is too large to solve in this time, so these plans are the search's.")
    bound = -math.inf
    is_affordable = len(options.table) < RELAXED_PER_SECOND * context.remaining() / 2
    if "cost" in context.request.objectives and is_affordable and context.request.evaluations is None:
        half = context.remaining() / 2
        bound = lowest_cost(options, lambda: context.remaining() - half, context.stopped)
    if math.isfinite(bound):
        context.bound("cost", bound)
    search.run(CLOSEST_PLAN_SECONDS if bound == math.inf else None)
    return Status.INFEASIBLE if bound == math.inf else Status.UNKNOWN
