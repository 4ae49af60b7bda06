"""Why demand cannot be met, by part and period."""

from dataclasses import replace

from planner.production.check import replay
from planner.production.problem import UNIT_SLACK, Plan, Problem, Routing
from planner.production.sizes import largest_lot, units_due
from planner.workbook.faults import quoted

MOST_LINES = 12
REMEDY = "Lower or move that demand, add stock, shifts or operators' hours, or give the part a shortage_cost."


def beyond_reach(problem: Problem) -> list[str]:
    """The parts that fall short even with every machine and operator to themselves."""
    ways: list[list[Routing]] = [[] for _ in problem.parts]
    for routing in problem.routings:
        ways[routing.part].append(routing)
    lines = []
    for part, own in zip(problem.parts, ways, strict=True):
        most = 0
        for period, due in enumerate(units_due(part) if part.shortage_cost is None else ()):
            if most >= due + sum(part.demand[period:]):
                break
            most += _most_in_period(problem, own, period)
            if most < due:
                why = f"at most {most:,} can be made by then" if own else "it has no routing"
                lines.append(f"{quoted(part.name)} needs {due:,} made by the end of period {period + 1}, but {why}.")
                break
    return lines


def _most_in_period(problem: Problem, routings: list[Routing], period: int) -> int:
    by_machine: dict[int, int] = {}
    by_person: dict[int, int] = {}
    for routing in routings:
        lot = largest_lot(problem, routing, period)
        by_machine[routing.machine] = max(by_machine.get(routing.machine, 0), problem.shifts * lot)
        for person in routing.operators:
            in_hours = int(problem.operators[person].capacity[period] / routing.unit_hours + UNIT_SLACK)
            by_person[person] = max(by_person.get(person, 0), in_hours)
    return min(sum(by_machine.values()), sum(by_person.values()))


def shortfalls(problem: Problem, plan: Plan) -> list[str]:
    """Where a plan misses demand that must be met."""
    lines = []
    for part, levels in zip(problem.parts, replay(problem, plan).stock, strict=True):
        short = [f"{-x:,.6g} short in period {t}" for t, x in enumerate(levels, 1) if x < -UNIT_SLACK]
        if short and part.shortage_cost is None:
            lines.append(f"{quoted(part.name)} is {', '.join(short[:4])}{', and later' * (len(short) > 4)}.")
    return lines


def only_shortage(problem: Problem) -> Problem:
    """The same plant with one cost: each unit missing, in each period, of demand that must be met."""
    return replace(
        problem,
        parts=tuple(replace(p, holding_cost=0, shortage_cost=float(p.shortage_cost is None)) for p in problem.parts),
        machines=tuple(replace(machine, wear=None) for machine in problem.machines),
        routings=tuple(replace(routing, unit_cost=0, shift_cost=0) for routing in problem.routings),
    )


def message(headline: str, lines: list[str]) -> str:
    """A headline with the first of its reasons."""
    more = [f"... and {len(lines) - MOST_LINES} more parts."] if len(lines) > MOST_LINES else []
    return "\n".join([headline, *lines[:MOST_LINES], *more, REMEDY])
