"""One thread's work: it builds first plans, and improves a plan by the walks that suit the problem and the aim."""

import math
from collections.abc import Callable, Sequence
from itertools import count

import numpy as np

from planner.schedule.search.archive import Archive, best_for
from planner.schedule.search.dispatch import dispatched
from planner.schedule.search.pace import Pace
from planner.schedule.search.setting import TUNE, Aim, Found, Setting
from planner.schedule.search.walker import Walker

USUAL_STEP_SECONDS = 2e-5
COOLEST = 0.0003  # the share of worse plans accepted at a walk's end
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

    def seed(self, *seed: int) -> None:
        self.random = np.random.default_rng(seed)
        self.walker.seed(*seed)

    def enough(self) -> float:
        """The allowance after which a new walk promises more than going on with this one."""
        steps = 20 * self.setting.size**2
        return steps if self.pace.counted else steps * USUAL_STEP_SECONDS

    def keep(self, found: Sequence[Found]) -> None:
        self.archive.add(found)
        self.show(found)

    def dispatch(self, aim: Aim, allowance: float, most: int = 200) -> list[Found]:
        """At least one plan by a dispatch rule."""
        plans = [dispatched(self.walker, aim, 0, self.random)]
        self.keep(plans)
        for steps, _ in self.pace.stretches("dispatch", allowance, self.setting.size / 5):
            attempts = range(len(plans), min(len(plans) + steps, most))
            plans += [dispatched(self.walker, aim, attempt, self.random) for attempt in attempts]
            self.keep(plans[attempts.start :])
            if len(plans) >= most:
                break
        return plans

    def improve(self, aim: Aim, start: Found, allowance: float) -> Found:
        """The best plan for the aim. The trade-offs passed on the way go to the archive."""
        setting = self.setting
        if setting.is_short(start) and "changes" not in setting.goals:
            packed, used = self._anneal(aim, start, 0.7 * allowance, packing=True)
            start, allowance = best_for(aim, [start, packed]), allowance * (1 - 0.7 * used)
        elif setting.is_about_finishing(aim) and setting.can_mirror and not self.vibrates:
            start, allowance = self._justify(aim, start, 0.7 * allowance), 0.3 * allowance
        return self._anneal(aim, start, allowance)[0]

    def _chance(self, progress: float, hottest: float) -> float:
        if self.vibrates:
            return 1 - math.exp(-((AMPLITUDE * math.exp(-DAMPING * LEVELS * progress / 2)) ** 2) / (2 * SIGMA**2))
        return hottest * (COOLEST / hottest) ** progress

    def _anneal(self, aim: Aim, start: Found, allowance: float, packing: bool = False) -> tuple[Found, float]:
        """Also the share of the allowance used: packing ends when everything is in."""
        walker = self.walker
        walker.steer(aim, packing)
        best = walker.load(start.genes)
        hottest = min(0.1, max(0.001, 3 / self.setting.size))
        for steps, progress in self.pace.stretches("anneal", allowance):
            walker.anneal(steps, self._chance(progress, hottest))
            best = self._show_if_new(best, walker.best())
            if packing and not self.setting.is_short(best):
                return self._finish(), progress
        return self._finish(), 1.0

    def _justify(self, aim: Aim, start: Found, allowance: float) -> Found:
        walker = self.walker
        walker.steer(aim)
        best = walker.load(start.genes)
        walker.set_mood()
        for steps, progress in self.pace.stretches("justify", allowance, self.setting.size / 3):
            walker.justify(steps, self._chance(progress / 2, 0.2))
            best = self._show_if_new(best, walker.best())
        return self._finish()

    def _show_if_new(self, old: Found, new: Found) -> Found:
        if (new.rank, new.vector) != (old.rank, old.vector):
            self.show([new])
        return new

    def _finish(self) -> Found:
        best = self.walker.best()
        self.keep([best, *self.walker.trade_offs()])
        return best
