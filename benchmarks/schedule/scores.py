"""A figure over several seeds, and its gap to another."""

import math
from dataclasses import dataclass
from statistics import median

SAME = 1e-6


@dataclass(frozen=True)
class Score:
    """A value for each seed, where less is better. One without a plan scores infinity, and counts in the median."""

    measure: str
    values: tuple[float, ...]

    @property
    def value(self) -> float:
        """The median."""
        return median(self.values)

    def gap_to(self, other: float | None) -> float | None:
        """By how many percent it is worse; None if there is nothing to compare it with."""
        if other is None or not math.isfinite(other):
            return None
        worse = self.value - other
        if abs(worse) < SAME:
            return 0.0
        return 100 * worse / abs(other) if other else math.copysign(math.inf, worse)
