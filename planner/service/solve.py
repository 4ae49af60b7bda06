"""Runs the engine that was asked for."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np

from planner.pareto.combine import search_and_prove
from planner.pareto.effort import Effort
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


def run_engines(problem: Problem, effort: Effort[Plan], earlier: Sequence[Plan]) -> None:
    request, options = effort.request, options_of(problem)
    if lines := explain.certain_blocks(options):
        raise NoPlanError(explain.message("No plan exists.", lines))

    def model() -> ServiceModel:
        return ServiceModel(options, request.objectives, effort.stopped)

    search, size = Search(options, effort, earlier), len(options.table)
    status = _bound_by_tolls(options, effort)
    building = building_seconds(options)
    if status is Status.INFEASIBLE:
        search.run(min(1.0, effort.remaining()))  # for the closest plan
    elif request.engine == "milp" and building > min(LONGEST_BUILD, effort.remaining() / 2):
        status = _bound_and_search(options, effort, search)
    elif request.engine == "milp":
        search.run(min(0.15 * effort.remaining(), 0.05 + size / 500))  # plans to start from
        status = Status.UNKNOWN if effort.stopped() else solve_exactly(model(), effort)
    elif request.engine == "nsga2" or request.evaluations or building > min(LONGEST_BUILD, effort.remaining() / 30):
        search.run()
    else:
        status = search_and_prove(effort, search.run, model, size <= PROVABLE and not problem.is_robust)
    if not effort.entries:
        headline = "No plan was found in the time allowed; more time may find one."
        if status is Status.INFEASIBLE:
            headline = "No plan exists: the visits do not fit the limits together."
        lines = explain.left_out(options, search.closest.genes["option"])
        raise NoPlanError(explain.message(f"{headline} In the closest plan found:", lines))


def _bound_by_tolls(options: Options, effort: Effort[Plan]) -> Status:
    """A bound on cost, in a moment. One above the dearest choice for every visit proves that there is no plan."""
    costs = np.ascontiguousarray(options.table["cost"])
    bound = tolled(options, costs, options.least_confidence, care=2)[1]
    if bound > np.maximum.reduceat(costs, options.first[:-1]).sum() * (1 + 1e-9) + 1e-6:
        return Status.INFEASIBLE
    if "cost" in effort.request.objectives:
        effort.bound("cost", bound)
    return Status.UNKNOWN


def _bound_and_search(options: Options, effort: Effort[Plan], search: Search) -> Status:
    effort.note("The exact model is too large to solve in this time, so these plans are the search's.")
    bound = -math.inf
    if "cost" in effort.request.objectives and len(options.table) < RELAXED_PER_SECOND * effort.remaining() / 2:
        half = effort.remaining() / 2
        bound = lowest_cost(options, lambda: effort.remaining() - half, effort.stopped)
    if math.isfinite(bound):
        effort.bound("cost", bound)
    search.run(1.0 if bound == math.inf else None)
    return Status.INFEASIBLE if bound == math.inf else Status.UNKNOWN
