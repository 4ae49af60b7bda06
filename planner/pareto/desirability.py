"""Choosing a plan by Derringer's desirability: how content the user is with each figure, from 0 to 1."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from planner.pareto.front import Front, tolerance


@dataclass(frozen=True)
class Desire:
    """Fully content at `target` or better, not at all at `limit` or worse. A `shape` above 1 is stricter."""

    target: float
    limit: float
    shape: float = 1.0
    weight: float = 1.0
    maximise: bool = False

    def of(self, value: float) -> float:
        """The desirability of a figure, from 0 to 1."""
        sign = -1 if self.maximise else 1
        if sign * value <= sign * self.target + tolerance(self.target):
            return 1.0
        if sign * value >= sign * self.limit:
            return 0.0
        return float(((value - self.limit) / (self.target - self.limit)) ** self.shape)


def prefilled(front: Front[Any]) -> dict[str, Desire]:
    """Per goal, the front's best as the target and a little past its worst as the limit, so that no plan scores 0."""
    desires = {}
    for goal in front.goals:
        values = sorted((point.figures[goal.name] for point in front.points), reverse=goal.maximise)
        desires[goal.name] = Desire(values[0], values[-1] + (values[-1] - values[0]) / 20, maximise=goal.maximise)
    return desires


def overall(desires: Mapping[str, Desire], figures: Mapping[str, float]) -> float:
    """The weighted geometric mean. A goal of weight 0 is ignored, its limit too."""
    total = sum(desire.weight for desire in desires.values())
    if not total:
        return 0.0
    return math.prod(desire.of(figures[name]) ** (desire.weight / total) for name, desire in desires.items())


def most_desirable(front: Front[Any], desires: Mapping[str, Desire]) -> int | None:
    """The position of the best plan, or None if every plan is past a limit."""
    scores = [overall(desires, point.figures) for point in front.points]
    return scores.index(max(scores)) if any(scores) else None
