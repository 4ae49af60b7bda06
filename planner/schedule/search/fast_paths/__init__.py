"""Searches that suit one kind of problem far better than large neighbourhood search does.

Each lists the features that it supports, and is used only where the problem has no other.
"""

from typing import TYPE_CHECKING, ClassVar, Protocol

from planner.schedule.model.features import Feature
from planner.schedule.search.context import EncodedPlan, SearchContext
from planner.schedule.search.fast_paths.activity_lists import ActivityListAnnealing
from planner.schedule.search.fast_paths.justification import Justification
from planner.schedule.search.fast_paths.tabu.path import CriticalPathTabu
from planner.schedule.search.lns import LargeNeighbourhoodSearch
from planner.schedule.search.scalarisation import Scalarisation

if TYPE_CHECKING:
    from planner.schedule.search.worker import SearchWorker


class FastPath(Protocol):
    """One of them, set up for a problem. All workers share it."""

    SUPPORTED: ClassVar[frozenset[Feature]]

    def __init__(self, context: SearchContext) -> None: ...

    def share(self, scalarisation: Scalarisation, start: EncodedPlan) -> float:
        """The share of a run that it should have, before large neighbourhood search takes over; 0 if it does not suit."""

    def improve(
        self, worker: "SearchWorker", scalarisation: Scalarisation, start: EncodedPlan, allowance: float
    ) -> EncodedPlan:
        """The best plan that it finds from `start`."""

    @staticmethod
    def warm_up(lns: LargeNeighbourhoodSearch, start: EncodedPlan) -> None:
        """Compile its kernels, on a problem of one job."""


FAST_PATHS: tuple[type[FastPath], ...] = (
    CriticalPathTabu,
    Justification,
    ActivityListAnnealing,
)  # the first that suits


def fast_paths_for(context: SearchContext) -> list[FastPath]:
    """Those that support every feature of the problem."""
    return [fast_path(context) for fast_path in FAST_PATHS if context.features <= fast_path.SUPPORTED]
