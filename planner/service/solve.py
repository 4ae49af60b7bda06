"""Runs the engine that was asked for."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np

from planner.pareto.combine import search_and_prove
from planner.pareto.context import SolveContext
from planner.pareto.exact import Status, solve_exactly
from planner.pareto.goals import NoPlanError
from planner.service import explain
from planner.service.milp.model import ServiceModel, building_seconds
from planner.service.milp.relaxed import lowest_cost
from planner.service.options import Options, options_of
from planner.service.problem import Ability, Plan, Problem, Trip, Visit
from planner.service.search.engine import Search
from planner.service.search.tolls import tolled
from planner.service.search.walk import Terrain, Walk

PROVABLE = 400  # options, up to which `auto` tries to prove a whole front
LONGEST_BUILD = 5.0  # seconds; HiGHS gets nowhere with a model that takes longer
RELAXED_PER_SECOND = 15_000  # options


@cache
def warm_up() -> None:
    able, trips = {("", "", ""): Ability(0, 0, 0, 0, 0)}, {("", ""): Trip(0, 0)}
    problem = Problem(
        periods=1, period_hours=1, visits=(Visit("", "", 1),), teams={"": ""}, abilities=able, trips=trips
    )
    terrain = Terrain(options_of(problem))
    Walk(terrain, terrain.genome([], None, 1.0), 0).cool(1, 1.0, 1.0)


def run_engines(problem: Problem, context: SolveContext[Plan], earlier: Sequence[Plan]) -> None:
    request, options = context.request, options_of(problem)
    if lines := explain.certain_blocks(options):
        raise NoPlanError(explain.message("No plan exists.", lines))

    def model() -> ServiceModel:
        return ServiceModel(options, request.objectives, context.stopped)

    search, size = Search(options, context, earlier), len(options.table)
    status = _bound_by_tolls(options, context)
    building = building_seconds(options)
    if status is Status.INFEASIBLE:
        search.run(min(1.0, context.remaining()))  # for the closest plan
    elif request.engine == "milp" and building > min(LONGEST_BUILD, context.remaining() / 2):
        status = _bound_and_search(options, context, search)
    elif request.engine == "milp":
        search.run(min(0.15 * context.remaining(), 0.05 + size / 500))  # plans to start from
        status = Status.UNKNOWN if context.stopped() else solve_exactly(model(), context)
    elif request.engine == "nsga2" or request.evaluations or building > min(LONGEST_BUILD, context.remaining() / 30):
        search.run()
    else:
        status = search_and_prove(context, search.run, model, size <= PROVABLE and not problem.is_robust)
    if not context.entries:
        headline = "No plan was found in the time allowed; more time may find one."
        if status is Status.INFEASIBLE:
            headline = "No plan exists: the visits do not fit the limits together."
        lines = explain.left_out(options, search.closest.genes["option"])
        raise NoPlanError(explain.message(f"{headline} In the closest plan found:", lines))


def _bound_by_tolls(options: Options, context: SolveContext[Plan]) -> Status:
    """A bound on cost, in a moment. One above the dearest choice for every visit proves that there is no plan."""
    costs = np.ascontiguousarray(options.table["cost"])
    bound = tolled(options, costs, options.least_confidence, care=2)[1]
    if bound > np.maximum.reduceat(costs, options.first[:-1]).sum() * (1 + 1e-9) + 1e-6:
        return Status.INFEASIBLE
    if "cost" in context.request.objectives:
        context.bound("cost", bound)
    return Status.UNKNOWN


def _bound_and_search(options: Options, context: SolveContext[Plan], search: Search) -> Status:
    context.note("The exact model is too large to solve in this time, so these plans are the search's.")
    bound = -math.inf
    if "cost" in context.request.objectives and len(options.table) < RELAXED_PER_SECOND * context.remaining() / 2:
        half = context.remaining() / 2
        bound = lowest_cost(options, lambda: context.remaining() - half, context.stopped)
    if math.isfinite(bound):
        context.bound("cost", bound)
    search.run(1.0 if bound == math.inf else None)
    return Status.INFEASIBLE if bound == math.inf else Status.UNKNOWN
