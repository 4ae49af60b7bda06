"""The two solvers behind one face. They load slowly, so each is imported on use."""

from collections.abc import Callable, Sequence

from planner.pareto.context import SolveContext
from planner.pareto.exact import ExactModel
from planner.schedule.exact.expressions import LinearExpr
from planner.schedule.exact.formulation import Formulation
from planner.schedule.model.problem import Plan


def translator(
    engine: str,
    formulation: Formulation,
    goals: Sequence[LinearExpr],
    context: SolveContext[Plan],
    on_plan: Callable[[Callable[[], Plan]], None] = lambda _: None,
) -> Callable[[], ExactModel[Plan]]:
    """A function that hands the program, with any cuts that it has gained by then, to the engine's solver."""
    if engine == "milp":
        from planner.schedule.exact.milp import Milp

        milp = Milp(formulation)
        return lambda: milp.solver(goals, context.stopped, on_plan, counted=context.request.evaluations is not None)
    from planner.schedule.exact.cpsat import CpSat

    return lambda: CpSat(formulation, goals, context.request, context.stopped, on_plan)
