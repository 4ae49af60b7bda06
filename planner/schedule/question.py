"""The work schedule, as a planning question."""

from planner.pareto.question import Question, Solver
from planner.schedule.checking import check
from planner.schedule.files.plan_files import plan_table, read_plan
from planner.schedule.finishing.wishes import with_free_wishes
from planner.schedule.model.goals import GOALS, usual_goals
from planner.schedule.model.problem import Plan, Problem
from planner.schedule.reading import read_problem
from planner.workbook.tables.schedule import PLAN

_SOLVER = Solver("planner.schedule.solve")

QUESTION = Question[Problem, Plan](
    name="schedule",
    title="Work schedule",
    work_tables=("tasks", "orders", "pm_windows"),
    other_tables=(
        *("settings", "technicians", "skills", "machines", "shifts", "absences"),
        *("durations", "pins", "training", "published"),
    ),
    goals=GOALS,
    engines=("auto", "nsga2", "vdo", "milp", "cpsat"),
    plan_spec=PLAN,
    read=read_problem,
    notes=lambda problem: problem.notes,
    usual_goals=usual_goals,
    check=check,
    plan_table=plan_table,
    read_plan=read_plan,
    run_engines=_SOLVER.run_engines,
    warm_up=_SOLVER.warm_up,
    finish=with_free_wishes,
)
