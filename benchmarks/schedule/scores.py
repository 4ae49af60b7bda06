"""Turns the outcomes of a workbook's trials into a score for each thing that is measured."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from statistics import median

from benchmarks.schedule.cases import Ask, Known
from benchmarks.schedule.trials import Figures, Outcome
from planner.pareto.front import Vector
from planner.pareto.metrics import hypervolume_share
from planner.schedule.model.goals import GOALS

TRAINING_STRETCH = 1.26  # times the best makespan
PLANT_RANKS = ("pms_left_out", "backlog", "tardiness")


@dataclass(frozen=True)
class Score:
    """A value for each seed. A seed without a plan has the worst value there is, so it counts in the median."""

    measure: str
    values: tuple[float, ...]
    peer_values: tuple[float, ...] = ()
    best: float | None = None
    sign: int = 1
    is_comparable: bool = True  # with the peer

    @property
    def value(self) -> float:
        return median(self.values)

    @property
    def peer(self) -> float | None:
        return median(self.peer_values) if self.peer_values else None

    @property
    def gap_to_peer(self) -> float | None:
        return self.gap_to(self.peer) if self.is_comparable else None

    def gap_to(self, other: float | None) -> float | None:
        """By how many percent we are worse."""
        if other is None or not math.isfinite(other):
            return None
        worse = self.sign * (self.value - other)
        if abs(worse) < 1e-6:
            return 0.0
        return 100 * worse / abs(other) if other else math.copysign(math.inf, worse)


def _least(name: str, outcome: Outcome) -> float:
    return min((plan[name] for plan in outcome.plans), default=math.inf)


def plant_rank(outcomes: Sequence[Outcome]) -> Vector:
    return tuple(round(median(_least(name, one) for one in outcomes), 6) for name in PLANT_RANKS)


def _plant_scores(ours: Sequence[Outcome], peers: Sequence[Outcome]) -> Iterator[Score]:
    """Leaving work out is a way to be on time, so a figure is compared only if those before it are equal."""
    for place, name in enumerate(PLANT_RANKS):
        own, other = (tuple(_least(name, one) for one in side) for side in (ours, peers))
        is_fair = not peers or plant_rank(peers)[:place] == plant_rank(ours)[:place]
        yield Score("PMs left out" if name == "pms_left_out" else name, own, other, is_comparable=is_fair)
    yield Score("first plan, s", tuple(one.first_plan or math.inf for one in ours))
    yield Score("peak memory, MB", tuple(one.megabytes or math.inf for one in ours))


def _whole(outcome: Outcome) -> Outcome:
    return replace(outcome, plans=tuple(plan for plan in outcome.plans if not plan["left_out"]))


def scores(ask: Ask, known: Known, ours: Sequence[Outcome], peers: Sequence[Outcome]) -> Iterator[Score]:
    """Except on plants, a plan that leaves work out is no plan."""
    if ask.kind == "plant":
        yield from _plant_scores(ours, peers)
        return
    ours, peers = list(map(_whole, ours)), list(map(_whole, peers))

    def score(measure: str, of: Callable[[Outcome], float], best: float | None = None, sign: int = 1) -> Score:
        return Score(measure, tuple(map(of, ours)), tuple(map(of, peers)), best, sign)

    def vector(plan: Figures) -> Vector:
        return tuple(GOALS[goal].sign * plan[goal] for goal in ask.goals)

    if ask.kind == "known front":
        yield score(
            "hypervolume, %", lambda one: 100 * hypervolume_share([*map(vector, one.plans)], known.front), 100, -1
        )
        best_sum = min(map(sum, known.front))
        yield score("best sum", lambda one: min(map(sum, map(vector, one.plans)), default=math.inf), best_sum)
        return
    yield (fastest := score("makespan", partial(_least, "makespan"), known.best.get("makespan")))
    if ask.kind == "cost front":  # the peer has spent all its time on the makespan
        yield replace(score("cost", partial(_least, "cost"), known.best["cost"]), peer_values=())
    if ask.kind == "training front":

        def most_training(limit: float, outcome: Outcome) -> float:
            return max((plan["training"] for plan in outcome.plans if plan["makespan"] <= limit), default=-math.inf)

        limit = TRAINING_STRETCH * min(fastest.values + fastest.peer_values)
        yield score("most training", partial(most_training, math.inf), sign=-1)
        yield score(f"training within {TRAINING_STRETCH} x best makespan", partial(most_training, limit), sign=-1)
