"""The search: dispatch rules, then long walks to the front's ends and middle, then NSGA-II or the GA on their plans."""

import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cached_property, partial

import numpy as np

from planner.pareto.context import MOST_PLANS, SolveContext
from planner.pareto.evolve import Breeding, Scored, evolve
from planner.schedule.model.problem import Plan, Problem
from planner.schedule.search.aims import aim_near, blend, end_aim, under_round_limit, weighted
from planner.schedule.search.archive import best_for, spread
from planner.schedule.search.breeding import Genome, Operators, scored
from planner.schedule.search.dispatch import Recipe, dispatched, give_up_hopeless, repaired
from planner.schedule.search.lane import Lane
from planner.schedule.search.pace import Pace
from planner.schedule.search.refusals import unmet_pins
from planner.schedule.search.setting import Aim, Found, Setting
from planner.schedule.search.showcase import Showcase

BREEDING = Breeding(population=15, children=8, crossover_rate=0.5, mutation_rate=0.3)  # by benchmarks.taguchi
OVERLOADED = 0.02  # of the work left out by the first plan: above this, getting it in is the main task
COUNTED_LANES = 2  # the same on every machine, so that a counted search repeats


class Search:
    """`run` may be called again: it goes on from what it has, and from what others have put on the front."""

    def __init__(
        self, problem: Problem, context: SolveContext[Plan], earlier: Sequence[Plan] = (), breeding: Breeding = BREEDING
    ) -> None:
        self.problem, self.context, self.breeding = problem, context, breeding
        self._earlier = list(earlier)
        self._only = weighted(context.weights) if context.weights else None
        self._counted = context.request.evaluations is not None
        self._stop = threading.Event()
        self._rounds = self._closing = 0
        self._whole = self._end = 0.0
        self._population: list[Found] = []

    @cached_property
    def _setting(self) -> Setting:
        return Setting(self.problem, [goal.name for goal in self.context.goals])

    @cached_property
    def _showcase(self) -> Showcase:
        return Showcase(self.context, self._setting.codec, self._only)

    @cached_property
    def _lanes(self) -> list[Lane]:
        request = self.context.request
        count = COUNTED_LANES if self._counted else request.workers
        lanes = [
            Lane(self._setting, self._only, Pace(self._counted, self._stop), request.engine == "vdo")
            for _ in range(count)
        ]
        for lane in () if self._counted else lanes:
            lane.show = self._showcase.add
        return lanes

    def run(self, seconds: float | None = None, insist: bool = True) -> None:
        """Always gives a plan, however short the time. Raises InputError if a pin cannot be kept.

        Unless it is to `insist`, it then returns on time with no plan, so that an exact engine can look into it.
        """
        if not self.problem.jobs and not self.problem.leaves:
            self.context.offer(Plan(()))
            return
        seconds = self.context.remaining() if seconds is None else min(seconds, self.context.remaining())
        deadline = time.monotonic() + seconds
        self._stop.clear()
        self._first_plans()
        showcase = self._showcase
        closing = MOST_PLANS if self._counted else showcase.closing_size(seconds)
        self._end, self._closing = deadline, closing
        self._whole = self._left()
        with ThreadPoolExecutor(self.context.request.workers) as self._pool:
            try:
                self._search()
            finally:
                self._stop.set()
        is_hurried = self.context.stopped() and not self._counted
        showcase.show(
            closing, float("inf") if self._counted else time.monotonic() + 0.5 if is_hurried else deadline + 0.2
        )
        if self.context.entries or not insist:
            return
        if self._counted or self.context.over() or seconds >= self.context.request.time_limit / 2:
            raise unmet_pins(self.problem, self._setting.codec.plan(showcase.archive.plans[0].genes))
        self.run()

    def _left(self) -> float:
        """What each lane may still spend."""
        if self.context.stopped():
            self._stop.set()
        if self._stop.is_set():
            return 0.0
        if self._counted:
            spent = sum(lane.pace.spent for lane in self._lanes)
            return max(0.0, ((self.context.request.evaluations or 0) - spent) / len(self._lanes))
        checks = min(self._closing, 4 + len(self._showcase.archive.plans))
        return max(0.0, self._end - time.monotonic() - 1.2 * checks * self._showcase.check_seconds)

    def _first_plans(self) -> None:
        setting, showcase, walker = self._setting, self._showcase, self._lanes[0].walker
        aim = self._only or Aim((1.0,) + (1e-6,) * (len(setting.goals) - 1), sole=0)
        earlier = [plan for plan in self._earlier if len(plan.jobs) == len(self.problem.jobs)]
        plans = list({id(plan): plan for plan in [*showcase.strangers(), *earlier]}.values())
        step = max(1, len(plans) * setting.size // 30_000)
        models = [setting.codec.model_of(plan) for plan in [*plans[::step], *plans[-1:]]]
        self._earlier = []
        if not self._rounds and setting.published is not None:
            models.append(setting.published)
        for model in models:
            showcase.add([found := repaired(walker, aim, model)])
            if any(found.rank[:3]):
                showcase.add([repaired(walker, aim, model, in_place=False)])
        if not self._rounds and not (models and "changes" in setting.goals):
            showcase.add([dispatched(walker, aim, Recipe(), np.random.default_rng(self.context.request.seed))])
        showcase.show(3)
        if not self._rounds:
            give_up_hopeless(walker, showcase.archive.plans[0])

    def _round(self, work: Callable[[Lane, int], list[Found]]) -> list[Found]:
        """Every lane works on its own copy of the front, so the outcome does not depend on which is faster."""
        self._rounds += 1
        showcase = self._showcase
        showcase.gather()
        for number, lane in enumerate(self._lanes):
            lane.seed(self.context.request.seed, self._rounds, number)
            lane.archive.plans = list(showcase.archive.plans)
        futures = [self._pool.submit(work, lane, number) for number, lane in enumerate(self._lanes)]
        while wait(futures, timeout=0.05 if self._counted else min(0.05, self._left() + 0.002)).not_done:
            if self.context.stopped() or (not self._counted and not self._left()):
                self._stop.set()
            elif not self._counted:
                showcase.show_if_due()
        results = [found for future in futures for found in future.result()]
        showcase.add([found for lane in self._lanes for found in lane.archive.plans])
        if not self._counted:
            showcase.show_if_due()
        elif self._rounds & (self._rounds - 1) == 0:
            showcase.show(3)
        showcase.gather()
        return results

    def _search(self) -> None:
        if not self._left():
            return
        goals, lanes = len(self._setting.goals), len(self._lanes)
        ends = [self._only] if self._only else [end_aim(goal, self._showcase.archive.spans()) for goal in range(goals)]

        is_fresh, is_overloaded = not self._rounds, self._shortfall() > OVERLOADED
        if is_overloaded:
            self._get_work_in(ends[0], 0.6)
        if is_fresh and self._shortfall() <= OVERLOADED:
            self._population = self._dispatch(ends)
        if not is_overloaded:
            self._get_work_in(ends[0], 0.25)
        if self._only:
            long_walk = min(self._left(), self._lanes[0].enough())
            self._population = self._round(lambda lane, _: [self._walk(lane, ends[0], long_walk)]) + self._population
        else:
            self._population = self._round(lambda lane, number: self._survey(lane, number, lanes))
        if goals == 2 and len(self._showcase.archive.plans) > MOST_PLANS:
            sweep = partial(self._sweep, 0.15 * self._left())
            for _ in range(6):
                self._round(sweep)
        if self.context.request.engine == "vdo":
            while self._left() > 0.01 * self._whole:
                self._develop([Genome(one) for one in spread(self._showcase.archive.plans, 8) * lanes][: 8 * lanes])
        elif self._left() > 0.01 * self._whole:
            seeds = dict.fromkeys([*spread(self._showcase.archive.plans, self.breeding.population), *self._population])
            operators = Operators(self._setting, self._develop)
            seed = self.context.request.seed + self._rounds
            evolve(operators, [scored(one, self._only) for one in seeds], self.breeding, seed, lambda: not self._left())

    def _shortfall(self) -> float:
        return self._setting.shortfall(self._showcase.archive.plans[0])

    def _get_work_in(self, aim: Aim, share: float) -> None:
        """Leaving out less comes before the goals. A published or nearly whole plan is mended before it is redone."""
        each = min(share * self._whole, 2 * self._lanes[0].enough(), self._left()) / 3

        def redo(lane: Lane, _: int) -> list[Found]:
            return lane.dispatch(aim, each, packing=True)

        def mend(lane: Lane, _: int) -> list[Found]:
            return [lane.pack(aim, best_for(aim, lane.archive.plans), each)]

        stages = (redo, mend, mend) if self._shortfall() > OVERLOADED else (mend, redo, mend)
        for stage in (mend, mend) if "changes" in self._setting.goals else stages:
            if self._shortfall():
                self._round(stage)

    def _dispatch(self, ends: list[Aim]) -> list[Found]:
        """The larger the problem, the more a well-tuned rule is worth against walking."""
        setting = self._setting
        if self._only and "changes" in setting.goals:
            return []
        share = 0.02 if setting.is_about_finishing(ends[0]) else min(0.6, 0.03 + setting.size / 3000)
        allowance = min(share * self._left(), 0.05 * self._lanes[0].enough())

        def dispatch(lane: Lane, _: int) -> list[Found]:
            found = [one for aim in ends for one in lane.dispatch(aim, allowance / (len(ends) + (len(ends) > 1)))]
            if len(ends) > 1:
                found += lane.dispatch(blend(np.ones(len(ends)), lane.archive.spans()), allowance / (len(ends) + 1))
            return found

        return self._round(dispatch)

    def _walk(self, lane: Lane, aim: Aim, allowance: float) -> Found:
        return lane.improve(aim, best_for(aim, lane.archive.plans), allowance)

    def _survey(self, lane: Lane, number: int, lanes: int) -> list[Found]:
        """The lanes share out the front's ends, and then walk from there to its middle."""
        goals = len(self._setting.goals)
        own = list(range(number, goals, lanes)) or [number % goals]
        found = []
        for goal in own:
            is_easy = self._setting.goals[goal] in ("cost", "downtime", "wishes", "training")
            allowance = min((0.15 if is_easy else 0.45) * self._whole / len(own), lane.enough())
            found.append(self._walk(lane, end_aim(goal, lane.archive.spans()), allowance))
            for step in range(1, 7 if is_easy else 1):
                shares = np.where(np.arange(goals) == goal, 1 - step / 7, step / 7 / (goals - 1))
                found.append(self._walk(lane, blend(shares**2, lane.archive.spans()), allowance / 3))
        return found

    def _sweep(self, allowance: float, lane: Lane, _: int) -> list[Found]:
        """A front with more plans than can be shown is worked on at the round limits, whose plans will be."""
        return [self._walk(lane, under_round_limit(lane.archive, lane.random), allowance / 6) for _ in range(6)]

    def _develop(self, genomes: list[Genome]) -> list[Scored[Genome]]:
        lanes = len(self._lanes)
        operators = Operators(self._setting, self._develop)
        each = min(self._left(), self._whole / (10 if self._only else 25)) / -(-len(genomes) // lanes)

        def develop(lane: Lane, number: int) -> list[Found]:
            children = []
            for genome in genomes[number::lanes]:
                if not self._stop.is_set():
                    aim = self._only or aim_near(genome.parent, lane.archive, lane.random)
                    children.append(lane.improve(aim, operators.decode(genome, lane.walker, aim), each))
            return children

        before = set(self._showcase.archive.plans)
        children = self._round(develop)
        self._population = [*children, *self._population][: self.breeding.population]
        news = spread([one for one in self._showcase.archive.plans if one not in before], self.breeding.population)
        return [scored(one, self._only) for one in (*children, *news)]
