"""Publishing a plan, and taking a plan along to a changed workbook."""

from planner.schedule.checking import check
from planner.schedule.files.plan_files import carried_over, read_plan
from planner.schedule.model.problem import Plan, Problem
from planner.schedule.reading import read_problem
from planner.workbook.faults import refusal
from planner.workbook.table import Table, Workbook
from planner.workbook.tables import TABLES

_COLUMNS = tuple(TABLES["published"].by_name)


def _published_rows(plan: Table) -> list[tuple[str, ...]]:
    rows = zip(*map(plan.column, _COLUMNS), strict=True)
    return [row for row, reason in zip(rows, plan.column("reason"), strict=True) if reason != "done"]


def publish(workbook: Workbook, plan: Table) -> Workbook:
    """Make this the plan that changes are counted from. Raises InputError unless it keeps the workbook's rules."""
    problem = read_problem(workbook)
    if breaches := check(problem, read_plan(problem, plan)).breaches:
        raise refusal(f"the plan breaks a rule: {breaches[0].message}", "plan again before publishing")
    return with_published(workbook, plan)


def with_published(workbook: Workbook, plan: Table) -> Workbook:
    """As `publish`, for a plan that has already passed the checker on this workbook."""
    return workbook.with_table("published", Table(_COLUMNS, tuple(_published_rows(plan))))


def has_published(workbook: Workbook) -> bool:
    return any(map(str.strip, workbook.table("published").column("order")))


def is_published(workbook: Workbook, plan: Table) -> bool:
    """Whether all that is still to do in this plan is as it was published."""
    return has_published(workbook) and set(_published_rows(plan)) <= set(_published_rows(workbook.table("published")))


def still_valid(problem: Problem, table: Table) -> Plan | None:
    """A plan for an earlier version of the workbook, if it keeps every rule of this one and knows all its jobs."""
    plan = carried_over(problem, table)
    listed = set(zip(table.column("order"), table.column("task"), strict=True))
    if any((problem.orders[job.order].name, job.task) not in listed for job in problem.jobs):
        return None
    return plan if check(problem, plan).valid else None
