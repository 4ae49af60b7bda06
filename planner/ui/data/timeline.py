"""A timeline of the PM windows that fall in the plan, and the axis and bars that timelines share."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from planner.presentation import theme
from planner.schedule.model.problem import Order, Problem
from planner.schedule.model.spans import Span
from planner.workbook.times import DAY, Clock

MOST_ROWS = 40
MOST_WINDOWS = 1500
_MOST_DAYS_NAMED = 14  # up to here, each day is named above its middle
_DAY_MILLISECONDS = 86_400_000
_TICKS = [
    {"dtickrange": [0, _DAY_MILLISECONDS - 1], "value": "%a %H:%M"},
    {"dtickrange": [_DAY_MILLISECONDS, None], "value": "%a %-d %b"},
]


def _position(clock: Clock, minute: int) -> str | float:
    return clock.wall(minute).isoformat() if clock.start else minute / 60


def time_axis(clock: Clock, shown: Span | None = None) -> dict[str, Any]:
    """Dates along the top or, in a plan without them, hours."""
    axis: dict[str, Any] = {"type": "date", "tickformatstops": _TICKS} if clock.start else {"title": "Hours"}
    if shown:
        axis["range"] = [_position(clock, minute) for minute in shown]
        if clock.start and DAY < shown[1] - shown[0] <= _MOST_DAYS_NAMED * DAY:
            axis |= {"dtick": _DAY_MILLISECONDS, "ticklabelmode": "period", "tickformat": "%a %-d %b"}
    return axis | {"side": "top", "showgrid": True}


def span_bars(clock: Clock, spans: Sequence[Span]) -> dict[str, Any]:
    """The arguments of `add_bar` that lay a bar over each span."""
    if clock.start:
        lengths = [(clock.wall(end) - clock.wall(start)).total_seconds() * 1000 for start, end in spans]
    else:
        lengths = [(end - start) / 60 for start, end in spans]
    starts = [_position(clock, start) for start, _ in spans]
    return {"orientation": "h", "base": starts, "x": lengths, "hoverinfo": "text"}


def pm_timeline(problem: Problem, occurrences: Sequence[Order]) -> go.Figure:
    """A row per PM: each window, and from its opening a bar as long as the work."""
    clock, names = problem.clock, list(dict.fromkeys(order.pm for order in occurrences))[:MOST_ROWS]
    shown = [order for order in occurrences if order.pm in names][:MOST_WINDOWS]
    windows, work, details = [], [], []
    for order in shown:
        job, opens = problem.jobs[order.jobs[0]], max(order.release, 0)
        minutes = min(mode.duration for mode in job.modes)
        closes = order.deadline or problem.end or opens + minutes
        windows.append((opens, closes))
        work.append((opens, opens + minutes))
        machines = theme.plain(" + ".join(need.text for need in job.machines))
        what = f"{minutes / 60:.3g} h on {machines}" if machines else f"{minutes / 60:.3g} h"
        when = "Overdue" if order.overdue or not order.deadline else f"{clock.label(opens)} to {clock.label(closes)}"
        details.append(f"<b>{theme.plain(order.name)}</b> {theme.plain(job.description)}<br>{what}<br>{when}")
    figure = theme.figure(
        110 + 22 * len(names), barmode="overlay", xaxis=time_axis(clock), yaxis=theme.rows_axis(names)
    )
    rows = {"y": [theme.plain(order.pm) for order in shown], "hovertext": details}
    outline = {"color": theme.PM, "width": 1}
    pale, solid = {"color": theme.faded(theme.PM, 0.25), "line": outline}, {"color": theme.PM, "line": outline}
    figure.add_bar(name="Window", marker=pale, **span_bars(clock, windows), **rows)
    figure.add_bar(name="Length of the work", marker=solid, width=0.45, **span_bars(clock, work), **rows)
    return figure.update_layout(legend={"y": 0, "yanchor": "top"}, margin={"t": 30, "b": 30})
