"""The one-off compile."""

from functools import cache

from planner.schedule.problem import Job, Mode, Order, Problem
from planner.schedule.search.setting import Setting
from planner.schedule.search.walker import Walker
from planner.workbook.times import Clock


@cache
def warm_up() -> None:
    """Compile the kernels, or load them from the cache."""
    problem = Problem("", Clock(), None, 0, 0, (), (), (), (Order("", (0,)),), (Job(0, "", "", (Mode(1),), (), ()),))
    walker = Walker(Setting(problem, ["makespan"]), keeps_trade_offs=False)
    walker.build(walker.wanted())
