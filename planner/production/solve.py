"""Runs the engine that was asked for."""

from collections.abc import Sequence
from functools import cache

from planner.pareto.combine import search_and_prove
from planner.pareto.context import SolveContext
from planner.pareto.exact import Status, solve_exactly
from planner.pareto.goals import NoPlanError
from planner.production import explain
from planner.production.exact import ProductionModel
from planner.production.problem import Part, Plan, Problem
from planner.production.search.engine import Search
from planner.production.search.shop import genes_of, new_shop
from planner.production.search.walk import Aim, Genome, Walk
from planner.production.sizes import decisions
from planner.workbook.faults import refusal

# Sizes of the MILP, in yes-or-no choices.
PROVABLE, LARGEST = 150, 60_000
BUILT_PER_SECOND = 6_000


@cache
def warm_up() -> None:
    problem = Problem(1, 1, 1.0, (Part("", (0.0,), 0, 0, None),), (), (), (), ((1.0,),))
    Walk(new_shop(problem), (0.0, 0.0), Genome(genes_of(problem, ()), Aim(1.0, 0.0)), 0).cool(0, 1.0, 1.0)


def run_engines(problem: Problem, context: SolveContext[Plan], earlier: Sequence[Plan]) -> None:
    request, size = context.request, decisions(problem)
    if lines := explain.beyond_reach(problem):
        raise NoPlanError(explain.message("No plan can meet the demand.", lines))
    if request.engine == "milp" and size > LARGEST:
        problem_text = f"the exact model would have {size:,} yes-or-no choices, more than {LARGEST:,}"
        raise refusal(problem_text, "use the engine auto, or plan fewer periods")

    def model() -> ProductionModel:
        return ProductionModel(problem, request.objectives, context.stopped)

    search, status = Search(problem, context, earlier), Status.UNKNOWN
    building = size / BUILT_PER_SECOND
    if request.engine == "milp":
        search.run(min(0.1 * context.remaining(), 0.05 + size / 500))  # a plan to start from
        if building > context.remaining():
            context.note("The time limit is too short to build the exact model, so these plans are the search's.")
            search.run()
        elif not context.stopped():
            status = solve_exactly(model(), context)
    elif request.engine == "nsga2" or request.evaluations or size > LARGEST or building > 0.1 * context.remaining():
        search.run()
    else:
        status = search_and_prove(context, search.run, model, size <= PROVABLE)
    if not context.entries:
        raise NoPlanError(_why_none(problem, context, search.closest_plan(), status))


def _why_none(problem: Problem, context: SolveContext[Plan], closest: Plan, status: Status) -> str:
    headline = "No plan that meets the demand was found in the time allowed; more time may find one."
    if status is Status.INFEASIBLE:
        headline = "No plan can meet the demand: there are too few machine shifts or operators' hours for it all."
        if context.remaining() > 0.1 + 2 * decisions(problem) / BUILT_PER_SECOND:
            model = ProductionModel(explain.only_shortage(problem), ["cost"], context.stopped)
            runs = tuple(one for one in closest if not one.is_pm)
            closest = model.minimise((1.0,), (float("inf"),), context.remaining(), runs).plan or closest
    return explain.message(f"{headline} In the closest plan found:", explain.shortfalls(problem, closest))
