"""The dates and clock times of production's periods and shifts."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import lru_cache

_SATURDAY = 5


@dataclass(frozen=True)
class Timetable:
    """Shifts follow one another from each period's start, by the wall clock. Periods and shifts count from 0."""

    first_shift: datetime
    shift_hours: float
    period_days: int = 1
    skip_weekends: bool = False

    def period_starts(self, count: int) -> tuple[datetime, ...]:
        """When each of the first `count` periods begins."""
        return _period_starts(self, count)

    def shift_span(self, period_start: datetime, shift: int) -> tuple[datetime, datetime]:
        """When a shift of the period that begins at `period_start` begins and ends."""
        length = timedelta(hours=self.shift_hours)
        return period_start + shift * length, period_start + (shift + 1) * length


def fewest_days(shifts: int, shift_hours: float) -> int:
    """The days that a period's shifts need."""
    return math.ceil(shifts * shift_hours / 24)


@lru_cache(maxsize=8)
def _period_starts(timetable: Timetable, count: int) -> tuple[datetime, ...]:
    starts, start = [], timetable.first_shift
    for _ in range(count):
        while timetable.skip_weekends and start.weekday() >= _SATURDAY:
            start += timedelta(days=1)
        starts.append(start)
        start += timedelta(days=timetable.period_days)
    return tuple(starts)
