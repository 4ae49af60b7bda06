"""Budgets and the search driver, on a simulated clock."""

import math

import pytest

from planner.pareto import clock
from planner.pareto.archive import Archive, Solution
from planner.pareto.budget import Budget
from planner.pareto.context import SolveContext
from planner.pareto.driver import SearchDriver
from planner.pareto.goals import Goal, Report, Request

WINDOWS_TICK = 0.0156
GOALS = [Goal(name, name, name, "", "") for name in "xy"]


class Clock:
    """Time passes only by `work`, and is read in whole ticks."""

    def __init__(self, monkeypatch, tick):
        self.true = 0.0
        monkeypatch.setattr(clock, "now", lambda: self.true // tick * tick if tick else self.true)

    def work(self, seconds):
        self.true += seconds


@pytest.mark.parametrize("tick", [0, WINDOWS_TICK])
@pytest.mark.parametrize("step_seconds", [1e-6, 1e-4, 3e-3])
def test_no_batch_outruns_the_limit_on_a_coarse_clock(monkeypatch, tick, step_seconds):
    """Short allowances come first: on a coarse clock they make the work look endlessly quick."""
    time = Clock(monkeypatch, tick)
    budget, longest = Budget(5.0), 0.0
    for allowance in [0.001] * 50 + [0.1, 100]:
        for steps, progress in budget.batches("anneal", allowance):
            assert 0 <= progress < 1
            time.work(steps * step_seconds)
            longest = max(longest, steps * step_seconds)
    assert longest < 0.07
    assert 5.0 <= time.true < 5.09


def test_stop_is_heard_although_the_clock_stands_still(monkeypatch):
    monkeypatch.setattr(clock, "now", lambda: 0.0)
    sizes = []
    for steps, _ in Budget(5.0, should_stop=lambda: len(sizes) == 100).batches("anneal", 5.0):
        sizes.append(steps)
    assert len(sizes) == 100
    assert max(sizes) == Budget.params.most_timed


def test_a_counted_budget_ignores_the_clock_and_cools_over_its_steps(monkeypatch):
    monkeypatch.setattr(clock, "now", iter(range(0, 10**9, 1000)).__next__)
    budget = Budget(1000, counted=True)
    assert list(budget.batches("anneal", 400, step_cost=2)) == [(10, turn / 20) for turn in range(20)]
    assert sum(steps for steps, _ in budget.batches("anneal", math.inf, most_steps=100)) == 100
    assert budget.left() == 500


def driven(request, check_seconds=0.0, time=None, should_stop=None):
    def check(plan):
        if time:
            time.work(check_seconds)
        return Report((), dict(zip("xy", plan, strict=True)))

    context = SolveContext(request, GOALS, check, should_stop=should_stop)
    driver = SearchDriver(context, Archive(), lambda solution: solution.vector)

    def work(worker):
        for steps, _ in worker.budget.batches("draw", driver.whole / 4):
            if time:
                time.work(steps * 1e-3)
            x = worker.random.random()
            worker.keep([Solution(None, (), (x, 1 - x))])
        return []

    with driver.running():
        while driver.left():
            driver.round(work)
    return context.front()


def test_the_last_check_is_done_within_the_time_limit(monkeypatch):
    time = Clock(monkeypatch, WINDOWS_TICK)
    front = driven(Request(time_limit=5, workers=1), 0.05, time)
    assert 4 < time.true < 5.2
    assert len(front.points) >= 8


def test_stop_ends_a_run_and_keeps_its_plans(monkeypatch):
    time = Clock(monkeypatch, WINDOWS_TICK)
    front = driven(Request(time_limit=40, workers=1), 0.05, time, lambda: time.true > 1)
    assert time.true < 12  # the simulated clock may run through one round before the driver's thread wakes
    assert front.points


def test_a_counted_search_repeats_on_any_number_of_threads():
    fronts = [
        driven(Request(evaluations=2000, workers=workers, seed=seed)) for workers, seed in ((1, 1), (3, 1), (1, 2))
    ]
    assert fronts[0] == fronts[1] != fronts[2]
