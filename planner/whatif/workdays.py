"""When a crew can work, for many replays at once."""

from collections.abc import Callable, Sequence

import numpy as np

from planner.schedule.model.spans import ENDLESS, Span, working_days
from planner.workbook.times import DAY


class Workdays:
    """Working days, cut to 24 hours at most. After `until` comes one endless day, so that all work ends."""

    def __init__(self, spans: Sequence[Span], until: int, max_break: int) -> None:
        runs = [*working_days(list(spans), max_break), [(until + 1, ENDLESS)]]
        self._starts, ends = np.array([span for run in runs for span in run]).T
        self._worked = np.cumsum(ends - self._starts)  # by each span's end
        self._before = self._worked - (ends - self._starts)
        days = [
            (start, min(start + DAY, run[-1][1]), run[-1][1])
            for run in runs[:-1]
            for start in range(run[0][0], run[-1][1], DAY)
        ]
        self.opens, self.closes, self._run_ends = np.array([*days, (until + 1, ENDLESS, ENDLESS)]).T
        self._by_close, self._by_run_end = self._worked_by(self.closes), self._worked_by(self._run_ends)

    def _worked_by(self, minutes: np.ndarray) -> np.ndarray:
        at = np.maximum(0, np.searchsorted(self._starts, minutes, "right") - 1)
        return np.clip(self._before[at] + minutes - self._starts[at], self._before[at], self._worked[at])

    def _minute_at(self, worked: np.ndarray) -> np.ndarray:
        at = np.searchsorted(self._worked, worked)
        return self._starts[at] + worked - self._before[at]

    def work(
        self,
        ready: np.ndarray,
        minutes: np.ndarray,
        is_away: Callable[[np.ndarray, np.ndarray], np.ndarray],
        in_one_piece: int,
        stay: int,
        planned_end: int,
    ) -> tuple[np.ndarray, np.ndarray]:
        """When each entry's work starts and ends. `is_away` takes entries and minutes, and says if one is missing.

        It waits for a day with `in_one_piece` minutes left. The crew stays on for up to `stay` minutes to finish, but
        not on a day after which it was planned to go on.
        """
        starts, ends, open_, left = np.zeros_like(ready), np.zeros_like(ready), np.arange(len(ready)), minutes
        worked = self._worked_by(ready)
        while len(open_):
            day, now = np.searchsorted(self._by_close, worked, "right"), self._minute_at(worked + 1) - 1
            room, close, is_new = self._by_close[day] - worked, self.closes[day], left == minutes[open_]
            starts[open_[is_new]] = now[is_new]
            waits = is_new & (self._by_run_end[day] - worked < in_one_piece)
            room = np.where((waits | is_away(open_, now)) & (close < ENDLESS), 0, room)
            fits = left <= room
            stays = ~fits & (room > 0) & (left - room <= stay) & (close == self._run_ends[day]) & (close >= planned_end)
            ends[open_[fits]] = self._minute_at((worked + left)[fits])
            ends[open_[stays]] = (close + left - room)[stays]
            going = ~(fits | stays)
            open_, left, worked = open_[going], (left - room)[going], self._by_close[day][going]
        return starts, ends
