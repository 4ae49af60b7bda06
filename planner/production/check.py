"""The checker: replays a plan shift by shift. It shares no arithmetic with the engines, and gives every figure."""

import math
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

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
    """The plan's broken rules and its figures."""
    ledger = replay(problem, plan)
    failures = sum(map(sum, ledger.failures))
    figures = {"cost": sum(ledger.costs.values()), "reliability": math.exp(-failures), "failures": failures}
    return Report(tuple(ledger.breaches), {**figures, **ledger.costs, "pms": sum(activity.is_pm for activity in plan)})


def replay(problem: Problem, plan: Plan) -> Ledger:
    """Follow a plan shift by shift."""
    made = [[0.0] * problem.periods for _ in problem.parts]
    worked = [[0.0] * problem.periods for _ in problem.operators]
    ledger = Ledger([], dict.fromkeys(COSTS, 0.0), {}, made, [], worked, [])
    for activity in plan:
        if not (0 <= activity.period < problem.periods and 0 <= activity.shift < problem.shifts):
            _breach(ledger, "horizon", activity, "there is no such shift")
        elif activity.is_pm:
            _book_pm(problem, ledger, activity)
        else:
            _book_run(problem, ledger, activity)
    _check_clashes(ledger, plan)
    _check_capacity(problem, ledger)
    _check_pm_gaps(problem, ledger)
    _follow_stock(problem, ledger)
    _follow_wear(problem, ledger)
    return ledger


def _breach(ledger: Ledger, rule: str, activity: Activity, text: str) -> None:
    place = f"{quoted(activity.machine)} in period {activity.period + 1}, shift {activity.shift + 1}"
    ledger.breaches.append(Breach(rule, f"{place}: {text}"))


def _book_pm(problem: Problem, ledger: Ledger, activity: Activity) -> None:
    number = problem.machine_numbers.get(activity.machine)
    wear = None if number is None else problem.machines[number].wear
    if wear is None:
        _breach(ledger, "pm", activity, "a PM needs the machine's row in wear")
        return
    ledger.hours[activity] = 0.0
    ledger.costs["pm_cost"] += wear.pm_cost * problem.factors[activity.period][activity.shift]


def _book_run(problem: Problem, ledger: Ledger, activity: Activity) -> None:
    number = problem.routing_numbers.get((activity.part, activity.machine, activity.operator))
    if number is None:
        _breach(
            ledger,
            "routing",
            activity,
            f"no routing lets {quoted(activity.operator)} make {quoted(activity.part)} there",
        )
        return
    if activity.quantity < 1 or activity.quantity != int(activity.quantity):
        _breach(ledger, "quantity", activity, f"{activity.quantity:g} is not a whole quantity of at least 1")
    routing, factor = problem.routings[number], problem.factors[activity.period][activity.shift]
    hours = ledger.hours[activity] = routing.setup_hours + routing.unit_hours * activity.quantity
    if hours > problem.shift_hours + SLACK:
        _breach(ledger, "shift_hours", activity, f"the run takes {hours:g} h, and a shift has {problem.shift_hours:g}")
    ledger.made[routing.part][activity.period] += activity.quantity
    ledger.worked[problem.operator_numbers[activity.operator]][activity.period] += hours
    ledger.costs["unit_cost"] += routing.unit_cost * activity.quantity * factor
    ledger.costs["shift_cost"] += routing.shift_cost * factor


def _check_clashes(ledger: Ledger, plan: Plan) -> None:
    machines = Counter((activity.machine, activity.period, activity.shift) for activity in plan)
    operators = Counter((activity.operator, activity.period, activity.shift) for activity in plan if not activity.is_pm)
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


def _check_pm_gaps(problem: Problem, ledger: Ledger) -> None:
    pms = sorted((activity for activity in ledger.hours if activity.is_pm), key=lambda pm: (pm.machine, pm))
    for earlier, later in pairwise(pms):
        wear = problem.machines[problem.machine_numbers[later.machine]].wear
        between = (later.period - earlier.period) * problem.shifts + later.shift - earlier.shift - 1
        if earlier.machine == later.machine and wear and between < wear.pm_gap:
            text = f"{between} shift(s) have passed since its last PM, and pm_gap_shifts is {wear.pm_gap}"
            _breach(ledger, "pm_gap", later, text)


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
    busy = {(activity.machine, activity.period, activity.shift): activity for activity in ledger.hours}
    for machine in problem.machines:
        wear, failures = machine.wear, [0.0] * problem.periods
        ledger.failures.append(failures)
        if wear is None:
            continue
        age = wear.age_hours
        for period in range(problem.periods):
            for shift in range(problem.shifts):
                if activity := busy.get((machine.name, period, shift)):
                    age = age * (1 - wear.pm_effect) if activity.is_pm else age + ledger.hours[activity]
            failures[period] = wear.failure_rate * (1 + age / wear.doubling_hours)
