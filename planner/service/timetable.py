"""The dates and clock times of field service's periods, and of the working hours in them."""

import math
from dataclasses import dataclass
from datetime import datetime, time, timedelta

from dateutil.relativedelta import relativedelta

USUAL_START = time(8)  # of a working day, if the start is a bare date
_SATURDAY, _WORKING_DAYS = 5, 5
# By a period's length: the step from one to the next, and the fewest working days that it can have.
_LENGTHS = {
    "day": (relativedelta(days=1), 1),
    "week": (relativedelta(weeks=1), 5),
    "fortnight": (relativedelta(weeks=2), 10),
    "month": (relativedelta(months=1), 20),
    "quarter": (relativedelta(months=3), 63),
}


@dataclass(frozen=True)
class Timetable:
    """A period's hours are worked from its first day on, Monday to Friday, `day_hours` a day from `start`'s time."""

    start: datetime
    period_length: str
    day_hours: float

    def holds(self, period_hours: float) -> bool:
        """Whether so many working hours fit in every period."""
        return period_hours <= _LENGTHS[self.period_length][1] * self.day_hours

    def period_start(self, period: int) -> datetime:
        """When a period begins. They count from 1."""
        if self.period_length == "day":
            return _working_day(self.start, period - 1)
        return self.start + _LENGTHS[self.period_length][0] * (period - 1)

    def period_name(self, period: int) -> str:
        """Such as "Mar 2027" or "8 Mar 2027"."""
        start = self.period_start(period)
        is_whole_month = self.period_length == "month" and self.start.day == 1
        return f"{start:%b %Y}" if is_whole_month else f"{start.day} {start:%b %Y}"

    def moment(self, period: int, hours: float, is_end: bool = False) -> datetime:
        """The time so many working hours into a period. An end on the stroke of a day's close stays on that day."""
        minutes, day_minutes = round(60 * hours), round(60 * self.day_hours)
        days = max(0, math.ceil(minutes / day_minutes) - 1 if is_end else minutes // day_minutes)
        return _working_day(self.period_start(period), days) + timedelta(minutes=minutes - days * day_minutes)


def _working_day(start: datetime, later: int) -> datetime:
    """The working day that comes so many after the first on or after `start`."""
    weekday = start.weekday()
    monday = start - timedelta(days=weekday)
    weeks, days = divmod(min(weekday, _SATURDAY) + later, _WORKING_DAYS)
    return monday + timedelta(weeks=weeks, days=days)
