"""When a repeating PM falls due."""

from bisect import bisect_right
from dataclasses import dataclass, replace
from datetime import time, timedelta

from dateutil.relativedelta import relativedelta

from planner.workbook.times import DAY, Clock

OVERDUE = "#overdue"
EARLY_SHARE = 0.1  # of the interval: done this much before a window opens, a PM counts as done for that window
_LAST_YEAR = 9000


@dataclass(frozen=True)
class Occurrence:
    suffix: str
    opens: int
    closes: int | None


@dataclass(frozen=True)
class Series:
    """Occurrence k is the window moved by k - 1 + `skipped` intervals, in one step."""

    clock: Clock
    every: relativedelta
    opens: int
    closes: int
    skipped: int = 0
    length: timedelta | None = None  # set where the window is counted back from its close

    def is_midnight(self, minute: int) -> bool:
        return self.clock.start is not None and self.clock.wall(minute).time() == time()

    def window(self, number: int) -> tuple[int, int]:
        closes = self._moved(self.closes, number, closing=self.closes > self.opens or self.length is not None)
        if self.length is None:
            return self._moved(self.opens, number, closing=False), closes
        if self.clock.start is None:
            return closes - self.length // timedelta(minutes=1), closes
        return self.clock.minute(self.clock.wall(closes) - self.length), closes

    def _moved(self, minute: int, number: int, closing: bool) -> int:
        steps = number - 1 + self.skipped
        if self.clock.start is None:
            return minute + steps * self.every.days * DAY
        # Midnight closes the day before it, and that day is what repeats: 31 January, then 28 February.
        day = timedelta(days=closing and self.is_midnight(minute))
        years = steps * (self.every.years + self.every.months / 12 + self.every.days / 365)
        if self.clock.wall(minute).year + years > _LAST_YEAR:
            return _LAST_YEAR * 366 * DAY
        return self.clock.minute(self.clock.wall(minute) - day + self.every * steps + day)

    def first_closing_after(self, minute: int) -> int:
        most = max(0, minute - self.closes) // DAY + 3  # no interval is shorter than a day
        return 1 + bisect_right(range(1, most), minute, key=lambda number: self.window(number)[1])

    def first_not_done(self, last_done: int) -> int:
        number = self.first_closing_after(last_done)
        opens = self.window(number)[0]
        early = EARLY_SHARE * (self.window(number + 1)[0] - opens)
        was_the_previous = number > 1 and last_done <= self.window(number - 1)[1]
        return number + (last_done >= opens or (last_done >= opens - early and not was_the_previous))

    def after_completion(self, last_done: int, rest_of_day: int) -> "Series":
        """The same length of window, closing one interval after the PM was last done."""
        if self.clock.start is None:
            return replace(self, closes=last_done, skipped=1, length=timedelta(minutes=self.closes - self.opens))
        closes = self.clock.minute(self.clock.wall(last_done) + timedelta(minutes=rest_of_day))
        return replace(
            self, closes=closes, skipped=1, length=self.clock.wall(self.closes) - self.clock.wall(self.opens)
        )

    def due(self, end: int, first_not_done: int | None, room: int) -> list[Occurrence] | None:
        """What closes inside the horizon, after one job for all that was missed. None if that is more than `room`."""
        first = self.first_closing_after(0)
        numbers = range(max(first, first_not_done or 0), self.first_closing_after(end))
        if len(numbers) >= room:
            return None
        missed = [Occurrence(OVERDUE, 0, None)] if first_not_done is not None and first_not_done < first else []
        return missed + [Occurrence(f"#{number}", *self.window(number)) for number in numbers]
