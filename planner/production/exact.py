"""The MILP, as an exact model of whichever goals were asked for."""

import heapq
import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from planner.pareto import clock
from planner.pareto.exact import SHORTEST_SOLVE, Outcome, Status
from planner.pareto.front import Vector
from planner.pareto.linear import LinearModel
from planner.production.check import check
from planner.production.milp import Formulation
from planner.production.problem import Plan, Problem
from planner.production.sizes import most_failures

# Failures are rescaled to run up to SPAN, so the solver's tolerances mean the same for rare and frequent ones.
SPAN, FAILURE_STEP = 1000.0, 0.005


class ProductionModel:
    """An ExactModel. Reliability is not linear: it comes here only in a weighted sum, and is never capped."""

    def __init__(
        self,
        problem: Problem,
        goals: Sequence[str],
        should_stop: Callable[[], bool] = lambda: False,
        counted: bool = False,
    ) -> None:
        self._problem, self._goals = problem, tuple(goals)
        self._counted = counted
        self._scale = SPAN / (most_failures(problem) or 1.0)
        model = Formulation(problem)
        cost_step = min([0.01, *(max(factor / 100, 1e-5) for factor in model.cost.values() if factor)])
        expressions, steps = [model.cost, model.failures * self._scale], (cost_step, FAILURE_STEP)
        self._linear = LinearModel(
            model.program, expressions, steps, model.decode, model.encode, should_stop, counted=counted
        )
        self.steps = tuple(cost_step if name == "cost" else FAILURE_STEP / self._scale for name in goals)

    def minimise(self, weights: Vector, caps: Vector, seconds: float, start: Plan | None) -> Outcome[Plan]:
        """The best plan by these weights, under these caps."""
        weight, cap = dict(zip(self._goals, weights, strict=True)), dict(zip(self._goals, caps, strict=True))
        linear = weight.get("cost", 0.0), weight.get("failures", 0.0)
        linear_caps = cap.get("cost", math.inf), cap.get("failures", math.inf)
        if weight.get("reliability"):
            return self._with_reliability(linear, weight["reliability"], linear_caps, seconds, start)
        return self._solve(linear, linear_caps, seconds, start)

    def _solve(self, weights: Vector, caps: Vector, seconds: float, start: Plan | None) -> Outcome[Plan]:
        scaled = weights[0], weights[1] / self._scale
        top = max(scaled) or 1.0
        limits = caps[0], caps[1] * self._scale
        outcome = self._linear.minimise((scaled[0] / top, scaled[1] / top), limits, seconds, start)
        if outcome.plan is not None and not check(self._problem, outcome.plan).valid:
            return Outcome(Status.UNKNOWN)  # with very large lots, the solver's tolerances can add up to a unit
        return replace(outcome, bound=outcome.bound * top)

    def _with_reliability(
        self, linear: Vector, weight: float, caps: Vector, seconds: float, best: Plan | None
    ) -> Outcome[Plan]:
        """-exp(-failures) is concave, so over a range of failures its chord is a linear bound from below.

        A range is split where its chord's optimum lies, until no range can hold a better plan.
        """

        def worth(plan: Plan) -> float:
            figures = check(self._problem, plan).figures
            return linear[0] * figures["cost"] + linear[1] * figures["failures"] - weight * figures["reliability"]

        began, work = clock.now(), 0.0
        ranges = [(-math.inf, 0.0, SPAN / self._scale)]
        while ranges and (best is None or ranges[0][0] < worth(best)):
            bound, low, high = heapq.heappop(ranges)
            slope = weight * (math.exp(-low) - math.exp(-high)) / (high - low)
            left = seconds - (work if self._counted else clock.now() - began)
            outcome = self._solve((linear[0], linear[1] + slope), caps, max(SHORTEST_SOLVE, left), best)
            work += outcome.work
            best = min((plan for plan in (best, outcome.plan) if plan is not None), key=worth, default=None)
            bound = max(bound, outcome.bound - weight * math.exp(-low) - slope * low)
            if outcome.plan is None or outcome.status is not Status.PROVED:
                status = outcome.status if best is None else Status.FOUND
                return Outcome(status, best, min([bound, *(other[0] for other in ranges)]), work)
            failures = check(self._problem, outcome.plan).figures["failures"]
            if low < failures < high:
                heapq.heappush(ranges, (bound, low, failures))
                heapq.heappush(ranges, (bound, failures, high))
        return Outcome(Status.PROVED, best, -math.inf if best is None else worth(best), work)
