"""The search's own front. Checking a large plan is slow, so only a selection goes to the checker."""

import math
import time

import numpy as np

from planner.compiled import Array
from planner.pareto.context import MOST_PLANS, SolveContext
from planner.service.problem import Plan
from planner.service.search.walk import Genome, Terrain
from planner.service.timing import plan_of

MOST_KEPT = 400


def most_telling(figures: Array, count: int) -> list[int]:
    """Positions in a sorted front: its ends, and the plans that add the most area between them."""
    kept = np.arange(len(figures))
    while len(kept) > max(2, count):
        costs, deviations = figures[kept].T
        areas = np.diff(costs)[1:] * -np.diff(deviations)[:-1]
        kept = np.delete(kept, 1 + areas.argmin())
    return kept.tolist()


class Archive:
    """With a `price` it keeps the one best plan at that price, and otherwise the front, cheapest first."""

    def __init__(self, terrain: Terrain, context: SolveContext[Plan], price: float | None) -> None:
        self._terrain, self._context, self._price = terrain, context, price
        self.genomes: list[Genome] = []
        self.figures = np.empty((0, 2))
        self._offered: set[tuple[float, float]] = set()
        self._offer_seconds = 2e-5 * len(terrain.options.problem.visits)
        self._next_look = -math.inf

    def add(self, genome: Genome) -> None:
        own = np.array([genome.cost, genome.deviation])
        if genome.missing or (self.figures <= own + 1e-8).all(axis=1).any():
            return
        kept = [self.genomes[n] for n in np.flatnonzero(~(own <= self.figures + 1e-8).all(axis=1))]
        self._set(sorted([*kept, genome], key=lambda one: one.cost))
        if (price := self._price) is not None:
            self._set([min(self.genomes, key=lambda one: one.worth(price))])
        elif len(self.genomes) > MOST_KEPT:
            self._set(self.selection(MOST_KEPT * 3 // 4))

    def _set(self, genomes: list[Genome]) -> None:
        self.genomes, self.figures = genomes, np.array([(one.cost, one.deviation) for one in genomes])

    def selection(self, count: int) -> list[Genome]:
        return [self.genomes[position] for position in most_telling(self.figures, count)]

    def price_near(self, genome: Genome) -> float:
        """What a unit of deviation costs along the front, around this plan."""
        middle, reach = int(np.searchsorted(self.figures[:, 0], genome.cost)), 1 + len(self.figures) // 20
        near = self.figures[max(0, middle - reach) : middle + reach + 1]
        return self._terrain.usual_price if len(near) < 2 else float(np.ptp(near[:, 0]) / np.ptp(near[:, 1]))

    def _final_count(self) -> int:
        if self._price is not None or self._context.request.evaluations:
            return 1 if self._price is not None else MOST_PLANS
        affordable = self._context.request.time_limit / self._offer_seconds
        return int(min(MOST_PLANS, max(0.05 * affordable, min(MOST_PLANS / 2, 0.25 * affordable), 5)))

    def closing_seconds(self) -> float:
        """How long `hand_in` may take."""
        return 1.4 * self._final_count() * self._offer_seconds

    def show_progress(self) -> None:
        """A few plans, now and then. Not in a counted run, whose result may not depend on the clock."""
        context = self._context
        if self.genomes and context.elapsed() >= self._next_look and not context.request.evaluations:
            began = context.elapsed()
            self._offer(max(6, min(40, int(0.02 / self._offer_seconds))))
            self._next_look = context.elapsed() + max(0.4, 20 * (context.elapsed() - began))

    def hand_in(self) -> None:
        self._offer(self._final_count())

    def _offer(self, count: int) -> None:
        terrain = self._terrain
        for genome in self.selection(count):
            if (genome.cost, genome.deviation) not in self._offered:
                self._offered.add((genome.cost, genome.deviation))
                began = time.monotonic()
                if plan := plan_of(terrain.options, terrain.rounds(genome), genome.confidence):
                    self._context.offer(plan)
                self._offer_seconds += 0.2 * (time.monotonic() - began - self._offer_seconds)
        self._context.publish()
