"""For sizes at which no model can be solved: a linear program that counts a round's hours, but not its order."""

import math
from collections.abc import Callable

from planner.pareto.exact import Status
from planner.pareto.linear import LinearModel
from planner.service.milp.assignment import Assignment
from planner.service.options import Options


class _Loads(Assignment):
    def __init__(self, options: Options) -> None:
        super().__init__(options)
        self.taken = [[self.program.add_variable(f"x{number}", 0, 1)] for number in range(len(self.rows))]
        for share in (0.3, 0.6, 1.0):
            lengths, room = (values.tolist() for values in options.loads(options.least_confidence, share))
            for slot, numbers in options.grouped("slot").items():
                self.at_most([(self.taken[number][0], lengths[number]) for number in numbers], room[slot])
        self.limit("slot", self.problem.max_visits_per_team)
        self.finish([])


def lowest_cost(options: Options, seconds: Callable[[], float], should_stop: Callable[[], bool] = bool) -> float:
    """No plan is cheaper. Infinite if there is none; minus infinity if the `seconds` left after building run out."""
    model = _Loads(options)
    linear = LinearModel[None](model.program, [model.cost], [0.01], lambda _: None, lambda _: {}, should_stop)
    outcome = linear.minimise((1.0,), (math.inf,), max(0.01, seconds()), None)
    return math.inf if outcome.status is Status.INFEASIBLE else outcome.bound
