"""Writes a program as a PuLP model: conditions become big-M terms, and clashes become order variables."""

from collections.abc import Callable, Sequence
from itertools import combinations

import pulp

from planner.pareto.linear import LinearModel
from planner.schedule.exact.expressions import LinearExpr, total
from planner.schedule.exact.formulation import Formulation
from planner.schedule.exact.program import WATCH_EVERY, Cumulative, InDomain, Interval, Linear
from planner.schedule.model.problem import Plan


class Milp:
    """The disjunctive (Manne) form of a formulation. It adds to the program, so make the goals first."""

    def __init__(self, formulation: Formulation) -> None:
        self._formulation = formulation
        self._program = program = formulation.program
        self._goes_first: dict[tuple[int, int], LinearExpr] = {}
        for domain in program.domains:
            self._choose_range(domain)
        for intervals in program.no_overlap:
            for first, second in combinations(intervals, 2):
                self._keep_apart(first, second)
            program.watch(len(program.linear))
        for cumulative in program.cumulatives:
            if not cumulative.is_implied:
                self._share(cumulative)
        self.problem = pulp.LpProblem("work_schedule")
        self._variables: list[pulp.LpVariable] = []
        self._rows_written = 0
        self._catch_up()

    def _catch_up(self) -> None:
        """Write the variables and linear constraints that the program has gained."""
        program = self._program
        for variable in range(len(self._variables), len(program.ranges)):
            kind = "Continuous" if variable in program.derived else "Integer"
            name = f"{program.names[variable]}_v{variable}"
            self._variables.append(self.problem.add_variable(name, *program.ranges[variable], kind))
        for count, constraint in enumerate(program.linear[self._rows_written :]):
            self._write(constraint)
            if count % WATCH_EVERY == 0:
                program.watch(0)
        self._rows_written = len(program.linear)

    def _choose_range(self, domain: InDomain) -> None:
        program = self._program
        expression, ranges, when = domain
        flags = program.some_of(len(ranges), 1, when, "range")
        least, most = program.range(expression)
        lows = total(flag * low for flag, (low, _) in zip(flags, ranges, strict=True))
        highs = total(flag * high for flag, (_, high) in zip(flags, ranges, strict=True))
        program.at_most(lows + ~when * least, expression)
        program.at_most(expression, highs + ~when * most)

    def _keep_apart(self, first: Interval, second: Interval) -> None:
        program, formulation = self._program, self._formulation
        pair = first.owner, second.owner
        if formulation.are_in_sequence(*pair) or pair in formulation.queues.flags:
            return
        least, most = program.range(first.end - second.start)
        least_reversed, most_reversed = program.range(second.end - first.start)
        if most <= 0 or most_reversed <= 0:
            return
        both = first.present, second.present
        if least > 0:
            program.at_most(second.end, first.start, *both)
        elif least_reversed > 0:
            program.at_most(first.end, second.start, *both)
        else:
            if pair not in self._goes_first:
                self._goes_first[pair] = program.flag(f"before_{first.owner}_{second.owner}".replace("-", "off"))
            program.at_most(first.end, second.start, self._goes_first[pair], *both)
            program.at_most(second.end, first.start, ~self._goes_first[pair], *both)

    def _share(self, cumulative: Cumulative) -> None:
        """The load is highest at some interval's start, so only the starts need to be looked at."""
        program = self._program
        loads = list(zip(cumulative.intervals, cumulative.demands, strict=True))
        for interval, demand in loads:
            running = []
            for other, other_demand in loads:
                if other is interval or self._formulation.are_in_sequence(interval.owner, other.owner):
                    continue
                has_begun = program.is_below(other.start - interval.start, 1)
                goes_on = program.is_below(interval.start - other.end, 0)
                running.append(program.all_of([other.present, has_begun, goes_on], "beside") * other_demand)
            program.at_most(total(running) + demand, LinearExpr(cumulative.capacity), interval.present)

    def _write(self, constraint: Linear) -> None:
        expression, is_equation, when = constraint
        if is_equation and not when:
            self._row(expression, pulp.LpConstraintEQ)
            return
        misses = total(~literal for literal in when)
        for excess in [expression, expression * -1] if is_equation else [expression]:
            big_m = self._program.range(excess)[1]  # the smallest that frees the row
            if big_m > 0:
                self._row(excess - misses * big_m, pulp.LpConstraintLE)

    def _row(self, expression: LinearExpr, sense: int) -> None:
        if expression.terms:
            self.problem += pulp.LpConstraint(self.linear(expression), sense)
        else:  # a row that is broken whatever is chosen still needs a variable to be written
            nothing = self.problem.add_variable(f"nothing_{self.problem.numConstraints()}", 0, 0)
            self.problem += pulp.LpConstraint(nothing + expression.constant, sense)

    def linear(self, expression: LinearExpr) -> pulp.LpAffineExpression:
        """An expression in PuLP's terms."""
        terms = [(self._variables[variable], factor) for variable, factor in expression.terms.items()]
        return pulp.LpAffineExpression(terms, expression.constant)

    def solver(
        self,
        goals: Sequence[LinearExpr],
        should_stop: Callable[[], bool],
        on_plan: Callable[[Callable[[], Plan]], None],
        counted: bool = False,
    ) -> LinearModel[Plan]:
        """An ExactModel of the program as it now stands, whose goals move in steps of 1."""
        self._catch_up()
        formulation, variables = self._formulation, self._variables
        return LinearModel(
            self.problem,
            [self.linear(goal) for goal in goals],
            [1.0] * len(goals),
            lambda value: formulation.decode(lambda variable: round(value(variables[variable]))),
            lambda plan: {variables[variable]: value for variable, value in formulation.encode(plan).items()},
            should_stop,
            on_plan,
            counted=counted,
        )
