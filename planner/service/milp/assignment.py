"""What every model shares: each visit takes one option, within the limits per period."""

from collections import Counter

import pulp

from planner.pareto.linear import Value
from planner.service.options import Options
from planner.service.problem import Plan
from planner.service.timing import Round, plan_of, rounds_of, rows_of

Terms = list[tuple[pulp.LpVariable, float]]


class Assignment:
    """A subclass fills `taken`, adds the hours of a period, and calls `finish`."""

    def __init__(self, options: Options) -> None:
        self.options, self.problem = options, options.problem
        self.rows = rows_of(options, range(len(options.table)))
        self.program = pulp.LpProblem("field_service")
        self.taken: list[list[pulp.LpVariable]] = [[] for _ in self.rows]  # by option: variables that sum to 1 or 0
        self.cost, self.deviation = pulp.LpAffineExpression(), pulp.LpAffineExpression()

    def add(self, terms: Terms, sense: int, limit: float) -> None:
        """Each variable may appear once."""
        self.program.addConstraint(pulp.LpConstraint(pulp.LpAffineExpression(terms), sense, rhs=limit))

    def at_most(self, terms: Terms, limit: float) -> None:
        """Add the constraint that a sum is at most `limit`."""
        self.add(terms, pulp.LpConstraintLE, limit)

    def count(self, numbers: Round) -> Terms:
        """The sum that counts how many of these options are taken."""
        return list(Counter(variable for number in numbers for variable in self.taken[number]).items())

    def limit(self, field: str, most: int) -> None:
        """Of the options that are alike in `field`, at most so many are taken."""
        for numbers in self.options.grouped(field).values():
            if len({self.rows[number].visit for number in numbers}) > most:
                self.at_most(self.count(numbers), most)

    def finish(self, deviation: Terms) -> None:
        """Add the rules that every form has, and the two goals."""
        for numbers in self.options.grouped("visit").values():
            self.add(self.count(numbers), pulp.LpConstraintEQ, 1)
        self.limit("site_service", 1)
        self.limit("site_period", self.problem.max_visits_per_site)
        for row, own in zip(self.rows, self.taken, strict=True):
            for variable in own:
                self.cost.addterm(variable, row.cost)
        self.deviation += pulp.LpAffineExpression([term for term in deviation if term[1]])

    def chosen(self, value: Value) -> tuple[list[Round], float]:
        """A solution's rounds and confidence."""
        raise NotImplementedError

    def decode(self, value: Value) -> Plan:
        """The plan of a solution. Raises ToleranceError if it does not quite fit."""
        plan = plan_of(self.options, *self.chosen(value))
        if plan is None:
            raise ToleranceError
        return plan

    def encode(self, plan: Plan) -> dict[pulp.LpVariable, float]:
        """A plan's values of the main variables, for a warm start."""
        values = {variable: 0.0 for own in self.taken for variable in own}
        for numbers in rounds_of(self.options, plan):
            values |= dict.fromkeys(self.variables_of(numbers), 1.0)
        return values

    def variables_of(self, numbers: Round) -> list[pulp.LpVariable]:
        """Those that are 1 when a team makes this round."""
        raise NotImplementedError


class ToleranceError(ArithmeticError):
    """The solver's plan overfills a period by less than the solver can tell."""
