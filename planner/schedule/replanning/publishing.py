"""Publishing a plan, and taking a plan along to a changed workbook."""

from planner.schedule.checking import check
from planner.schedule.plan_files import carried_over, plan_table
from planner.schedule.problem import Plan, Problem
from planner.workbook.faults import refusal
from planner.workbook.table import Table, Workbook
from planner.workbook.tables import TABLES


def published_table(problem: Problem, plan: Plan) -> Table:
    columns = list(TABLES["published"].by_name)
    rows = (row for row in plan_table(problem, plan).records() if row["reason"] != "done")
    return Table.from_records(({column: row[column] for column in columns} for row in rows), columns)


def publish(workbook: Workbook, problem: Problem, plan: Plan) -> Workbook:
    """Make this the plan that changes are counted from. Raises InputError if it breaks a rule."""
    if breaches := check(problem, plan).breaches:
        raise refusal(f"the plan breaks a rule: {breaches[0].message}", "plan again before publishing")
    return workbook.with_table("published", published_table(problem, plan))


def has_published(workbook: Workbook) -> bool:
    return any(map(str.strip, workbook.table("published").column("order")))


def still_valid(problem: Problem, table: Table) -> Plan | None:
    """A plan for an earlier version of the workbook, if it keeps every rule of this one and knows all its jobs."""
    plan = carried_over(problem, table)
    listed = set(zip(table.column("order"), table.column("task"), strict=True))
    if any((problem.orders[job.order].name, job.task) not in listed for job in problem.jobs):
        return None
    return plan if check(problem, plan).valid else None
