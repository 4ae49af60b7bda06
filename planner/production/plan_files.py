"""A plan as a table, and back."""

from planner.production.problem import Activity, Plan, Problem
from planner.workbook.names import Names, beside
from planner.workbook.rows import Reader, Row
from planner.workbook.table import Table, Workbook
from planner.workbook.tables.production import PLAN


def plan_table(problem: Problem, plan: Plan) -> Table:
    """The rows of a plan's file, with the user's own columns."""
    records = []
    for activity in sorted(plan):
        record: dict[str, object] = {
            "period": activity.period + 1,
            "shift": activity.shift + 1,
            "machine": activity.machine,
        }
        record["activity"] = "pm" if activity.is_pm else "run"
        if not activity.is_pm:
            record |= {"part": activity.part, "quantity": activity.quantity, "operator": activity.operator}
            number = problem.routing_numbers.get((activity.part, activity.machine, activity.operator))
            record = {**({} if number is None else beside(problem.routings[number].extras, PLAN.by_name)), **record}
        records.append(record)
    return Table.from_records(records, list(PLAN.by_name))


def read_plan(problem: Problem, table: Table) -> Plan:
    """Raises InputError for what cannot be read. What can be read but is not allowed is for the checker."""
    reader = Reader(Workbook())
    known = {
        "machine": Names("machine", "routings or wear", problem.machine_numbers),
        "part": Names("part", "parts", (part.name for part in problem.parts)),
        "operator": Names("operator", "routings", problem.operator_numbers),
    }

    def name(row: Row, column: str) -> str:
        number = known[column].get(row[column] or "")
        return row.text(column) if number is None else known[column][number]

    plan = []
    for row in reader.rows_of(table, PLAN):
        when = (row["period"] or 1) - 1, (row["shift"] or 1) - 1, name(row, "machine")
        for column in ("part", "quantity", "operator"):
            if row["activity"] == "run" and not row.text(column):
                row.fault(column, "the cell is blank", "a run needs a part, a quantity and an operator")
            elif row["activity"] == "pm" and row[column]:
                row.fault(column, f"a PM has no {column}", "clear the cell, or make the row a run")
        plan.append(Activity(*when, name(row, "part"), row["quantity"] or 0, name(row, "operator")))
    reader.finish()
    return tuple(sorted(plan))
