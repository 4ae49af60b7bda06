"""The general model: each option takes a place in its team's round, and each place has an end time."""

import pulp

from planner.pareto.linear import Value
from planner.service.milp.assignment import Assignment, Terms
from planner.service.options import Options
from planner.service.timing import Round


def places_to_fill(options: Options) -> int:
    """How many yes-or-no choices the model has."""
    return sum(len(numbers) * longest for numbers, longest in options.slot_groups())


def _negated(terms: Terms) -> Terms:
    return [(variable, -factor) for variable, factor in terms]


class PlacedVisits(Assignment):
    """Places count back from a round's last visit. Empty ones come first and end at hour 0, so no big M is needed."""

    def __init__(self, options: Options) -> None:
        super().__init__(options)
        self._least = options.least_confidence
        # A robust plan's confidence, above the least.
        self._lift = self.program.add_variable("lift", 0, 1 - self._least if self.problem.is_robust else 0)
        self._deviations: Terms = []
        self._groups = options.slot_groups()
        for numbers, longest in self._groups:
            later: tuple[Terms, Terms] | None = None
            for place in range(longest):
                used, leaves, returns = self._place(numbers, f"{self.rows[numbers[0]].slot}_{place}")
                if later is None:
                    self.at_most(used, 1)
                else:
                    later_used, later_leaves = later
                    self.at_most(used + _negated(later_used), 0)
                    self.at_most(returns + _negated(later_leaves), 0)
                later = used, leaves
        self.finish(self._deviations)
        for goal, penalty in zip((self.cost, self.deviation), options.penalties(0.0), strict=True):
            if penalty:
                goal += penalty * (1 - self._least - self._lift)

    def _place(self, numbers: Round, name: str) -> tuple[Terms, Terms, Terms]:
        """Whether the place is used, when the team leaves for it, and when it is back."""
        own = [(self.program.add_variable(f"x{n}_{name}", cat=pulp.LpBinary), self.rows[n]) for n in numbers]
        for number, (taken, row) in zip(numbers, own, strict=True):
            self.taken[number].append(taken)
            self._deviations.append((taken, row.base))
        lead = {taken: row.travel + row.hours + self._least * row.spread for taken, row in own}
        ends: Terms = []
        # Deviation is a slope times the end time, so each slope has an end time of its own, 0 unless it applies.
        for index, slope in enumerate(dict.fromkeys(row.slope for _, row in own)):
            end = self.program.add_variable(f"e{index}_{name}", 0)
            alike = [(taken, row) for taken, row in own if row.slope == slope]
            self.at_most([(end, 1.0), *((taken, -self.problem.period_hours) for taken, _ in alike)], 0)
            self.at_most([(end, -1.0), *((taken, row.release + lead[taken]) for taken, row in alike)], 0)
            self._deviations.append((end, slope))
            ends.append((end, 1.0))
        extra: Terms = []
        if spreads := [spread for spread in dict.fromkeys(row.spread for _, row in own) if spread]:
            hours, most = self.program.add_variable(f"h_{name}", 0), 1 - self._least
            for spread in spreads:
                applies = [(taken, spread * most) for taken, row in own if row.spread == spread]
                self.at_most([(hours, -1.0), (self._lift, spread), *applies], spread * most)
            extra = [(hours, 1.0)]
            self.at_most([*_negated(ends), *extra, *((taken, row.release + lead[taken]) for taken, row in own)], 0)
        leaves = ends + _negated([*extra, *lead.items()])
        return [(taken, 1.0) for taken, _ in own], leaves, ends + [(taken, row.travel) for taken, row in own]

    def chosen(self, value: Value) -> tuple[list[Round], float]:
        """A solution's rounds and confidence."""
        rounds: list[Round] = [
            [n for place in reversed(range(longest)) for n in numbers if value(self.taken[n][place]) > 0.5]
            for numbers, longest in self._groups
        ]
        return rounds, self._least + value(self._lift)

    def variables_of(self, numbers: Round) -> list[pulp.LpVariable]:
        """Those that are 1 when a team makes this round."""
        return [self.taken[n][place] for place, n in enumerate(reversed(numbers)) if place < len(self.taken[n])]
