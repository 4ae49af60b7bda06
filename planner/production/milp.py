"""The production plan as a mixed-integer program, written with PuLP."""

import math
from collections import defaultdict
from typing import Any

import pulp
from pulp import LpAffineExpression, LpVariable, lpSum

from planner.pareto.linear import Value
from planner.production.problem import Activity, Plan, Problem, Wear
from planner.production.sizes import largest_lot, net_demand, units_due

LOOK_AHEAD = 4  # periods covered by the stock cuts
LARGEST_FACTOR, BATCH = 10_000, 1000  # of a yes-or-no variable; and units in a batch, where more would be needed
Crew = tuple[int, tuple[int, ...], int]  # a machine, the operators able to follow some routings on it, and a slot


class Formulation:
    """Routings that share a machine and its able operators also share the variables that choose among those."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.program = pulp.LpProblem("production")
        self.cost, self.failures = LpAffineExpression(), LpAffineExpression()
        self._runs: dict[tuple[int, int], tuple[LpVariable, LpVariable]] = {}  # by routing and slot: is run, units
        self._pms: dict[tuple[int, int], LpVariable] = {}
        self._posts: dict[Crew, dict[int, LpVariable]] = {}
        self._crews: dict[Crew, list[tuple[LpVariable, LpAffineExpression]]] = defaultdict(list)  # is run, hours
        self._on_machine: dict[tuple[int, int], list[tuple[LpVariable, LpAffineExpression]]] = defaultdict(list)
        self._of_part: dict[tuple[int, int], list[tuple[LpVariable, LpVariable]]] = defaultdict(list)
        self._add_runs()
        self._add_operators()
        for number in range(len(problem.parts)):
            self._add_stock(number)
        for number, machine in enumerate(problem.machines):
            if machine.wear:
                self._add_wear(number, machine.wear)
            for slot in range(problem.slots):
                runs = lpSum(run for run, _ in self._on_machine[number, slot])
                self.program += runs + self._pms.get((number, slot), 0) <= 1

    def _variable(self, name: str, *index: int, most: float | None = None, whole: bool = False) -> LpVariable:
        kind = pulp.LpInteger if whole else pulp.LpContinuous
        return self.program.add_variable("_".join([name, *map(str, index)]), 0, most, kind)

    def _factor(self, slot: int) -> float:
        return self.problem.factors[slot // self.problem.shifts][slot % self.problem.shifts]

    def _add_runs(self) -> None:
        problem, dues = self.problem, [units_due(part) for part in self.problem.parts]
        for number, routing in enumerate(problem.routings):
            due, hard = dues[routing.part], problem.parts[routing.part].shortage_cost is None
            for slot in range(problem.slots):
                period = slot // problem.shifts
                # Making more than is still wanted never pays.
                most = min(largest_lot(problem, routing, period), due[-1] - (due[period - 1] if hard and period else 0))
                if most < 1:
                    continue
                run = self._variable("run", number, slot, most=1, whole=True)
                units = self._variable("units", number, slot, most=most, whole=True)
                self._tie_to_run(units, most, run)
                self.program += units >= run
                self.cost += self._factor(slot) * (routing.shift_cost * run + routing.unit_cost * units)
                hours = routing.setup_hours * run + routing.unit_hours * units
                self._runs[number, slot] = run, units
                self._crews[routing.machine, routing.operators, slot].append((run, hours))
                self._on_machine[routing.machine, slot].append((run, hours))
                self._of_part[routing.part, period].append((run, units))

    def _tie_to_run(self, units: LpVariable, most: int, run: LpVariable) -> None:
        """No units without a run. A large `most` is reached in steps, through whole numbers of batches.

        A solver takes a millionth for 0, and in one step that would let it make a millionth of `most` for nothing.
        """
        while most > LARGEST_FACTOR:
            most = math.ceil(most / BATCH)
            batches = self._variable(f"batches_{units.name}", most=most, whole=True)
            self.program += units <= BATCH * batches
            units = batches
        self.program += units <= most * run

    def _add_operators(self) -> None:
        problem = self.problem
        posts: dict[tuple[int, int], list[LpVariable]] = defaultdict(list)
        worked: dict[tuple[int, int], list[LpVariable]] = defaultdict(list)
        for number, (crew, runs) in enumerate(self._crews.items()):
            slot, period = crew[2], crew[2] // problem.shifts
            capacity = {k: hours for k in crew[1] if (hours := problem.operators[k].capacity[period])}
            self._posts[crew] = own = {k: self._variable("post", number, k, most=1, whole=True) for k in capacity}
            self.program += lpSum(own.values()) == lpSum(run for run, _ in runs)
            for person, post in own.items():
                posts[person, slot].append(post)
            if min(capacity.values()) < problem.shifts * problem.shift_hours:
                shares = {person: self._variable("hours", number, person) for person in own}
                self.program += lpSum(shares.values()) == lpSum(hours for _, hours in runs)
                for person, share in shares.items():
                    self.program += share <= min(problem.shift_hours, capacity[person]) * own[person]
                    worked[person, period].append(share)
        for held in posts.values():
            self.program += lpSum(held) <= 1
        for (person, period), spells in worked.items():
            self.program += lpSum(spells) <= problem.operators[person].capacity[period]

    def _add_stock(self, number: int) -> None:
        part, periods = self.problem.parts[number], range(self.problem.periods)
        hard = part.shortage_cost is None
        # Demand that must be met is counted in whole units; the fractions left over are held in any plan.
        needs: list[Any] = units_due(part) if hard else net_demand(part)
        self.cost += part.holding_cost * (sum(needs) - sum(net_demand(part)))
        held = [self._variable("held", number, t) for t in periods]
        owed = [self._variable("owed", number, t, most=0 if hard else max(0, needs[t])) for t in periods]
        lots = [self._variable("lots", number, t, whole=True) for t in periods]
        for t in periods:
            runs = self._of_part[number, t]
            before = held[t - 1] - owed[t - 1] + needs[t - 1] if t else 0
            self.program += held[t] - owed[t] == before + lpSum(units for _, units in runs) - needs[t]
            self.program += lots[t] == lpSum(run for run, _ in runs)
            self.cost += part.holding_cost * held[t] + (part.shortage_cost or 0) * owed[t]
        # Not needed, but they tighten the bound: what is due before the next run is in stock already, or owed.
        for t in periods[1:]:
            uncovered = LpAffineExpression()
            for u in periods[t : t + LOOK_AHEAD]:
                uncovered += (needs[u] - needs[u - 1]) * (1 - lpSum(lots[t : u + 1])) - owed[u]
                self.program += held[t - 1] >= uncovered

    def _add_wear(self, number: int, wear: Wear) -> None:
        """Age is bounded from below only, since no goal gains from more of it."""
        problem = self.problem
        age: Any = wear.age_hours
        for slot in range(problem.slots):
            pm = self._pms[number, slot] = self._variable("pm", number, slot, most=1, whole=True)
            self.cost += self._factor(slot) * wear.pm_cost * pm
            hours = lpSum(hours for _, hours in self._on_machine[number, slot])
            oldest = wear.age_hours + slot * problem.shift_hours
            before, age = age, self._variable("age", number, slot)
            self.program += age >= before + hours - wear.pm_effect * oldest * pm
            self.program += age >= (1 - wear.pm_effect) * before + hours
            if (slot + 1) % problem.shifts == 0:
                self.failures += wear.failure_rate + wear.failure_rate / wear.doubling_hours * age
        if wear.pm_gap:
            pms = [self._pms[number, slot] for slot in range(problem.slots)]
            for first in range(max(1, problem.slots - wear.pm_gap)):
                self.program += lpSum(pms[first : first + wear.pm_gap + 1]) <= 1

    def decode(self, value: Value) -> Plan:
        """The plan that the variables' values stand for."""
        problem = self.problem
        plan = [
            Activity(*divmod(slot, problem.shifts), problem.machines[machine].name)
            for (machine, slot), pm in self._pms.items()
            if value(pm) > 0.5
        ]
        for (number, slot), (run, units) in self._runs.items():
            if value(run) > 0.5:
                routing = problem.routings[number]
                posts = self._posts[routing.machine, routing.operators, slot]
                person = next(person for person, post in posts.items() if value(post) > 0.5)
                machine, part = problem.machines[routing.machine].name, problem.parts[routing.part].name
                when = divmod(slot, problem.shifts)
                plan.append(Activity(*when, machine, part, round(value(units)), problem.operators[person].name))
        return tuple(sorted(plan))

    def encode(self, plan: Plan) -> dict[LpVariable, float]:
        """A plan's values of the main variables, for a warm start."""
        problem = self.problem
        groups = [self._pms.values(), *self._runs.values(), *(posts.values() for posts in self._posts.values())]
        values = {variable: 0.0 for group in groups for variable in group}
        for activity in plan:
            machine, slot = problem.machine_numbers[activity.machine], activity.period * problem.shifts + activity.shift
            number = problem.routing_numbers.get((activity.part, activity.machine, activity.operator), -1)
            if activity.is_pm:
                values[self._pms[machine, slot]] = 1
            elif (number, slot) in self._runs:
                run, units = self._runs[number, slot]
                posts = self._posts[machine, problem.routings[number].operators, slot]
                values |= {run: 1, units: activity.quantity, posts[problem.operator_numbers[activity.operator]]: 1}
        return values
