"""The model for short rounds: every round that a team could make is listed, in its best order and timing."""

import math
from itertools import combinations, permutations

import pulp

from planner.pareto.linear import Value
from planner.service.milp.assignment import Assignment, Terms
from planner.service.options import Options
from planner.service.timing import Round, deviation

LONGEST_COUNTED = 12  # visits in a round; the count is out of reach long before


def orders_to_try(options: Options) -> int:
    """How many sequences the listing would look at."""
    return sum(
        math.perm(len(numbers), size)
        for numbers, longest in options.slot_groups()
        for size in range(1, min(longest, LONGEST_COUNTED) + 1)
    )


class ListedRounds(Assignment):
    """A set partition, whose relaxation is tight. Not for robust plans, in which a round's timing is not settled."""

    def __init__(self, options: Options) -> None:
        super().__init__(options)
        self._rounds: dict[Round, tuple[pulp.LpVariable, Round]] = {}  # by their options, sorted
        deviations: Terms = []
        for numbers, longest in options.slot_groups():
            own: Terms = []
            for members in (members for size in range(1, longest + 1) for members in combinations(numbers, size)):
                least, order = self._best_order(members)
                if least < math.inf:
                    made = self.program.add_variable(f"r{len(self._rounds)}", cat=pulp.LpBinary)
                    self._rounds[members] = made, order
                    deviations.append((made, round(least, 12)))
                    own.append((made, 1.0))
                    for number in members:
                        self.taken[number].append(made)
            self.at_most(own, 1)
        self.finish(deviations)

    def _best_order(self, members: Round) -> tuple[float, Round]:
        if len({self.rows[number].site_service for number in members}) < len(members):
            return math.inf, ()
        length = self.problem.period_hours
        return min((deviation([self.rows[n] for n in order], length, 0.0), order) for order in permutations(members))

    def chosen(self, value: Value) -> tuple[list[Round], float]:
        """A solution's rounds and confidence."""
        return [order for made, order in self._rounds.values() if value(made) > 0.5], 0.0

    def variables_of(self, numbers: Round) -> list[pulp.LpVariable]:
        """Those that are 1 when a team makes this round."""
        members = tuple(sorted(numbers))
        return [self._rounds[members][0]] if members in self._rounds else []
