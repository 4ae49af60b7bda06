"""The Gantt chart. Every bar of a job has the job's number as `customdata`, so that a click can select it."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache, partial
from itertools import pairwise
from typing import Any

import numpy as np
import plotly.graph_objects as go

from planner.presentation import theme
from planner.presentation.theme import plain
from planner.schedule.checking import Ledger
from planner.schedule.checking.figures import is_changed
from planner.schedule.model.shifts import Span
from planner.schedule.views import backdrop
from planner.schedule.views.axis import Axis
from planner.schedule.views.jobs import LEARNS, TRAINS, details, minutes_late, pin_state, role, what
from planner.schedule.views.lanes import NOBODY, ORDER, TECHNICIAN, Lane
from planner.schedule.views.workload import add_hours_bars

WORK, LATE, PM, WAIT = "Work", "Late", "PM", "Curing or waiting"
_STYLES: dict[str, dict[str, Any]] = {
    WORK: {"color": theme.BLUE},
    LATE: {"color": theme.ORANGE},
    PM: {"color": theme.PM, "pattern": {"shape": "/", "solidity": 0.1, "size": 6, "fillmode": "overlay"}},
    TRAINS: {"color": theme.GREEN},
    LEARNS: {"color": "#B3E2D5", "line": {"color": theme.GREEN, "width": 1.5}},
    WAIT: {"color": "#B3DDF5"},
}
_MARKS = {  # symbol, colour, and height in the row
    "Pinned": ("diamond", theme.PINK, -0.33),
    "Started": ("triangle-right", theme.GREEN, -0.33),
    "Frozen": ("square", theme.SKY, -0.33),
    "Changed": ("circle", "#8877DD", 0.33),
    "Order is late": ("triangle-up", theme.ORANGE, 0.33),
}
ROW_PIXELS, LEAST_PIXELS, LETTER_PIXELS = 28, 3, 5.8
MOST_LABELS = 200  # measuring text is what makes a browser slow


def gantt(ledger: Ledger, by: str, rows: Sequence[Lane], window: Span, colour_orders: bool = False) -> go.Figure:
    axis = Axis(ledger, window)
    names = [row.name if len(row.name) <= 32 else f"{row.name[:31]}…" for row in rows]
    # Margins are set, not measured: each one that Plotly widens makes it draw the whole chart again.
    left = 20 + round(6.6 * max(map(len, names), default=0))
    figure = theme.figure(
        130 + ROW_PIXELS * max(len(rows), 2),
        barmode="overlay",
        dragmode="zoom",
        hovermode="closest",
        hoverdistance=4,
        modebar={"remove": ["toImage", "zoom", "pan", "zoomIn", "zoomOut", "resetScale"]},
        showlegend=True,
        margin={"l": left, "r": 15, "t": 50, "b": 80, "autoexpand": False},
        legend={"orientation": "h", "yanchor": "top", "y": 0, "x": 0, "xref": "container", "traceorder": "normal"},
        xaxis=axis.layout() | {"side": "top", "automargin": False},
        yaxis={
            "tickvals": list(range(len(rows))),
            "ticktext": list(map(plain, names)),
            "range": [len(rows) - 0.5, -0.5],
            **{"fixedrange": True, "showgrid": False, "zeroline": False, "automargin": False},
        },
    )
    painter = _Painter(ledger, by, axis, window, colour_orders)
    for place, row in enumerate(rows):
        for job in row.jobs:
            painter.paint(place, row, job)
    figure.add_traces([*backdrop.traces(ledger, by, rows, axis, window), *painter.traces()])
    if window[0] < ledger.problem.now < window[1]:
        now, line = axis.at(ledger.problem.now), {"color": theme.GREY, "width": 2, "dash": "dash"}
        figure.add_shape(type="line", x0=now, x1=now, y0=0, y1=1, yref="paper", line=line, name="Now", showlegend=True)
    if by == TECHNICIAN:
        add_hours_bars(figure, ledger, [row.number for row in rows], window)
    # Or Plotly measures every label, which makes the browser lay the chart out again each time.
    return figure.update_xaxes(ticklabeloverflow="allow").update_yaxes(ticklabeloverflow="allow")


class _Painter:
    def __init__(self, ledger: Ledger, by: str, axis: Axis, window: Span, colour_orders: bool) -> None:
        self.ledger, self.by, self.axis, self.window, self.colour_orders = ledger, by, axis, window, colour_orders
        self.hover = cache(partial(_hover, ledger))
        self.bars: dict[str, list[tuple[int, int, int, int, str]]] = defaultdict(list)  # row, start, end, job, label
        self.slivers: list[tuple[int, float, int, str]] = []  # row, middle, job, colour
        self.marks: dict[str, list[tuple[int, int]]] = defaultdict(list)
        self.pauses: list[tuple[int, int, int]] = []

    def paint(self, place: int, row: Lane, job: int) -> None:
        problem, work = self.ledger.problem, self.ledger.work[job]
        style, start = self._style(row, job), work.placement.start
        shown = [(a, b) for a, b in work.segments if a < self.window[1] and self.window[0] < b]
        longest = max(shown, key=lambda span: span[1] - span[0], default=(start, start))
        for span in shown:
            self.bars[style].append((place, *span, job, self._label(job, *span) if span == longest else ""))
        if self.axis.pixels(*longest) < LEAST_PIXELS and (shown or not work.segments):
            self.slivers.append((place, sum(longest) / 2, job, self._colour(style, job)))
        self.pauses += [(place, before[1], after[0]) for before, after in pairwise(work.segments)]
        if state := pin_state(problem, job):
            self.marks[state].append((place, start))
        if is_changed(problem.jobs[job], work.placement):
            self.marks["Changed"].append((place, start))
        if (style != LATE or self.colour_orders) and minutes_late(self.ledger, problem.jobs[job].order):
            self.marks["Order is late"].append((place, work.placement.end))

    def _style(self, row: Lane, number: int) -> str:
        job, placement = self.ledger.problem.jobs[number], self.ledger.work[number].placement
        if placement.trainees:
            own = role(self.ledger, number, row.number) if self.by == TECHNICIAN and row.number != NOBODY else TRAINS
            if own:
                return own
        if self.ledger.problem.orders[job.order].is_pm:
            return PM
        if not (placement.technicians or placement.machines):
            return WAIT
        return LATE if minutes_late(self.ledger, job.order) and not self.colour_orders else WORK

    def _colour(self, style: str, job: int) -> str:
        by_order = self.colour_orders and style == WORK
        return theme.colour(self.ledger.problem.jobs[job].order) if by_order else str(_STYLES[style]["color"])

    def _label(self, number: int, start: int, end: int) -> str:
        """The most that fits: name and description, the name, or the number at its end."""
        job = self.ledger.problem.jobs[number]
        order = self.ledger.problem.orders[job.order]
        name = job.task if self.by == ORDER else order.name
        room = self.axis.pixels(max(start, self.window[0]), min(end, self.window[1])) / LETTER_PIXELS
        digits = (order.pm or name).rpartition("-")[2]
        options = (f"{name} {job.description}".strip(), name, digits if len(digits) > 2 else name)
        return next((plain(text) for text in options if len(text) <= room), "")

    def traces(self) -> list[go.Bar | go.Scatter]:
        at = self.axis.at
        labelled = sum(bool(bar[4]) for bars in self.bars.values() for bar in bars) <= MOST_LABELS
        found: list[go.Bar | go.Scatter] = [self._bars(style, labelled) for style in _STYLES if self.bars[style]]
        if self.pauses:
            xs = [x for _, start, end in self.pauses for x in (at(start), at(end), None)]
            ys = [y for place, _, _ in self.pauses for y in (place, place, None)]
            line = {"color": theme.GREY, "width": 2, "dash": "2px,2px"}
            found.append(go.Scatter(name="Pause", x=xs, y=ys, mode="lines", line=line, hoverinfo="skip"))
        # Marks of a fixed width in pixels keep the shortest jobs in sight, and are covered by the true bar on zooming.
        for colour in dict.fromkeys(sliver[3] for sliver in self.slivers):
            own = [sliver for sliver in self.slivers if sliver[3] == colour]
            marker = {"symbol": "line-ns", "size": 14, "line": {"width": LEAST_PIXELS, "color": colour}}
            dots = {"x": [at(middle) for _, middle, _, _ in own], "y": [place for place, *_ in own], "marker": marker}
            clickable = self._clickable([job for _, _, job, _ in own])
            found.append(go.Scatter(name="Short jobs", mode="markers", showlegend=False, **dots, **clickable))
        for name, marks in self.marks.items():
            symbol, colour, lift = _MARKS[name]
            marker = {"symbol": symbol, "size": 9, "color": colour, "line": {"width": 1, "color": "white"}}
            dots = {"x": [at(minute) for _, minute in marks], "y": [place + lift for place, _ in marks]}
            found.append(go.Scatter(name=name, mode="markers", marker=marker, hoverinfo="skip", **dots))
        return found

    def _bars(self, style: str, labelled: bool) -> go.Bar:
        places, starts, ends, jobs, labels = zip(*self.bars[style], strict=True)
        marker = {"line": {"width": 0.7, "color": "rgba(255, 255, 255, 0.75)"}} | _STYLES[style]
        if self.colour_orders and style == WORK:
            count = len(theme.SERIES)
            scale = [(number / (count - 1), colour) for number, colour in enumerate(theme.SERIES)]
            numbers = np.array([self.ledger.problem.jobs[job].order % count for job in jobs])
            marker |= {"color": numbers, "colorscale": scale, "cmin": 0, "cmax": count - 1}
        ink = "white" if style in (WORK, PM, TRAINS) else "#1B2530"
        text = {"text": labels, "textposition": "inside", "insidetextanchor": "middle", "textangle": 0}
        return go.Bar(
            name=style,
            orientation="h",
            y=np.array(places),
            base=np.array(list(map(self.axis.at, starts))),
            x=np.array(list(map(self.axis.length, starts, ends))),
            width=0.68,
            marker=marker,
            textfont={"size": 11, "color": None if "cmax" in marker else ink},
            showlegend=not (self.colour_orders and style == WORK),
            **(text if labelled else {}),
            **self._clickable(jobs),
        )

    def _clickable(self, jobs: Sequence[int]) -> dict[str, Any]:
        return {
            "customdata": list(jobs),
            "hovertext": list(map(self.hover, jobs)),
            "hoverinfo": "text",
            "unselected": {"marker": {"opacity": 1}},
        }


def _hover(ledger: Ledger, job: int) -> str:
    lines = filter(None, (what(ledger.problem, job)[:100], *details(ledger, job)))
    return "<br>".join([f"<b>{plain(ledger.problem.label(job))}</b>", *map(plain, lines)])
