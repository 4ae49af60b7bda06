"""The one-off compile."""

from functools import cache

from planner.schedule.model.availability import Availability
from planner.schedule.model.problem import Job, Machine, Mode, Order, Problem
from planner.schedule.search.context import SearchContext
from planner.schedule.search.fast_paths import FAST_PATHS
from planner.schedule.search.kernels.layout import InsertionWeights
from planner.schedule.search.lns import LargeNeighbourhoodSearch
from planner.workbook.times import Clock


@cache
def warm_up() -> None:
    """Compile the kernels, or load them from the cache, by running each on a problem of one job."""
    machine = Machine("", "", Availability(), 0.0)
    job = Job(0, "", "", (Mode(1, machine=0),), (), ())
    problem = Problem("", Clock(), None, 0, 0, (), (), (machine,), (Order("", (0,)),), (job,))
    lns = LargeNeighbourhoodSearch(SearchContext(problem, ["makespan"]))
    start = lns.build(lns.free_requests(), InsertionWeights())
    for fast_path in FAST_PATHS:
        fast_path.warm_up(lns, start)
