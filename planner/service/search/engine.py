"""The search: long walks to a few points of the front, then NSGA-II with a short walk for every child."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from planner.pareto.strides import Budget
from planner.pareto.context import SolveContext
from planner.pareto.evolve import Breeding, Scored, evolve
from planner.service.options import Options
from planner.service.problem import LEAST_CONFIDENCE, Plan
from planner.service.search.archive import Archive
from planner.service.search.board import NONE
from planner.service.search.walk import Genome, Terrain, Walk
from planner.service.timing import rounds_of

BREEDING = Breeding(population=40, children=12, crossover_rate=0.4, mutation_rate=1.0)
LONG_WALK, FRESH_WALK, SHORT_WALK = 3000, 250, 30  # the most moves per visit
STRIDE = 6000  # moves between looks at the clock
MOVES_PER_SECOND = 350_000  # roughly, on one core
HOT, COLD = 0.04, 0.0015
# Prices of deviation, against the usual one. The ends are the cheapest plan and the most punctual.
LADDER = (1e-6, 0.06, 0.2, 0.5, 1.2, 3, 10, 1e4)
CONFIDENCES = (0.5, 0.65, 0.8, 0.9, 1.0)


class Search:
    def __init__(self, options: Options, context: SolveContext[Plan], earlier: Sequence[Plan] = ()) -> None:
        self.context, self.terrain = context, Terrain(options)
        self._visits, self._is_robust = len(options.problem.visits), options.problem.is_robust
        self._random = np.random.default_rng(context.request.seed)
        self._pool: ThreadPoolExecutor  # only while it runs
        self._budget = Budget(context)
        self._is_first_run = True
        self._ladder = [self.terrain.usual_price * step for step in LADDER]
        self._price = self._single_price()
        self._archive = Archive(self.terrain, context, self._price)
        self.closest = self._walk(self.terrain.genome([], None, self._price or self._ladder[0])).best()
        self._keep([self.closest])
        self._adopt(earlier)

    def _single_price(self) -> float | None:
        if not self.context.weights:
            return None
        given = dict(zip((goal.name for goal in self.context.goals), self.context.weights, strict=True))
        cost, deviation = given.get("cost", 0.0), given.get("deviation", 0.0)
        return deviation / cost or self._ladder[0] if cost else 100 * self._ladder[-1]

    def _adopt(self, plans: Sequence[Plan]) -> None:
        for plan in plans[:: 1 + len(plans) * self._visits // 20_000]:
            rounds = rounds_of(self.terrain.options, plan)
            self._keep([self._walk(self.terrain.genome(rounds, plan.confidence, self.closest.price)).best()])

    def run(self, seconds: float | None = None) -> None:
        """Search on from the best plans so far, whoever found them."""
        seconds = self.context.remaining() if seconds is None else seconds
        self._budget = Budget(self.context, max(seconds / 2, seconds - self._archive.closing_seconds()))
        with ThreadPoolExecutor(self.context.request.workers) as self._pool:
            if self._is_first_run:
                self._is_first_run = False
                self._open()
            else:
                self._adopt([entry.point.plan for entry in self.context.entries])
            if not self._budget.over():
                seeds = self._archive.selection(BREEDING.population) or [self.closest]
                evolve(self, list(map(self._scored, seeds)), BREEDING, self._seed(), self._budget.over)
        self._archive.hand_in()

    def _open(self) -> None:
        ladder = self._ladder if self._price is None else [self._price] * 2
        if self._is_robust:
            starts = [self._start(price) for price in dict.fromkeys(ladder[::3])]
            self._anneal([replace(one, confidence=level) for level in CONFIDENCES for one in starts], HOT / 2, 0.12)
        if self._price is not None:
            self._anneal(list(map(self._start, ladder)), self._heat_for(0.4), 0.8)
            return
        self._anneal(list(map(self._start, ladder[::2])), HOT / 4, self._budget.progress() + 0.03)  # a first look
        self._anneal([self._start(ladder[1]), self._start(ladder[4])], self._heat_for(0.16), 0.35)
        self._anneal(list(map(self._start, ladder)), self._heat_for(0.03) / 2, 0.6)

    def _heat_for(self, share: float) -> float:
        """A walk with this share of the budget starts hotter, the more moves it has for each visit."""
        moves = self._budget.evaluations or self._budget.seconds * MOVES_PER_SECOND * min(
            2, self.context.request.workers
        )
        return HOT * min(5.0, max(0.4, share * moves / self._visits / 2000))

    def _start(self, price: float) -> Genome:
        best = min([self.closest, *self._archive.genomes], key=lambda one: one.worth(price))
        return replace(best, price=price)

    def _cold(self, price: float) -> float:
        """Cold enough for cost to count, even where deviation counts for much more."""
        terrain = self.terrain
        return COLD * max(1e-4, terrain.cost_unit / (terrain.cost_unit + price * terrain.deviation_unit))

    def _anneal(self, starts: list[Genome], hot: float, until: float) -> None:
        """A walk per start, cooled by the time the budget's progress is `until`, or sooner on a small problem."""
        budget = self._budget

        def begin(start: Genome, seed: int) -> Walk | None:
            return None if budget.over() else Walk(self.terrain, start, seed)

        walks = list(filter(None, self._pool.map(begin, starts, [self._seed() for _ in starts])))
        colds = np.array([self._cold(start.price) for start in starts[: len(walks)]]) * max(1.0, hot / COLD / 15)
        most = LONG_WALK * self._visits * min(1.0, hot / HOT)
        for turn, (stride, cooled) in enumerate(budget.strides(len(walks), STRIDE, most, until), 1):
            heats = hot * (colds / hot) ** cooled
            list(self._pool.map(Walk.cool, walks, [stride] * len(walks), heats, heats))
            if turn % 10 == 0:
                self._keep([walk.best() for walk in walks])
        self._keep([walk.best() for walk in walks])

    def _seed(self) -> int:
        return int(self._random.integers(2**31))

    def _walk(self, start: Genome) -> Walk:
        return Walk(self.terrain, start, self._seed())

    def _scored(self, genome: Genome) -> Scored[Genome]:
        vector = (genome.cost, genome.deviation) if self._price is None else genome.worth(self._price)[1:]
        return Scored(genome, tuple(round(term, 7) for term in vector), (genome.missing,))

    def _keep(self, genomes: list[Genome]) -> list[Genome]:
        """Returns them, each robust one at the better of its own confidence and the highest its rounds allow."""
        kept = []
        for genome in genomes:
            forms = [genome, self.terrain.surest(genome)] if self._is_robust and not genome.missing else [genome]
            for form in reversed(forms):
                self._archive.add(form)
            kept.append(min(reversed(forms), key=lambda one: one.worth(one.price)))
        self.closest = min([self.closest, *kept], key=lambda one: one.missing)
        self._archive.show_progress()
        return kept

    def cross(self, mother: Genome, father: Genome, random: np.random.Generator) -> Genome:
        """The mother's plan, with the father's for a stretch of periods."""
        low, high = np.sort(random.integers(1, self.terrain.options.problem.periods + 1, size=2))
        periods = self.terrain.options.table["period"][[mother.genes["option"], father.genes["option"]]]
        inside = ((low <= periods) & (periods <= high)).any(axis=0)
        return replace(mother, genes=np.where(inside, father.genes, mother.genes))

    def mutate(self, genome: Genome, random: np.random.Generator) -> Genome:
        """Aim at another price or confidence, and sometimes take a few visits out."""
        genes, confidence = genome.genes.copy(), genome.confidence
        if random.random() < 0.2:
            genes["option"][random.integers(len(genes), size=4)] = NONE
        if self._is_robust and random.random() < 0.6:
            confidence = float(np.clip(confidence + random.normal(0, 0.4) * random.random() ** 2, LEAST_CONFIDENCE, 1))
        price = self._price or self._archive.price_near(genome) * math.exp(random.normal(0, 0.7))
        if self._price is None and len(ends := self._archive.figures) and random.random() < 0.5:
            price = self._ladder[0] if genome.cost <= ends[0, 0] else price
            price = self._ladder[-1] if genome.cost >= ends[-1, 0] else price
        return Genome(genes, confidence, price)

    def develop(self, genomes: list[Genome]) -> list[Scored[Genome]]:
        budget, front = self._budget, self._archive.figures
        moves = np.full(len(genomes), min(max(SHORT_WALK * self._visits, 500), 2 * STRIDE))
        # A short walk cools a small plan from any heat, but would leave a large one in disorder.
        hottest = 8 * HOT * min(1.0, moves[0] / (SHORT_WALK * self._visits)) ** 2.5
        heats = COLD * max(1.0, hottest / COLD) ** np.sqrt(self._random.random(len(genomes)))
        if FRESH_WALK * self._visits <= 8 * STRIDE:  # two children start afresh, lest all settle in one valley
            moves[:2], heats[:2] = FRESH_WALK * self._visits, 5 * HOT
            genomes = [self._start(self._price or self._random.choice(self._ladder)), *genomes[1:]]
        if budget.evaluations is not None:
            moves = moves.clip(max=1 + (budget.evaluations - budget.spent) // len(genomes))

        def grow(genome: Genome, seed: int, length: int, heat: float) -> Walk | None:
            if budget.over():
                return None
            walk = Walk(self.terrain, genome, seed, front if self._price is None else front[:0])
            cold = self._cold(genome.price)
            heat *= cold / COLD if seed % 2 else 1  # half the walks stir only what deviation does not decide
            walk.cool(length // 2, heat, max(cold, heat / 3))
            walk.cool(length // 3, max(cold, heat / 3), cold)
            walk.cool(length // 6, frozen := cold * min(0.1, genome.price / self.terrain.usual_price), frozen)
            return walk

        walks = list(
            filter(None, self._pool.map(grow, genomes, [self._seed() for _ in genomes], moves.tolist(), heats))
        )
        budget.spend(int(moves.sum()))
        finds = [find for walk in walks for find in walk.finds()]
        for find in finds:
            self._archive.add(find)
        kept = {id(genome) for genome in self._archive.genomes}
        children = [*(walk.best() for walk in walks), *[find for find in finds if id(find) in kept][: len(walks)]]
        return list(map(self._scored, self._keep(children)))
