"""The checker: replays a plan shift by shift. It shares no arithmetic with the engines, and gives every figure."""

import math
from collections import Counter
from dataclasses import dataclass

from planner.pareto.goals import Breach, Report
from planner.production.problem import SLACK, UNIT_SLACK, Activity, Plan, Problem
from planner.workbook.faults import quoted

COSTS = ("unit_cost", "shift_cost", "holding_cost", "shortage_cost", "pm_cost")


@dataclass
class Ledger:
    """What a plan leads to. The lists of lists go by part, machine or operator, then by period."""

    breaches: list[Breach]
    costs: dict[str, float]
    hours: dict[Activity, float]
    made: list[list[float]]
    stock: list[list[float]]
    worked: list[list[float]]
    failures: list[list[float]]


def check(problem: Problem, plan: Plan) -> Report:
    ledger = replay(problem, plan)
    failures = sum(map(sum, ledger.failures))
    figures = {"cost": sum(ledger.costs.values()), "reliability": math.exp(-failures), "failures": failures}
    return Report(tuple(ledger.breaches), {**figures, **ledger.costs, "pms": sum(one.is_pm for one in plan)})


def replay(problem: Problem, plan: Plan) -> Ledger:
    made = [[0.0] * problem.periods for _ in problem.parts]
    worked = [[0.0] * problem.periods for _ in problem.operators]
    ledger = Ledger([], dict.fromkeys(COSTS, 0.0), {}, made, [], worked, [])
    for one in plan:
        if not (0 <= one.period < problem.periods and 0 <= one.shift < problem.shifts):
            _breach(ledger, "horizon", one, "there is no such shift")
        else:
            (_book_pm if one.is_pm else _book_run)(problem, ledger, one)
    _check_clashes(ledger, plan)
    _check_capacity(problem, ledger)
    _follow_stock(problem, ledger)
    _follow_wear(problem, ledger)
    return ledger


def _breach(ledger: Ledger, rule: str, one: Activity, text: str) -> None:
    place = f"{quoted(one.machine)} in period {one.period + 1}, shift {one.shift + 1}"
    ledger.breaches.append(Breach(rule, f"{place}: {text}"))


def _book_pm(problem: Problem, ledger: Ledger, one: Activity) -> None:
    number = problem.machine_numbers.get(one.machine)
    wear = None if number is None else problem.machines[number].wear
    if wear is None:
        _breach(ledger, "pm", one, "a PM needs the machine's row in wear")
        return
    ledger.hours[one] = 0.0
    ledger.costs["pm_cost"] += wear.pm_cost * problem.factors[one.period][one.shift]


def _book_run(problem: Problem, ledger: Ledger, one: Activity) -> None:
    number = problem.routing_numbers.get((one.part, one.machine, one.operator))
    if number is None:
        _breach(ledger, "routing", one, f"no routing lets {quoted(one.operator)} make {quoted(one.part)} there")
        return
    if one.quantity < 1 or one.quantity != int(one.quantity):
        _breach(ledger, "quantity", one, f"{one.quantity:g} is not a whole quantity of at least 1")
    routing, factor = problem.routings[number], problem.factors[one.period][one.shift]
    hours = ledger.hours[one] = routing.setup_hours + routing.unit_hours * one.quantity
    if hours > problem.shift_hours + SLACK:
        _breach(ledger, "shift_hours", one, f"the run takes {hours:g} h, and a shift has {problem.shift_hours:g}")
    ledger.made[routing.part][one.period] += one.quantity
    ledger.worked[problem.operator_numbers[one.operator]][one.period] += hours
    ledger.costs["unit_cost"] += routing.unit_cost * one.quantity * factor
    ledger.costs["shift_cost"] += routing.shift_cost * factor


def _check_clashes(ledger: Ledger, plan: Plan) -> None:
    machines = Counter((one.machine, one.period, one.shift) for one in plan)
    operators = Counter((one.operator, one.period, one.shift) for one in plan if not one.is_pm)
    for rule, uses in (("machine_clash", machines), ("operator_clash", operators)):
        for (name, period, shift), count in uses.items():
            if count > 1:
                text = f"{quoted(name)} has {count} things to do in period {period + 1}, shift {shift + 1}"
                ledger.breaches.append(Breach(rule, text))


def _check_capacity(problem: Problem, ledger: Ledger) -> None:
    for operator, worked in zip(problem.operators, ledger.worked, strict=True):
        for period, (hours, most) in enumerate(zip(worked, operator.capacity, strict=True), 1):
            if hours > most + SLACK:
                text = f"{quoted(operator.name)} works {hours:g} h in period {period}, and has {most:g}"
                ledger.breaches.append(Breach("capacity", text))


def _follow_stock(problem: Problem, ledger: Ledger) -> None:
    for part, made in zip(problem.parts, ledger.made, strict=True):
        stock, levels = part.initial_stock, []
        for period in range(problem.periods):
            stock += made[period] - part.demand[period]
            levels.append(stock)
            if stock > 0:
                ledger.costs["holding_cost"] += part.holding_cost * stock
            elif part.shortage_cost is not None:
                ledger.costs["shortage_cost"] -= part.shortage_cost * stock
            elif stock < -UNIT_SLACK:
                text = f"{quoted(part.name)} is {-stock:g} short at the end of period {period + 1}"
                ledger.breaches.append(Breach("demand", text))
        ledger.stock.append(levels)


def _follow_wear(problem: Problem, ledger: Ledger) -> None:
    busy = {(one.machine, one.period, one.shift): one for one in ledger.hours}
    for machine in problem.machines:
        wear, failures = machine.wear, [0.0] * problem.periods
        ledger.failures.append(failures)
        if wear is None:
            continue
        age = wear.age_hours
        for period in range(problem.periods):
            for shift in range(problem.shifts):
                if one := busy.get((machine.name, period, shift)):
                    age = age * (1 - wear.pm_effect) if one.is_pm else age + ledger.hours[one]
            failures[period] = wear.failure_rate * (1 + age / wear.doubling_hours)
