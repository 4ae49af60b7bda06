"""One annealing walk from a genome towards an aim."""

import math
from dataclasses import dataclass

import numpy as np

from planner.compiled import Array, random_state
from planner.production.search import kernels
from planner.production.search.shop import IDLE, NOBODY, Shop

HOT, COLD = 0.06, 0.002


@dataclass(frozen=True)
class Aim:
    """Weights on cost, failures and reliability. Failures above `cap` weigh far more."""

    cost: float
    failures: float
    reliability: float = 0.0
    cap: float = math.inf


@dataclass(frozen=True)
class Genome:
    """`short` adds up, over the periods, the units missing of demand that must be met."""

    genes: Array
    aim: Aim
    short: float = math.inf
    cost: float = 0.0
    failures: float = 0.0

    def worth(self, aim: Aim) -> tuple[float, float]:
        """Lower is better."""
        linear = aim.cost * self.cost + aim.failures * self.failures
        return self.short, linear - aim.reliability * math.exp(-self.failures)


class Walk:
    """It owns its arrays and random numbers, so walks can run side by side and still repeat exactly."""

    def __init__(
        self, idle: Shop, floors: tuple[float, float], start: Genome, seed: int, pm_fixed: bool = False
    ) -> None:
        self._shop = Shop(*(array.copy() for array in idle))
        self._genes, self._score, self._random = start.genes.copy(), np.zeros(4), random_state(seed)
        self._aim = aim = start.aim
        state = self._shop.state
        price = aim.failures + aim.reliability * math.exp(-max(start.failures, floors[1]))
        state["cost_weight"], state["failure_weight"], state["risk_weight"] = aim.cost, aim.failures, aim.reliability
        state["cap"], state["price"], state["limited"], state["pm_fixed"] = aim.cap, price, NOBODY, pm_fixed
        routings = self._shop.routings
        dearest = np.max(routings["unit_cost"] + routings["shift_cost"], initial=0)
        state["penalty"] = aim.cost * (1 + dearest) + price * floors[1]
        kernels.decode(self._shop, self._genes, self._score, self._random)
        cost, failures = self._score[2:]
        avoidable = aim.cost * max(cost - floors[0], cost / 50) + price * (failures - floors[1])
        # Heat is counted in what a busy shift adds to the value, so one schedule suits any currency.
        self._unit = max(float(avoidable) / max(1, int((self._genes["routing"] != IDLE).sum())), 1e-12)

    def cool(self, moves: int, hot: float, cold: float) -> None:
        heats = hot * self._unit, cold * self._unit
        kernels.anneal(self._shop, self._genes, self._score, self._random, moves if len(self._genes) else 0, *heats)

    def best(self) -> Genome:
        short, _, cost, failures = self._score.tolist()
        return Genome(self._genes.copy(), self._aim, short, cost, failures)
