"""A PM list that is a year planner: a column per month or per week, ticked where the PM is due."""

import calendar
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from planner.imports.days import MONTHS, day_columns, months_in, week_number
from planner.imports.intervals import is_ticked
from planner.imports.reading import Line
from planner.imports.sheet import Sheet

_FEWEST_COLUMNS = 6
_WEEKS = 52


@dataclass(frozen=True)
class Ticked:
    """What a row's ticks say: its next window, and how it repeats. `every` is blank if the weeks are uneven."""

    opens: date
    closes: date
    every: str
    months: str = ""


class YearPlanner:
    """`columns` gives the month or the week, from 1, that each heading names. It is empty for any other list."""

    def __init__(self, sheet: Sheet) -> None:
        headings = sheet.table.columns
        months = {heading: named[0] + 1 for heading in headings if len(named := months_in(heading)) == 1}
        weeks = {heading: week for heading in headings if (week := week_number(heading))}
        are_days = all(heading.isdecimal() for heading in weeks) and len(weeks) <= len(day_columns(headings))
        self._by_month = len(months) >= _FEWEST_COLUMNS
        by_week = len(weeks) >= _FEWEST_COLUMNS and not are_days
        self.columns = months if self._by_month else {heading: week for heading, week in weeks.items() if by_week}

    def has_ticks(self, line: Line) -> bool:
        """Whether the row is ticked anywhere."""
        return any(is_ticked(line.cells[heading]) for heading in self.columns)

    def read(self, line: Line, start: date) -> Ticked:
        """The first ticked month or ISO week that is not over at `start`."""
        ticks = sorted(number for heading, number in self.columns.items() if is_ticked(line.cells[heading]))
        windows = (
            self._window(year, number) for year in (start.year - 1, start.year, start.year + 1) for number in ticks
        )
        opens, closes = next(window for window in windows if window[1] >= start)
        steps = {after - before for before, after in pairwise(ticks)}
        if len(ticks) == 1:
            return Ticked(opens, closes, "1 year")
        step = min(steps)
        if not self._by_month:
            return Ticked(opens, closes, f"{step} week{'s' * (step > 1)}" if len(steps) == 1 else "")
        if len(steps) == 1 and step * len(ticks) == len(MONTHS):
            return Ticked(opens, closes, f"{step} month{'s' * (step > 1)}")
        return Ticked(opens, closes, "1 month", " + ".join(MONTHS[month - 1] for month in ticks))

    def _window(self, year: int, number: int) -> tuple[date, date]:
        if self._by_month:
            return date(year, number, 1), date(year, number, calendar.monthrange(year, number)[1])
        week = min(number, _WEEKS)
        return date.fromisocalendar(year, week, 1), date.fromisocalendar(year, week, 7)
