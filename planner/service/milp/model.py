"""The MILP, as an exact model of whichever goals were asked for."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from planner.pareto.context import MOST_PLANS
from planner.pareto.exact import Outcome, Status
from planner.pareto.front import Vector
from planner.pareto.linear import LinearModel
from planner.service.milp.assignment import ToleranceError
from planner.service.milp.listed import ListedRounds, orders_to_try
from planner.service.milp.placed import PlacedVisits, places_to_fill
from planner.service.options import Options
from planner.service.problem import Plan

MOST_ORDERS = 100_000
DEVIATION_STEP = 1e-4  # of the smallest weight


def can_list(options: Options) -> bool:
    """Whether every possible round can be listed, which gives the tighter of the two models."""
    return not options.problem.is_robust and orders_to_try(options) <= MOST_ORDERS


def building_seconds(options: Options) -> float:
    """A rough guess."""
    return orders_to_try(options) / 60_000 if can_list(options) else places_to_fill(options) / 20_000


class ServiceModel:
    """An ExactModel of cost, deviation or both."""

    def __init__(
        self, options: Options, goals: Sequence[str], should_stop: Callable[[], bool] = bool, counted: bool = False
    ) -> None:
        problem = options.problem
        model = ListedRounds(options) if can_list(options) else PlacedVisits(options)
        weights = [visit.weight for visit in problem.visits if visit.weight] or [1.0]
        # Deviation is rescaled, so that the solver's tolerances mean the same whatever the weights.
        scales = {"cost": 1.0, "deviation": 100 / max(min(weights), max(weights) / 100)}
        steps = {"cost": _cost_step(options), "deviation": 100 * DEVIATION_STEP}
        self._scales = np.array([scales[name] for name in goals])
        expressions = [getattr(model, name) * scales[name] for name in goals]
        own = [steps[name] for name in goals]
        self._linear = LinearModel(
            model.program, expressions, own, model.decode, model.encode, should_stop, counted=counted
        )
        if isinstance(model, ListedRounds):
            self._linear.branch_plainly()
        self.steps = tuple((own / self._scales).tolist())
        # With confidence to trade, a front can be a line with no end of points.
        self._solves_left = MOST_PLANS if problem.is_robust else math.inf

    def minimise(self, weights: Vector, caps: Vector, seconds: float, start: Plan | None) -> Outcome[Plan]:
        """The best plan by these weights, under these caps."""
        self._solves_left -= 1
        if self._solves_left < 0:
            return Outcome(Status.UNKNOWN)
        scaled = np.array(weights) / self._scales
        top = float(scaled.max())
        try:
            outcome = self._linear.minimise(tuple(scaled / top), tuple(caps * self._scales), seconds, start)
        except ToleranceError:
            return Outcome(Status.UNKNOWN)
        return replace(outcome, bound=outcome.bound * top)


def _cost_step(options: Options) -> float:
    """The finest decimal place that the costs use."""
    costs = options.table["cost"]
    steps = (0.01, 0.001) if options.penalties(0.0)[0] else (1.0, 0.1, 0.01, 0.001)
    return next((step for step in steps if np.allclose(costs / step, np.round(costs / step), 0, 1e-6)), 0.001)
