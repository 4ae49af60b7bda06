"""Quantities that follow from the problem alone, for the engines."""

import math
from itertools import accumulate

from planner.production.problem import SLACK, UNIT_SLACK, Part, Problem, Routing


def net_demand(part: Part) -> list[float]:
    """By period, the demand so far less the initial stock. Whole, if it is so but for rounding."""
    totals = (total - part.initial_stock for total in accumulate(part.demand))
    return [float(round(total)) if abs(total - round(total)) < UNIT_SLACK / 2 else total for total in totals]


def units_due(part: Part) -> list[int]:
    """By period, the whole units that must have been made for nothing to be owed."""
    return [max(0, math.ceil(total)) for total in net_demand(part)]


def largest_lot(problem: Problem, routing: Routing, period: int) -> int:
    """The most units that one run can make in a period."""
    capacity = max((problem.operators[person].capacity[period] for person in routing.operators), default=0.0)
    hours = min(problem.shift_hours, capacity) - routing.setup_hours
    return max(0, math.floor((hours + SLACK / 2) / routing.unit_hours))


def most_failures(problem: Problem) -> float:
    """The failures if every machine ran flat out with no PM."""
    hours = problem.shifts * problem.shift_hours * (problem.periods + 1) / 2
    wears = [machine.wear for machine in problem.machines if machine.wear]
    return problem.periods * sum(w.failure_rate * (1 + (w.age_hours + hours) / w.doubling_hours) for w in wears)


def decisions(problem: Problem) -> int:
    """About how many yes-or-no choices the MILP has."""
    crews = {(routing.machine, routing.operators) for routing in problem.routings}
    choices = len(problem.routings) + len(problem.machines) + sum(len(operators) for _, operators in crews)
    return problem.slots * choices + problem.periods * len(problem.parts)
