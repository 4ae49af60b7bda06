"""The one clock that every time limit is read from, and a throttle on it."""

import time
from collections.abc import Callable

SHORTEST_PAUSE = 0.25  # seconds between two reports
REPORTING_SHARE = 0.05  # of the time, at most, goes on reports


def now() -> float:
    """Seconds since some fixed moment. Not `time.monotonic`, which on Windows may tick only every 15.6 ms."""
    return time.perf_counter()


class Throttle:
    """Lets a report through often enough to watch, and seldom enough to cost little."""

    def __init__(self) -> None:
        self._next_due = now()

    def run_if_due(self, report: Callable[[], bool]) -> None:
        """Call `report` unless it is too soon. It returns False if it had nothing to say, which earns no pause."""
        began = now()
        if began >= self._next_due and report():
            ended = now()
            self._next_due = ended + max(SHORTEST_PAUSE, (ended - began) / REPORTING_SHARE)
