"""A timeline of the PM windows that fall in the plan."""

from collections.abc import Sequence

import plotly.graph_objects as go

from planner.presentation import theme
from planner.schedule.model.problem import Order, Problem

MOST_ROWS = 40
MOST_WINDOWS = 1500
_TICKS = [
    {"dtickrange": [0, 86_399_999], "value": "%a %H:%M"},
    {"dtickrange": [86_400_000, None], "value": "%a %-d %b"},
]


def pm_timeline(problem: Problem, windows: Sequence[Order]) -> go.Figure:
    """A row per PM: each window, and from its opening a bar as long as the work."""
    clock, names = problem.clock, list(dict.fromkeys(order.pm for order in windows))[:MOST_ROWS]
    shown = [order for order in windows if order.pm in names][:MOST_WINDOWS]
    opens = [max(order.release, 0) for order in shown]
    closes = [order.deadline if order.deadline is not None else problem.end for order in shown]
    work = [min(mode.duration for mode in problem.jobs[order.jobs[0]].modes) for order in shown]
    across = {"type": "date", "tickformatstops": _TICKS} if clock.start else {"title": "Hours"}
    axis = across | {"side": "top", "showgrid": True}
    figure = theme.figure(110 + 22 * len(names), barmode="overlay", xaxis=axis, yaxis=theme.rows_axis(names))
    details = [
        f"<b>{theme.plain(order.name)}</b><br>{minutes / 60:.3g} h on "
        + theme.plain(" + ".join(need.text for need in problem.jobs[order.jobs[0]].machines))
        + (f"<br>{clock.label(start)} to {clock.label(end)}" if order.deadline is not None and end else "<br>Overdue")
        for order, start, end, minutes in zip(shown, opens, closes, work, strict=True)
    ]

    def bars(name: str, ends: list[int], **style: object) -> None:
        spans = list(zip(opens, ends, strict=True))
        figure.add_bar(
            name=name,
            orientation="h",
            y=[theme.plain(order.pm) for order in shown],
            base=[clock.wall(start).isoformat() if clock.start else start / 60 for start in opens],
            x=[
                (clock.wall(b) - clock.wall(a)).total_seconds() * 1000 if clock.start else (b - a) / 60
                for a, b in spans
            ],
            hovertext=details,
            hoverinfo="text",
            **style,
        )

    work_ends = [start + minutes for start, minutes in zip(opens, work, strict=True)]
    window_ends = [done if end is None else end for end, done in zip(closes, work_ends, strict=True)]
    bars("Window", window_ends, marker={"color": theme.faded(theme.PM, 0.25), "line": {"color": theme.PM, "width": 1}})
    bars(
        "Length of the work", work_ends, marker={"color": theme.PM, "line": {"color": theme.PM, "width": 1}}, width=0.45
    )
    return figure.update_layout(legend={"y": 0, "yanchor": "top"}, margin={"t": 30, "b": 30})
