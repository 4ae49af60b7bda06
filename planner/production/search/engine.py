"""The search: long walks to a few points of the front, then NSGA-II with a short walk for every child."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from planner.pareto.strides import Budget
from planner.pareto.context import SolveContext
from planner.pareto.evolve import Breeding, Scored, evolve
from planner.pareto.front import spread_order
from planner.production.goals import GOALS
from planner.production.problem import Plan, Problem
from planner.production.search.shop import IDLE, NOBODY, floors, genes_of, new_shop, plan_of
from planner.production.search.walk import COLD, HOT, Aim, Genome, Walk

BREEDING = Breeding(population=48, children=16, crossover_rate=0.3, mutation_rate=1.0)
LONG_WALK, SHORT_WALK = 6000, 25  # the most moves per machine shift
STRIDE = 4000  # moves between looks at the clock
# Prices of a failure, against what the cheapest plan's avoidable cost and failures suggest.
LADDER = (0.05, 0.15, 0.4, 1, 3, 10, 40, 1e4)
TIE_BREAK = 1e-7


class Search:
    def __init__(self, problem: Problem, context: SolveContext[Plan], earlier: Sequence[Plan] = ()) -> None:
        self.problem, self.context = problem, context
        self._idle, self._floors = new_shop(problem), floors(problem)
        self._random = np.random.default_rng(context.request.seed)
        self._pool: ThreadPoolExecutor  # only while it runs
        self._budget = Budget(context)
        self._published = -math.inf
        self._is_first_run = True
        self._front = np.empty((0, 2))
        self.closest = self._walk(Genome(genes_of(problem, ()), Aim(1.0, 0.0))).best()
        avoidable = self.closest.cost - self._floors[0], self.closest.failures - self._floors[1]
        self._price = max(avoidable[0], self.closest.cost / 50, 1e-6) / max(avoidable[1], self._floors[1] / 100, 1e-9)
        self._aim = self._single_aim() or Aim(1.0, TIE_BREAK * self._price)
        self._kept = [self.closest]
        for plan in earlier[:: 1 + len(earlier) // 8]:
            self._kept.append(self._walk(Genome(genes_of(problem, plan), self._aim)).best())
        self._keep(self._kept)

    def _single_aim(self) -> Aim | None:
        if not self.context.weights:
            return None
        given = dict(zip((goal.name for goal in self.context.goals), self.context.weights, strict=True))
        cost, failures, reliability = (given.get(name, 0.0) for name in GOALS)
        if not cost:
            return Aim(1.0, self._price / TIE_BREAK)
        return Aim(1.0, failures / cost or TIE_BREAK * self._price, reliability / cost)

    def closest_plan(self) -> Plan:
        """The plan that leaves the least demand unmet."""
        return plan_of(self.problem, self.closest.genes)

    def run(self, seconds: float | None = None) -> None:
        """Search on from the best plans so far, whoever found them."""
        self._budget = Budget(self.context, seconds)
        if not len(self._idle.cells):
            return
        self._adopt_front()
        with ThreadPoolExecutor(self.context.request.workers) as self._pool:
            if self._is_first_run:
                self._is_first_run = False
                self._open()
            if not self._budget.over():
                seeds = list({one.vector: one for one in map(self._scored, self._kept)}.values())
                evolve(self, seeds, BREEDING, self._seed(), self._budget.over)
        self.context.publish()

    def _adopt_front(self) -> None:
        entries = self.context.entries
        for position in spread_order([entry.vector for entry in entries], BREEDING.population):
            point = entries[position].point
            cost, failures = point.figures["cost"], point.figures["failures"]
            self._kept.append(Genome(genes_of(self.problem, point.plan), self._aim, 0.0, cost, failures))

    def _open(self) -> None:
        if self.context.weights:
            self._anneal([self._aim] * 2, HOT, 0.7)
            return
        ladder = [Aim(1.0, self._price * step) for step in LADDER]
        self._anneal([self._aim, *ladder], HOT / 4, 0.04)  # a rough front to look at
        self._anneal([self._aim, ladder[0]], HOT, 0.3)
        self._anneal(ladder[1:], HOT / 2, 0.65)

    def _anneal(self, aims: list[Aim], hot: float, until: float) -> None:
        """A walk per aim, cooled by the time the budget's progress is `until`, or sooner on a small problem."""
        budget, walks = self._budget, []
        for aim in aims:
            if not budget.over():
                walks.append(self._walk(replace(min(self._kept, key=lambda one: one.worth(aim)), aim=aim)))
        most = LONG_WALK * len(self._idle.cells) * hot / HOT
        for turn, (stride, cooled) in enumerate(budget.strides(len(walks), STRIDE, most, until), 1):
            heat = hot * (COLD / hot) ** cooled
            list(self._pool.map(Walk.cool, walks, *([term] * len(walks) for term in (stride, heat, heat))))
            if turn % 25 == 0:
                self._keep([walk.best() for walk in walks])
        self._kept += [walk.best() for walk in walks]
        self._keep([walk.best() for walk in walks])

    def _seed(self) -> int:
        return int(self._random.integers(2**31))

    def _walk(self, start: Genome) -> Walk:
        return Walk(self._idle, self._floors, start, self._seed())

    def _scored(self, genome: Genome) -> Scored[Genome]:
        vector = (genome.worth(self._aim)[1],) if self.context.weights else (genome.cost, genome.failures)
        return Scored(genome, tuple(float(f"{term:.11g}") for term in vector), (genome.short,))

    def _keep(self, genomes: list[Genome]) -> None:
        """Offer the checker whatever is new on the search's own front."""
        self.closest = min([self.closest, *genomes], key=lambda one: one.short)
        for genome in genomes:
            vector = np.resize(self._scored(genome).vector, 2)
            if not genome.short and not (self._front <= vector).all(axis=1).any():
                self._front = np.vstack([self._front[~(vector <= self._front).all(axis=1)], vector])
                self.context.offer(plan_of(self.problem, genome.genes))
        if self.context.entries and self.context.elapsed() - self._published > 0.4:
            self._published = self.context.elapsed()
            self.context.publish()

    def cross(self, mother: Genome, father: Genome, random: np.random.Generator) -> Genome:
        """The mother's plan, with the father's for a stretch of shifts or for some machines."""
        cells = self._idle.cells
        low, high = np.sort(random.integers(self.problem.slots + 1, size=2))
        stretch = (low <= cells["slot"]) & (cells["slot"] < high)
        machines = (random.random(len(self.problem.machines)) < 0.3)[cells["machine"]]
        return replace(
            mother, genes=np.where(stretch if random.random() < 0.7 else machines, father.genes, mother.genes)
        )

    def mutate(self, genome: Genome, random: np.random.Generator) -> Genome:
        """Sometimes clear a few shifts. For a front, also aim elsewhere: a cap reaches plans that no price does."""
        genes = genome.genes.copy()
        if random.random() < 0.3:
            genes[random.integers(len(genes), size=3)] = IDLE, NOBODY, 0
        if self.context.weights:
            return replace(genome, genes=genes, aim=self._aim)
        price = self._price_near(genome) * math.exp(random.normal(0, 1))
        cap = genome.failures - (genome.failures - self._floors[1]) * 0.3 * random.random() ** 3
        aim = Aim(1.0, price) if random.random() < 0.6 else Aim(1.0, price / 20, cap=cap)
        return replace(genome, genes=genes, aim=aim)

    def _price_near(self, genome: Genome) -> float:
        """What one failure fewer costs along the front, around this plan."""
        front = self._front[np.argsort(self._front[:, 0])]
        middle, reach = int(np.searchsorted(front[:, 0], genome.cost)), 2 + len(front) // 20
        near = front[max(0, middle - reach) : middle + reach]
        return self._price if len(near) < 2 else float(np.ptp(near[:, 0]) / np.ptp(near[:, 1]))

    def develop(self, genomes: list[Genome]) -> list[Scored[Genome]]:
        budget = self._budget
        moves = min(max(SHORT_WALK * len(self._idle.cells), 200), 2 * STRIDE)
        if budget.evaluations is not None:
            moves = min(moves, 1 + (budget.evaluations - budget.spent) // len(genomes))
        heats = COLD * (5 * HOT / COLD) ** self._random.random(len(genomes))

        def grow(genome: Genome, seed: int, heat: float) -> Genome | None:
            if budget.over():
                return None
            walk = Walk(self._idle, self._floors, genome, seed)
            walk.cool(moves, heat, COLD)
            return walk.best()

        children = list(filter(None, self._pool.map(grow, genomes, [self._seed() for _ in genomes], heats)))
        budget.spend(moves * len(genomes))
        self._keep(children)
        return [self._scored(child) for child in children]
