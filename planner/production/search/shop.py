"""The problem and a plan under way, as the arrays that compiled code works on.

A cell is one shift of one machine: cell = machine x slots + slot. A genome is a copy of what the cells hold.
"""

from typing import NamedTuple

import numpy as np

from planner.compiled import Array
from planner.production.problem import Activity, Plan, Problem, Wear
from planner.production.sizes import net_demand, units_due

IDLE, PM, NOBODY = -1, -2, -1  # in place of a routing, and of an operator or cell
MOST_TOUCHED = 16  # parts that one move can affect


def _fields(whole: str, real: str = "") -> np.dtype:
    return np.dtype([(name, "i8") for name in whole.split()] + [(name, "f8") for name in real.split()])


GENE = _fields("routing operator quantity")
# `wear` is the failures that an hour run here leads to; `next` and `previous` link the runs of a part.
_CELL = _fields("routing operator quantity next previous machine slot period", "hours wear factor")
_ROUTING = _fields("part machine first count", "unit_hours setup_hours unit_cost shift_cost")
_PART = _fields("first count head hard", "holding shortage cost short")
_MACHINE = _fields("has_wear", "rate slope age pm_cost keep failures")
_STATE = _fields(
    "periods shifts slots logged touched pm_fixed limited limit",
    "shift_hours cost failures short cost_weight failure_weight risk_weight cap price penalty",
)


class Shop(NamedTuple):
    state: Array  # one record: sizes, running totals and the aim
    cells: Array
    routings: Array  # `first` and `count` point into `able`
    able: Array
    parts: Array  # `first` and `count` point into `ways`
    ways: Array
    machines: Array
    needs: Array  # by part and period: net demand so far
    spare: Array  # by operator and period: hours left
    posts: Array  # by operator and slot: the cell they run
    log: Array  # what the move under way has overwritten
    touched: Array  # the parts whose lots it must size again
    lots: Array  # scratch
    line: Array  # scratch, by period


def new_shop(problem: Problem) -> Shop:
    """With every machine idle. The totals mean nothing until a genome is loaded."""
    state = np.zeros(1, _STATE)
    state["periods"], state["shifts"], state["slots"] = problem.periods, problem.shifts, problem.slots
    state["shift_hours"] = problem.shift_hours
    cells = np.zeros(len(problem.machines) * problem.slots, _CELL)
    cells["machine"], cells["slot"] = np.divmod(np.arange(len(cells)), problem.slots)
    cells["period"], cells["routing"] = cells["slot"] // problem.shifts, IDLE
    cells["factor"] = np.ravel(problem.factors)[cells["slot"]]
    routings, able = [], list[int]()
    by_part: list[list[int]] = [[] for _ in problem.parts]
    for number, one in enumerate(problem.routings):
        terms = one.unit_hours, one.setup_hours, one.unit_cost, one.shift_cost
        routings.append((one.part, one.machine, len(able), len(one.operators), *terms))
        able += one.operators
        if one.operators and one.setup_hours + one.unit_hours <= problem.shift_hours + 1e-8:
            by_part[one.part].append(number)
    parts, ways = [], list[int]()
    for part, own in zip(problem.parts, by_part, strict=True):
        hard = part.shortage_cost is None
        parts.append((len(ways), len(own), NOBODY, hard, part.holding_cost, part.shortage_cost or 0, 0, 0))
        ways += own
    return Shop(
        state,
        cells,
        np.array(routings, _ROUTING),
        np.array(able, np.int64),
        np.array(parts, _PART),
        np.array(ways, np.int64),
        np.array([_machine(machine.wear) for machine in problem.machines], _MACHINE),
        np.array([net_demand(part) for part in problem.parts], float).reshape(-1, problem.periods),
        np.array([operator.capacity for operator in problem.operators], float).reshape(-1, problem.periods),
        np.full((len(problem.operators), problem.slots), NOBODY),
        np.zeros(2 * len(cells) + 4 * MOST_TOUCHED, _fields("cell routing operator quantity")),
        np.zeros(MOST_TOUCHED, np.int64),
        np.zeros(len(cells), _fields("cell period quantity open", "cost")),
        np.zeros(problem.periods, _fields("step", "stock slope")),
    )


def _machine(wear: Wear | None) -> tuple[float, ...]:
    if wear is None:
        return (0,) * 7
    slope = wear.failure_rate / wear.doubling_hours
    return 1, wear.failure_rate, slope, wear.age_hours, wear.pm_cost, 1 - wear.pm_effect, 0


def floors(problem: Problem) -> tuple[float, float]:
    """Roughly, the cost and the failures that no plan avoids. Only what lies above them guides the search."""
    cheapest: dict[int, float] = {}
    for routing in problem.routings:
        cheapest[routing.part] = min(routing.unit_cost, cheapest.get(routing.part, np.inf))
    cost = sum(units_due(problem.parts[part])[-1] * each for part, each in cheapest.items())
    return cost, problem.periods * sum(machine.wear.failure_rate for machine in problem.machines if machine.wear)


def genes_of(problem: Problem, plan: Plan) -> Array:
    """Whatever in the plan still has a meaning in this problem."""
    genes = np.zeros(len(problem.machines) * problem.slots, GENE)
    genes["routing"] = IDLE
    for one in plan:
        machine = problem.machine_numbers.get(one.machine)
        if machine is None or one.period >= problem.periods or one.shift >= problem.shifts:
            continue
        cell = machine * problem.slots + one.period * problem.shifts + one.shift
        routing = problem.routing_numbers.get((one.part, one.machine, one.operator))
        if one.is_pm and problem.machines[machine].wear:
            genes[cell] = PM, NOBODY, 0
        elif routing is not None:
            genes[cell] = routing, problem.operator_numbers[one.operator], int(one.quantity)
    return genes


def plan_of(problem: Problem, genes: Array) -> Plan:
    plan = []
    for cell, (routing, operator, quantity) in enumerate(genes.tolist()):
        if routing != IDLE:
            machine, slot = divmod(cell, problem.slots)
            when = *divmod(slot, problem.shifts), problem.machines[machine].name
            if routing == PM:
                plan.append(Activity(*when))
            else:
                part = problem.parts[problem.routings[routing].part]
                plan.append(Activity(*when, part.name, quantity, problem.operators[operator].name))
    return tuple(sorted(plan))
