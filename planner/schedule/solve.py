"""Runs the engine that was asked for."""

from collections.abc import Sequence

from planner.pareto.effort import Effort
from planner.schedule.problem import Plan, Problem
from planner.schedule.search.engine import Search
from planner.schedule.search.warm import warm_up

__all__ = ["run_engines", "warm_up"]


def run_engines(problem: Problem, effort: Effort[Plan], earlier: Sequence[Plan]) -> None:
    Search(problem, effort, earlier).run()
