"""Field service, as a planning question."""

from collections.abc import Sequence
from importlib import import_module

from planner.pareto.effort import Effort
from planner.pareto.question import Question
from planner.service.check import check
from planner.service.goals import GOALS
from planner.service.plan_files import plan_table, read_plan
from planner.service.problem import Plan, Problem
from planner.service.read import read_problem
from planner.workbook.tables.service import PLAN

_SOLVERS = "planner.service.solve"  # slow to load, and not needed to read or check


def _run_engines(problem: Problem, effort: Effort[Plan], earlier: Sequence[Plan]) -> None:
    import_module(_SOLVERS).run_engines(problem, effort, earlier)


QUESTION: Question[Problem, Plan] = Question(
    name="service",
    title="Field service",
    work_tables=("visits",),
    other_tables=("settings", "services", "teams", "team_services", "travel", "places"),
    goals=GOALS,
    engines=("auto", "nsga2", "milp"),
    plan_spec=PLAN,
    read=read_problem,
    notes=lambda problem: problem.notes,
    usual_goals=lambda problem: ("cost", "deviation"),
    check=check,
    plan_table=plan_table,
    read_plan=read_plan,
    run_engines=_run_engines,
    warm_up=lambda: import_module(_SOLVERS).warm_up(),
    front_figures=("cost", "deviation"),
)
