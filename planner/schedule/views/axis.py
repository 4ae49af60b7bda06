"""A chart's time axis. Nights and weekends in which nobody works are squeezed, to leave the room to the work."""

from bisect import bisect_right
from itertools import accumulate

from planner.schedule.checking import Ledger
from planner.schedule.checking.worktime import within, without
from planner.schedule.model.shifts import Span, merged
from planner.schedule.views.timeline import day_name, periods

PLOT_PIXELS = 800  # about what a laptop gives; labels are thinned out for this width
SQUEEZED = 60  # minutes of the axis that a longer closed time keeps
_DAY_PIXELS, _HOUR_PIXELS = 72, 40


class Axis:
    """Positions are hours, less those squeezed out."""

    def __init__(self, ledger: Ledger, window: Span) -> None:
        self.ledger, self.clock, self.window = ledger, ledger.problem.clock, window
        self.closed = _closed(ledger, window)
        self._starts = [start for start, _ in self.closed]
        self._cut = list(accumulate((end - start - SQUEEZED for start, end in self.closed), initial=0))
        self._scale = PLOT_PIXELS / (self.length(*window) or 1)

    def at(self, minute: float) -> float:
        passed = bisect_right(self._starts, minute)
        if passed and minute < (gap := self.closed[passed - 1])[1]:
            return (gap[0] - self._cut[passed - 1] + SQUEEZED * (minute - gap[0]) / (gap[1] - gap[0])) / 60
        return (minute - self._cut[passed]) / 60

    def length(self, start: float, end: float) -> float:
        return self.at(end) - self.at(start)

    def pixels(self, start: float, end: float) -> float:
        return self.length(start, end) * self._scale

    def layout(self) -> dict[str, object]:
        shown = {"type": "linear", "range": list(map(self.at, self.window)), "showgrid": True, "zeroline": False}
        if self.clock.start is None:
            return shown | {"ticksuffix": " h", "tickformat": ",~r"}
        ticks = self._ticks()
        return shown | {"tickvals": list(map(self.at, ticks)), "ticktext": list(ticks.values()), "tickangle": 0}

    def _ticks(self) -> dict[int, str]:
        """Each day's name where its first open time begins, and as many hours between as fit."""
        open_time, ticks = without([self.window], self.closed), dict[int, str]()
        days = [spans for day in periods(self.ledger) if (spans := within(open_time, day.start, day.end))]
        step = next((hours for hours in (1, 2, 4, 6, 8, 12) if hours * self._scale >= 0.9 * _HOUR_PIXELS), None)
        for start in (spans[0][0] for spans in days):
            if not ticks or self.pixels(next(reversed(ticks)), start) >= _DAY_PIXELS:
                hour = f"<br>{self.clock.wall(start):%H:%M}" if step else ""
                ticks[start] = f"<b>{day_name(self.clock, start)}</b>{hour}"
        for start, end in (span for spans in days for span in spans if step):
            first = start + -self.clock.wall(start).minute % 60
            for minute in range(first, end, 60 * (step or 1)):
                if all(abs(self.pixels(other, minute)) >= 0.85 * _HOUR_PIXELS for other in ticks):
                    ticks[minute] = f" <br>{self.clock.wall(minute):%H:%M}"
        return dict(sorted(ticks.items()))


def _closed(ledger: Ledger, window: Span) -> list[Span]:
    """Longer times in which nobody is on shift and no machine is being worked on."""
    shifts = {person.shift for person in ledger.problem.technicians}
    if not shifts or None in shifts:
        return []
    used = [span for shift in shifts if shift for span in shift.spans(window[1])]
    unmanned = (work for work in ledger.work.values() if work.placement.machines and not work.placement.technicians)
    used += [segment for work in unmanned for segment in work.segments]
    closed = [(start, end) for start, end in without([window], merged(used)) if end - start > 2 * SQUEEZED]
    return [] if closed == [window] else closed
