"""A shift's rows, unrolled into the minutes in which it works."""

import math
from bisect import bisect_left
from collections.abc import Container, Iterable
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from planner.workbook.times import DAY, Clock

Span = tuple[int, int]  # half open
ENDLESS = 2**40
_LONGEST_PATTERN = 800  # days


@dataclass(frozen=True)
class Stretch:
    """Works on the `days` of a cycle, counted from 0 at `first_day`. `end` may pass midnight."""

    days: frozenset[int]
    cycle: int
    first_day: date
    start: int
    end: int


@dataclass(frozen=True, eq=False)
class Shift:
    """`reserve` is the share cut from the end of each working day."""

    name: str
    stretches: tuple[Stretch, ...]
    clock: Clock
    max_break: int
    holidays: Container[date] = frozenset()
    reserve: float = 0.0
    _unrolled: dict[int, list[Span]] = field(default_factory=dict, repr=False)

    def spans(self, until: int) -> list[Span]:
        """In order, from minute 0: all that begin before `until`."""
        days = 2 ** math.ceil(math.log2(max(until, 0) // DAY + 8))
        if days not in self._unrolled:
            self._unrolled[days] = [(max(a, 0), b) for a, b in self._unroll(days, regular=False) if b > 0]
        spans = self._unrolled[days]
        return spans[: bisect_left(spans, (until, 0))]

    def pattern(self, days: int) -> list[Span]:
        """The regular hours: no holidays, no clock changes, and not cut at the start."""
        return self._unroll(days, regular=True)

    def _unroll(self, days: int, regular: bool) -> list[Span]:
        assert self.clock.start is not None
        clock = Clock(self.clock.start) if regular else self.clock
        spans = []
        for offset in range(-2, days):
            day = self.clock.start.date() + timedelta(days=offset)
            today = [one for one in self.stretches if (day - one.first_day).days % one.cycle in one.days]
            if today and (regular or day not in self.holidays):
                midnight = datetime.combine(day, time())
                for one in today:
                    start, end = (clock.minute(midnight + timedelta(minutes=m)) for m in (one.start, one.end))
                    spans.append((start, end))
        return self._less_reserve(merged(spans)) if self.reserve else merged(spans)

    def _less_reserve(self, spans: list[Span]) -> list[Span]:
        kept = []
        for run in working_days(spans, self.max_break):
            # Round-the-clock work has no end of the day, so each 24 hours give their share.
            pieces = [(day, min(day + DAY, b)) for a, b in run for day in range(a, b, DAY)]
            for day in [run] if run[-1][1] - run[0][0] <= DAY else [[piece] for piece in pieces]:
                left = round(sum(b - a for a, b in day) * (1 - self.reserve))
                for a, b in day:
                    kept.append((a, min(b, a + left)))
                    left -= b - a
        return merged(kept)


def merged(spans: Iterable[Span]) -> list[Span]:
    """In order, with those that touch made one."""
    joined: list[Span] = []
    for start, end in sorted(span for span in spans if span[0] < span[1]):
        if joined and start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
        else:
            joined.append((start, end))
    return joined


def shared(calendars: list[list[Span]]) -> list[Span]:
    """The minutes that are in every one of the calendars."""
    steps = sorted(step for spans in calendars for start, end in spans for step in ((start, 1), (end, -1)))
    spans, present = [], 0
    for position, (minute, step) in enumerate(steps):
        present += step
        if present == len(calendars):
            spans.append((minute, steps[position + 1][0]))
    return spans


def working_days(spans: list[Span], max_break: int) -> list[list[Span]]:
    """Runs of stretches joined by short breaks."""
    runs: list[list[Span]] = []
    for span in spans:
        if runs and span[0] - runs[-1][-1][1] <= max_break:
            runs[-1].append(span)
        else:
            runs.append([span])
    return runs


@lru_cache(maxsize=4096)
def longest_working_day(shifts: frozenset[Shift]) -> int:
    """The working minutes of the longest regular day that the shifts have together."""
    if not shifts:
        return ENDLESS
    cycle = math.lcm(*(stretch.cycle for shift in shifts for stretch in shift.stretches))
    spans = shared([shift.pattern(2 * min(cycle, _LONGEST_PATTERN) + 4) for shift in shifts])
    runs = working_days(spans, next(iter(shifts)).max_break)
    if any(run[-1][1] - run[0][0] > cycle * DAY for run in runs):
        return ENDLESS
    return max((sum(end - start for start, end in run) for run in runs), default=0)
