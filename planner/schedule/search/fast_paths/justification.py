"""Forward-backward improvement for the makespan, also called double justification (Valls, Ballestin and Quintanilla)."""

from typing import TYPE_CHECKING

from planner.schedule.model.features import Feature
from planner.schedule.search.context import EncodedPlan, SearchContext
from planner.schedule.search.lns import LargeNeighbourhoodSearch
from planner.schedule.search.scalarisation import Scalarisation

if TYPE_CHECKING:
    from planner.schedule.search.worker import SearchWorker

SHARE = 0.85  # of a run
FIRST_HEAT = 0.04
ROUND_COST = 1 / 3  # evaluations per job


class Justification:
    """Pins, time off and changing levels mean nothing in a plan that runs backwards."""

    SUPPORTED = frozenset((Feature.SHIFTS, Feature.ABSENCES, Feature.DEADLINES, Feature.RELEASES, Feature.TRAINEES))

    def __init__(self, context: SearchContext) -> None:
        self._context = context

    def share(self, scalarisation: Scalarisation, start: EncodedPlan) -> float:
        """Most of any run for the makespan."""
        return SHARE * (self._context.is_about_makespan(scalarisation) and self._context.tables.has_roomy_timelines)

    def improve(
        self, worker: "SearchWorker", scalarisation: Scalarisation, start: EncodedPlan, allowance: float
    ) -> EncodedPlan:
        """Anneal over rounds of it."""
        worker.lns.start_from(start, scalarisation)
        for steps, heat in worker.cooling("justify", allowance, FIRST_HEAT, ROUND_COST * self._context.size):
            worker.lns.justify(steps, heat)
        return worker.end_run()

    @staticmethod
    def warm_up(lns: LargeNeighbourhoodSearch, start: EncodedPlan) -> None:
        """It is part of the main kernel."""
