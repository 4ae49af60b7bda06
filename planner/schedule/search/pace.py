"""Cuts a walk into short stretches, between which it can report and be stopped."""

import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass, field

STRETCH_SECONDS = 0.02
STRETCHES = 20  # at least, so that a short walk still cools down


@dataclass
class Pace:
    """An allowance is in seconds or, if the search is `counted`, in evaluations. `stop` ends every walk."""

    counted: bool
    stop: threading.Event
    spent: int = 0
    _speeds: dict[str, float] = field(default_factory=dict)  # steps a second

    def stretches(self, walk: str, allowance: float, step_cost: float = 1.0) -> Iterator[tuple[int, float]]:
        """How many steps to take next, and the share of the allowance that is used. A step counts as `step_cost`."""
        used = 0.0
        while used < allowance and not self.stop.is_set():
            began = time.monotonic()
            if self.counted:
                steps = max(1, int(min(allowance / STRETCHES, 2000) / step_cost))
            else:
                steps = max(1, int(self._speeds.get(walk, 0) * min(STRETCH_SECONDS, allowance / STRETCHES)))
            yield steps, used / allowance
            took = max(time.monotonic() - began, 1e-6)
            self._speeds[walk] = min(steps / took, 4 * self._speeds.get(walk, steps / took))
            self.spent += max(1, round(steps * step_cost))
            used += steps * step_cost if self.counted else took
