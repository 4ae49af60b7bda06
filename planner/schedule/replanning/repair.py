"""Re-planning around a manager's edit, so that the plan that they were looking at changes as little as it can."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from planner.pareto.goals import Request
from planner.schedule.plan_files import carried_over, plan_table
from planner.schedule.problem import Published
from planner.schedule.question import QUESTION
from planner.workbook.table import Table, Workbook


def repaired(
    workbook: Workbook,
    shown: Table,
    request: Request,
    on_progress: Callable[[Any], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Table:
    """A checked plan for `workbook`. The goal `changes` counts from `shown`, and not from the published plan.

    Raises NoPlanError. The last two arguments are those that a worker passes; no progress is reported.
    """
    problem = QUESTION.read(workbook)
    before = carried_over(problem, shown)
    marks = (Published(one.start, one.end, one.technicians, one.machines) if one else None for one in before.jobs)
    jobs = tuple(replace(job, published=mark) for job, mark in zip(problem.jobs, marks, strict=True))
    front = QUESTION.solve(replace(problem, jobs=jobs), request, start_from=[before], should_stop=should_stop)
    return plan_table(problem, front.points[0].plan)
