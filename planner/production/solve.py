"""Runs the engine that was asked for."""

from collections.abc import Sequence
from functools import cache

from planner.pareto.combine import opening_seconds, share_time_with_model
from planner.pareto.context import SolveContext
from planner.pareto.exact import Status, solve_exactly
from planner.pareto.goals import NoPlanError
from planner.production import explain
from planner.production.exact import ProductionModel
from planner.production.problem import Part, Plan, Problem
from planner.production.search.annealing import Genome, Scalarisation, SimulatedAnnealing
from planner.production.search.engine import Search
from planner.production.search.state import Unavoidable, genes_of, idle_state
from planner.production.sizes import decisions
from planner.workbook.faults import refusal

# Sizes of the MILP, in yes-or-no choices.
PROVABLE, LARGEST = 150, 60_000
BUILT_PER_SECOND = 6_000
BUILDING_SHARE = 0.1  # of the time, that `auto` spends on building a model


@cache
def warm_up() -> None:
    """Compile the kernels, or load them from the cache."""
    problem = Problem(1, 1, 1.0, (Part("", (0.0,), 0, 0, None),), (), (), (), ((1.0,),))
    start = Genome(genes_of(problem, ()), Scalarisation(1.0, 0.0))
    SimulatedAnnealing(idle_state(problem), Unavoidable.of(problem), start, 0).run(0, 1.0, 1.0)


def run_engines(problem: Problem, context: SolveContext[Plan], earlier: Sequence[Plan]) -> None:
    """Offer the request's engine's plans to `context`. Raises NoPlanError, with the reason, if there is none."""
    request, size = context.request, decisions(problem)
    if lines := explain.beyond_reach(problem):
        raise NoPlanError(explain.message("No plan can meet the demand.", lines))
    if request.engine == "milp" and size > LARGEST:
        problem_text = f"the exact model would have {size:,} yes-or-no choices, more than {LARGEST:,}"
        raise refusal(problem_text, "use the engine auto, or plan fewer periods")

    counted = request.evaluations is not None

    def model() -> ProductionModel:
        return ProductionModel(problem, context.measured, context.stopped, counted)

    search, status = Search(problem, context, earlier), Status.UNKNOWN
    building = size / BUILT_PER_SECOND
    if request.engine == "milp":
        search.run(opening_seconds(context, size))
        if not counted and building > context.remaining():
            context.note("The time limit is too short to build the exact model, so these plans are the search's.")
            search.run()
        elif not context.stopped():
            status = solve_exactly(model(), context)
    elif request.engine == "nsga2" or counted or size > LARGEST or building > BUILDING_SHARE * context.remaining():
        search.run()
    else:
        status = share_time_with_model(context, search.run, model, size <= PROVABLE)
    if not context.entries:
        raise NoPlanError(_why_none(problem, context, search.closest_plan(), status))


def _why_none(problem: Problem, context: SolveContext[Plan], closest: Plan, status: Status) -> str:
    headline = "No plan that meets the demand was found in the time allowed; more time may find one."
    if status is Status.INFEASIBLE:
        headline = "No plan can meet the demand: there are too few machine shifts or operators' hours for it all."
        if context.remaining() > 0.1 + 2 * decisions(problem) / BUILT_PER_SECOND:
            model = ProductionModel(explain.only_shortage(problem), ["cost"], context.stopped)
            runs = tuple(activity for activity in closest if not activity.is_pm)
            closest = model.minimise((1.0,), (float("inf"),), context.remaining(), runs).plan or closest
    return explain.message(f"{headline} In the closest plan found:", explain.shortfalls(problem, closest))
