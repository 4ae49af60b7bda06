"""The variables of floating absences and wishes."""

import math
from collections import defaultdict

from planner.schedule.exact.program import ALWAYS, Interval, LinearExpr, Program, total
from planner.schedule.exact.time_grid import TimeGrid, starts_by_length
from planner.schedule.model.calendars import Calendars
from planner.schedule.model.problem import Leave
from planner.schedule.model.shifts import Span, shared


def present(calendars: Calendars, person: int) -> list[Span]:
    """The minutes in which someone is on shift, and not away for certain."""
    edges = [-1, *(edge for span in calendars.problem.technicians[person].away for edge in span), calendars.until + 1]
    between = [(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True) if start < end]
    return [(start, end) for start, end in shared([calendars.of([person]).spans, between]) if start < end]


def time_off(program: Program, grid: TimeGrid, may_fail: bool) -> list[Interval]:
    """One per leave of the problem. With `may_fail` a floating absence need not be given, to find out which cannot."""
    holds = []
    wishes: dict[int, list[LinearExpr]] = defaultdict(list)
    for number, leave in enumerate(grid.problem.leaves):
        given = program.flag(f"given_{number}") if may_fail or leave.wish is not None else ALWAYS
        if leave.wish is None:
            holds.append(_floating(program, grid, -1 - number, leave, given))
        else:
            opens, closes = leave.opens // grid.unit, leave.closes // grid.unit
            holds.append(
                Interval(-1 - number, LinearExpr(opens), LinearExpr(closes - opens), LinearExpr(closes), given)
            )
            wishes[leave.wish].append(given)
    for alternatives in wishes.values():
        program.at_most(total(alternatives), ALWAYS)
    return holds


def _floating(program: Program, grid: TimeGrid, owner: int, leave: Leave, given: LinearExpr) -> Interval:
    spans, window = present(grid.calendars, leave.technician), (leave.opens, leave.closes)
    ways = starts_by_length(spans, leave.duration or 0, math.inf, window, grid.unit)
    opens, closes = leave.opens // grid.unit, leave.closes // grid.unit
    start, end = program.number(opens, closes, "off_from"), program.number(opens, closes, "off_to", derived=True)
    size = program.number(min(ways, default=0), max(ways, default=0), "off_for", derived=True)
    program.equal(end, start + size)
    for (length, starts), chosen in zip(ways.items(), program.some_of(len(ways), 1, given, "off"), strict=True):
        program.among(start, starts, chosen)
        program.equal(size, LinearExpr(length), chosen)
    return Interval(owner, start, size, end, given)
