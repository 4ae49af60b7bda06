"""The one-off compile."""

from functools import cache

from planner.schedule.model.problem import Job, Mode, Order, Problem
from planner.schedule.search.context import SearchContext
from planner.schedule.search.fast_paths import FAST_PATHS
from planner.schedule.search.kernels.layout import InsertionWeights
from planner.schedule.search.lns import LargeNeighbourhoodSearch
from planner.workbook.times import Clock


@cache
def warm_up() -> None:
    """Compile the kernels, or load them from the cache, by running each on a problem of one job."""
    problem = Problem("", Clock(), None, 0, 0, (), (), (), (Order("", (0,)),), (Job(0, "", "", (Mode(1),), (), ()),))
    lns = LargeNeighbourhoodSearch(SearchContext(problem, ["makespan"]))
    start = lns.build(lns.free_requests(), InsertionWeights())
    for fast_path in FAST_PATHS:
        fast_path.warm_up(lns, start)
