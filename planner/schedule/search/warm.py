"""The one-off compile."""

from functools import cache

import numpy as np

from planner.schedule.model.problem import Job, Mode, Order, Problem
from planner.schedule.search.lineup import lineup_of
from planner.schedule.search.setting import Setting
from planner.schedule.search.shop.walker import ShopWalker
from planner.schedule.search.walker import Walker
from planner.workbook.times import Clock


@cache
def warm_up() -> None:
    """Compile the kernels, or load them from the cache."""
    problem = Problem("", Clock(), None, 0, 0, (), (), (), (Order("", (0,)),), (Job(0, "", "", (Mode(1),), (), ()),))
    walker = Walker(Setting(problem, ["makespan"]), keeps_trade_offs=False)
    genes = walker.build(walker.wanted()).genes
    assert walker.setting.crews
    ShopWalker(walker.setting.site, walker.setting.crews, genes[:1]).begin(genes, np.random.default_rng(0))
    walker.anneal_lineup(lineup_of(walker.setting.site, genes, genes[:1]), 0, 0.0)
