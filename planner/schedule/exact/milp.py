"""Writes a program as a PuLP problem: conditions become big-M rows, and clashes become order variables."""

import math
from collections.abc import Callable, Sequence
from itertools import combinations

import pulp

from planner.pareto.linear import LinearModel
from planner.schedule.exact.formulation import Formulation
from planner.schedule.exact.program import Interval, LinearExpr, total
from planner.schedule.model.problem import Plan


class Milp:
    """It adds its order variables to the formulation's program, so the goals must have been made before."""

    def __init__(self, formulation: Formulation) -> None:
        self._formulation = formulation
        self._program = program = formulation.program
        self._goes_first: dict[tuple[int, int], LinearExpr] = {}
        self._choose()
        for holds in program.no_overlap:
            for one, other in combinations(holds, 2):
                self._keep_apart(one, other)
            program.watch(len(program.rules))
        self.problem = pulp.LpProblem("work_schedule")
        self._variables = [
            self.problem.add_variable(
                f"{name}_v{one}", low, high, "Continuous" if one in program.derived else "Integer"
            )
            for one, (name, (low, high)) in enumerate(zip(program.names, program.ranges, strict=True))
        ]
        for count, rule in enumerate(program.rules):
            self._write(*rule)
            if not count % 256:
                program.watch(0)

    def _choose(self) -> None:
        program = self._program
        for expression, ranges, when in program.choices:
            flags, (low, high) = program.some_of(len(ranges), 1, when, "range"), program.range(expression)
            lows, highs = (total(flag * own[side] for flag, own in zip(flags, ranges, strict=True)) for side in (0, 1))
            program.at_most(lows + ~when * low, expression)
            program.at_most(expression, highs + ~when * high)

    def _keep_apart(self, one: Interval, other: Interval) -> None:
        program, gaps = self._program, (one.end - other.start, other.end - one.start)
        (least, most), (other_least, other_most) = map(program.range, gaps)
        pair, model = (one.owner, other.owner), self._formulation
        if (
            min(most, other_most) <= 0
            or model.waits_for(*pair)
            or model.waits_for(*pair[::-1])
            or pair in model.queues.flags
        ):
            return
        if least > 0 or other_least > 0:  # at most one order is possible
            program.at_most(gaps[least > 0], LinearExpr(), one.taken, other.taken)
            return
        if pair not in self._goes_first:
            self._goes_first[pair] = program.flag(f"before_{one.owner}_{other.owner}".replace("-", "off"))
        program.at_most(gaps[0], LinearExpr(), self._goes_first[pair], one.taken, other.taken)
        program.at_most(gaps[1], LinearExpr(), ~self._goes_first[pair], one.taken, other.taken)

    def _write(self, expression: LinearExpr, low: float, high: float, when: Sequence[LinearExpr]) -> None:
        if low == high and not when:
            self._row(expression - int(high), pulp.LpConstraintEQ)
            return
        misses = total(~literal for literal in when)
        for excess in (expression - int(high), *([expression * -1 + int(low)] if low > -math.inf else [])):
            if (most := self._program.range(excess)[1]) > 0:  # the smallest M that frees the row
                self._row(excess - misses * most, pulp.LpConstraintLE)

    def _row(self, expression: LinearExpr, sense: int) -> None:
        if not expression.terms:  # a rule that is broken whatever is chosen still needs a variable to be written
            nothing = self.problem.add_variable(f"nothing_{self.problem.numConstraints()}", 0, 0)
            self.problem += pulp.LpConstraint(nothing + expression.constant, sense)
        else:
            self.problem += pulp.LpConstraint(self.linear(expression), sense)

    def linear(self, expression: LinearExpr) -> pulp.LpAffineExpression:
        terms = [(self._variables[one], factor) for one, factor in expression.terms.items()]
        return pulp.LpAffineExpression(terms, expression.constant)

    def solver(
        self,
        goals: Sequence[LinearExpr],
        should_stop: Callable[[], bool],
        on_plan: Callable[[Callable[[], Plan]], None],
    ) -> LinearModel[Plan]:
        """An ExactModel whose goals move in steps of 1."""
        formulation, variables = self._formulation, self._variables
        return LinearModel(
            self.problem,
            [self.linear(goal) for goal in goals],
            [1.0] * len(goals),
            lambda value: formulation.decode(lambda one: round(value(variables[one]))),
            lambda plan: {variables[one]: value for one, value in formulation.encode(plan).items()},
            should_stop,
            on_plan,
        )
