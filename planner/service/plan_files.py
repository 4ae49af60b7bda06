"""A plan as a table, and back."""

from planner.service.problem import LEAST_CONFIDENCE, Call, Plan, Problem
from planner.workbook.names import Names, beside
from planner.workbook.rows import Reader, Row
from planner.workbook.table import Table, Workbook
from planner.workbook.tables.service import PLAN


def plan_table(problem: Problem, plan: Plan) -> Table:
    """The rows of a plan's file, with the user's own columns."""
    records = []
    for call in plan.calls:
        number = problem.visit_numbers.get(call.key)
        record = call._asdict()
        record["due_period"] = record.pop("due")
        if plan.confidence is not None:
            record["confidence"] = plan.confidence
        records.append({**({} if number is None else beside(problem.visits[number].extras, PLAN.by_name)), **record})
    return Table.from_records(records, [*PLAN.required, *(() if plan.confidence is None else ["confidence"])])


def read_plan(problem: Problem, table: Table) -> Plan:
    """Raises InputError for what cannot be read. What can be read but is not allowed is for the checker."""
    reader = Reader(Workbook())
    known = {
        "team": Names("team", "teams", problem.teams),
        "site": Names("site", "visits", (visit.site for visit in problem.visits)),
        "service": Names("service", "visits", (visit.service for visit in problem.visits)),
    }

    def name(row: Row, column: str) -> str:
        return known[column][known[column].add(row[column] or "")]

    calls, confidence = [], None
    for row in reader.rows_of(table, PLAN):
        what = name(row, "site"), name(row, "service"), row["due_period"]
        calls.append(Call(row["period"], name(row, "team"), row["start"], row["end"], *what))
        if problem.is_robust and row["confidence"] is not None:
            if confidence not in (None, row["confidence"]):
                row.fault("confidence", f"an earlier row has {confidence:g}", "give every row the same confidence")
            confidence = row["confidence"]
    reader.finish()
    if problem.is_robust and confidence is None:
        confidence = _implied_confidence(problem, calls)
    return Plan(tuple(sorted(calls)), confidence)


def _implied_confidence(problem: Problem, calls: list[Call]) -> float:
    """Read off the least certain visit's work time. The checker then holds every other visit to it."""
    widest, confidence = 0.0, 1.0
    for call in calls:
        ability = problem.ability(call.team, call.service, call.site)
        if ability and ability.longest - ability.high > widest:
            widest = ability.longest - ability.high
            confidence = (call.end - call.start - ability.high) / widest
    return round(min(1.0, max(LEAST_CONFIDENCE, confidence)), 9)
