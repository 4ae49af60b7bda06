"""How far durations may stray, and how often people are away."""

from dataclasses import dataclass

import numpy as np

SPREADS = (0, 1, 5, 10, 20, 30, 40, 50, 75, 100)  # per cent


@dataclass(frozen=True)
class Uncertainty:
    """A job takes up to `spread` longer than its duration, or half that shorter, unless it has its own low and high.

    A spread of 0 turns those off too.
    """

    spread: float = 0.3
    absence: float = 0.02  # a person's chance of missing a working day
    stay: int = 30  # minutes for which a crew stays on to finish a job

    def corners(self, usual: int, low: int | None = None, high: int | None = None) -> tuple[float, float, float]:
        """Of a triangular distribution."""
        if not self.spread:
            return usual, usual, usual
        return (
            usual * (1 - self.spread / 2) if low is None else min(low, usual),
            usual,
            usual * (1 + self.spread) if high is None else max(high, usual),
        )


def quantile(low: float, usual: float, high: float, chance: float | np.ndarray) -> np.ndarray:
    """The value that a triangular distribution stays below with this chance."""
    rising = low + np.sqrt(chance * (high - low) * (usual - low))
    falling = high - np.sqrt((1 - chance) * (high - low) * (high - usual))
    return np.where(chance * (high - low) < usual - low, rising, falling)
