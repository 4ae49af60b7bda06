"""One thread's work: it builds first plans, and improves a plan by the walks that suit the problem and the aim."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from planner.schedule.search.archive import Archive, best_for
from planner.schedule.search.dispatch import Recipe, dispatched
from planner.schedule.search.lineup import lineup_of
from planner.schedule.search.pace import Pace
from planner.schedule.search.setting import Aim, Found, Setting
from planner.schedule.search.shop.walker import ShopWalker
from planner.schedule.search.walker import Walker

ENOUGH, USUAL_STEP_SECONDS = 20, 1.5e-5  # steps per job squared
JUSTIFYING, JUSTIFYING_HEAT = 0.85, 0.06  # its share of a walk for the makespan, and of worse plans at first
# Of the worse plans it meets, a walk accepts HOT_JOBS / jobs at first, at most HOTTEST, and COOLING times that at last.
HOT_JOBS, HOTTEST, COOLING = 2.0, 0.2, 0.1
# Vibration damping: the amplitude falls from AMPLITUDE at the rate DAMPING, over a walk of LEVELS levels.
AMPLITUDE, DAMPING, LEVELS, SIGMA = 0.3, 0.1, 100, 1.5


class Lane:
    def __init__(self, setting: Setting, only: Aim | None, pace: Pace, vibrates: bool) -> None:
        self.setting, self.pace, self.vibrates = setting, pace, vibrates
        self.walker = Walker(setting, keeps_trade_offs=only is None)
        self.walker.heat["flat"] = vibrates
        self.archive = Archive(only)
        self.random = np.random.default_rng(0)
        self.show: Callable[[Sequence[Found]], None] = lambda found: None

    @cached_property
    def _shop(self) -> ShopWalker | None:
        setting = self.setting
        return ShopWalker(setting.site, setting.crews, setting.rank_in_sequence) if setting.crews else None

    def seed(self, *seed: int) -> None:
        self.random = np.random.default_rng(seed)
        self.walker.seed(*seed)

    def enough(self) -> float:
        """The allowance after which a new walk promises more than going on with this one."""
        steps = ENOUGH * self.setting.size**2
        return steps if self.pace.counted else steps * USUAL_STEP_SECONDS

    def keep(self, found: Sequence[Found]) -> None:
        self.archive.add(found)
        self.show(found)

    def dispatch(self, aim: Aim, allowance: float, packing: bool = False) -> list[Found]:
        """Tunes a dispatch rule for the aim: any dials at first, then ever more often dials near the best."""
        best: tuple[Recipe, Found] | None = None
        kept: list[Found] = []
        for steps, progress in self.pace.stretches("dispatch", allowance, self.setting.size / 5):
            plans = []
            for _ in range(steps):
                recipe = Recipe() if best is None else best[0].varied(self.random)
                if best and self.random.random() > 0.3 + progress:
                    recipe = Recipe(*self.random.random(len(recipe)))
                plans.append(dispatched(self.walker, aim, recipe, self.random, packing))
                if best is None or best_for(aim, [plans[-1], best[1]]) is plans[-1]:
                    best = recipe, plans[-1]
                    kept = [best[1], *kept[:3]]
            self.keep(plans)
            if packing and best and not self.setting.shortfall(best[1]):
                break
        return kept

    def pack(self, aim: Aim, start: Found, allowance: float) -> Found:
        """Get more of the work in, whatever that does to the goals. Ends as soon as everything is in."""
        walker = self.walker
        walker.steer(aim, packing=True)
        best = walker.load(start.genes)
        for steps, progress in self.pace.stretches("pack", allowance):
            walker.anneal(steps, self._chance(progress, 20 / self.setting.size**2))
            best = self._show_if_new(best, walker.best())
            if not self.setting.shortfall(best):
                break
        return self._finish()

    def improve(self, aim: Aim, start: Found, allowance: float) -> Found:
        """The best plan for the aim. The trade-offs passed on the way go to the archive."""
        setting = self.setting
        if setting.is_about_finishing(aim) and not self.vibrates:
            if setting.is_whole(start) and self._shop:
                start, allowance = self._tabu(self._shop, aim, start, 0.96 * allowance), 0.04 * allowance
            elif setting.can_mirror:
                start, allowance = self._justify(aim, start, JUSTIFYING * allowance), (1 - JUSTIFYING) * allowance
        elif setting.has_lineups and setting.is_whole(start):
            if not setting.has_choices:
                return self._resequence(aim, start, allowance)
            start, allowance = self._resequence(aim, start, 0.4 * allowance), 0.6 * allowance
        walker = self.walker
        walker.steer(aim)
        best = walker.load(start.genes)
        for steps, progress in self.pace.stretches("anneal", allowance):
            walker.anneal(steps, self._chance(progress, HOT_JOBS / setting.size))
            best = self._show_if_new(best, walker.best())
        return self._finish()

    def _chance(self, progress: float, hottest: float) -> float:
        """The share of worse plans to accept."""
        if self.vibrates:
            return 1 - math.exp(-((AMPLITUDE * math.exp(-DAMPING * LEVELS * progress / 2)) ** 2) / (2 * SIGMA**2))
        return min(hottest, HOTTEST) * COOLING**progress

    def _justify(self, aim: Aim, start: Found, allowance: float) -> Found:
        walker = self.walker
        walker.steer(aim)
        best = walker.load(start.genes)
        walker.set_mood()
        for steps, progress in self.pace.stretches("justify", allowance, self.setting.size / 3):
            walker.justify(steps, self._chance(progress / 2, JUSTIFYING_HEAT))
            best = self._show_if_new(best, walker.best())
        return self._finish()

    def _resequence(self, aim: Aim, start: Found, allowance: float) -> Found:
        walker, setting = self.walker, self.setting
        walker.steer(aim)
        best = walker.load(start.genes)
        lineup = lineup_of(setting.site, start.genes, setting.rank_in_sequence)
        for steps, progress in self.pace.stretches("lineup", allowance, 0.1):
            walker.anneal_lineup(lineup, steps, self._chance(progress, HOT_JOBS / setting.size))
            best = self._show_if_new(best, walker.best())
        return self._finish()

    def _tabu(self, shop: ShopWalker, aim: Aim, start: Found, allowance: float) -> Found:
        self.walker.steer(aim)
        shop.begin(start.genes, self.random)
        for steps, _ in self.pace.stretches("tabu", allowance, 1 + self.setting.size / 1000):
            shop.run(steps)
            if shop.is_worth_showing():
                self.show([self.walker.load(shop.genes(len(start.genes)))])
        return best_for(aim, [self.walker.load(shop.genes(len(start.genes))), start])

    def _show_if_new(self, old: Found, new: Found) -> Found:
        if (new.rank, new.vector) != (old.rank, old.vector):
            self.show([new])
        return new

    def _finish(self) -> Found:
        best = self.walker.best()
        self.keep([best, *self.walker.trade_offs()])
        return best
