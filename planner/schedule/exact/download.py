"""The MILP as a file for any solver."""

import pulp

from planner.pareto.goals import Request, ranks
from planner.pareto.linear import model_file
from planner.schedule.bounds.lower_bounds import Bounds
from planner.schedule.bounds.time_windows import TimeWindows
from planner.schedule.exact import support
from planner.schedule.exact.formulation import Formulation
from planner.schedule.exact.milp import Milp
from planner.schedule.exact.objectives import Objectives
from planner.schedule.exact.program import LinearExpr, Program, TooLargeError
from planner.schedule.exact.time_grid import TimeGrid
from planner.schedule.model.problem import Plan, Problem
from planner.schedule.question import QUESTION
from planner.workbook.faults import refusal

FORMS = ("lp", "mps")


def milp_file(problem: Problem, request: Request, form: str = "lp", plan: Plan | None = None) -> bytes:
    """It minimises the weighted sum of the request's goals in their own units, with weights of 1 if it has none.

    The model plans every order that could be planned alone or, given a `plan`, leaves out no more than that does.
    Raises InputError.
    """
    request = QUESTION.settled(problem, request)
    if form not in FORMS:
        raise refusal(f"no model format '{form}'", "use lp or mps")
    if error := support.objection(problem, request.objectives, "milp"):
        raise error
    weights = request.weights or (1.0,) * len(request.objectives)
    bounds = Bounds(TimeWindows(problem), request.objectives)
    allowed = ranks(QUESTION.check(problem, plan).left_out, request.objectives) if plan else bounds.ranks
    whole_work = "backlog" in allowed and allowed == bounds.ranks
    try:
        formulation = Formulation(TimeGrid(bounds, whole_work, weights, None), Program(_watch))
        objectives = Objectives(formulation)
        for name, value in allowed.items():
            rank = objectives.named(name)
            formulation.program.at_most(rank.steps, LinearExpr(round(value / rank.step)))
        goals = [objectives.named(name) for name in request.objectives]
        milp = Milp(formulation)
    except TooLargeError:
        raise refusal("the model is too large to write", "set an earlier end, or plan less work") from None
    aim = pulp.lpSum(
        milp.linear(goal.steps) * (goal.step * weight) for goal, weight in zip(goals, weights, strict=True)
    )
    return model_file(milp.problem, aim, form)


def _watch(size: int) -> None:
    if size > 5 * support.LARGEST["milp"]:
        raise TooLargeError
