"""The tabu search as a fast path."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from planner.pareto.archive import best_of
from planner.schedule.model.features import Feature
from planner.schedule.search.context import EncodedPlan, SearchContext
from planner.schedule.search.fast_paths.tabu.search import Crews, TabuSearch, list_crews
from planner.schedule.search.lns import LargeNeighbourhoodSearch
from planner.schedule.search.scalarisation import Scalarisation

if TYPE_CHECKING:
    from planner.schedule.search.worker import SearchWorker

SHARE = 0.96  # of a run


class CriticalPathTabu:
    """It knows no calendars and no deadlines but the plan's end, as it only ever shortens a plan."""

    SUPPORTED = frozenset((Feature.DEADLINES, Feature.RELEASES, Feature.TRAINEES))

    def __init__(self, context: SearchContext) -> None:
        self._context = context
        self._searches: dict[int, TabuSearch] = {}  # by worker

    @cached_property
    def _crews(self) -> Crews | None:
        if any(order.deadline is not None or order.is_pm for order in self._context.problem.orders):
            return None
        return list_crews(self._context.data)

    def share(self, scalarisation: Scalarisation, start: EncodedPlan) -> float:
        """Nearly all of a run for the makespan, from a plan that leaves nothing out."""
        suits = self._context.is_about_makespan(scalarisation) and self._context.is_whole(start) and self._crews
        return SHARE if suits else 0.0

    def improve(
        self, worker: "SearchWorker", scalarisation: Scalarisation, start: EncodedPlan, allowance: float
    ) -> EncodedPlan:
        """Search from `start`, with restarts."""
        context, thread, length = self._context, worker.thread, len(start.genes)
        assert self._crews
        if thread.number not in self._searches:
            self._searches[thread.number] = TabuSearch(context.data, self._crews, context.sequence_ranks)
        search = self._searches[thread.number]
        worker.lns.steer(scalarisation)
        search.begin(start.genes, thread.random)
        for steps, _ in thread.budget.batches("tabu", allowance, 1 + context.size / 1000):
            search.run(steps)
            if search.is_worth_showing():
                thread.report([worker.lns.load(search.genes(length))])
        return best_of([worker.lns.load(search.genes(length)), start], scalarisation.value)

    @staticmethod
    def warm_up(lns: LargeNeighbourhoodSearch, start: EncodedPlan) -> None:
        """Compile its kernel."""
        context, crews = lns.context, list_crews(lns.context.data)
        assert crews
        TabuSearch(context.data, crews, context.sequence_ranks).begin(start.genes, np.random.default_rng(0))
