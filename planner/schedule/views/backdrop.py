"""What lies behind a Gantt chart's jobs: time off shift, absences, PM windows and due dates."""

from collections.abc import Iterator, Sequence
from typing import Any

import plotly.graph_objects as go

from planner.presentation import theme
from planner.presentation.theme import plain
from planner.schedule.checking import Ledger
from planner.schedule.checking.worktime import without
from planner.schedule.model.shifts import Span, merged
from planner.schedule.views.axis import Axis
from planner.schedule.views.lanes import MACHINE, NOBODY, ORDER, TECHNICIAN, Lane
from planner.schedule.views.timeline import span_text

FIXED, FLOATING, WISH = "Absent", "Floating time off", "Wish granted"
_ABSENCES = {FIXED: (theme.GREY, "x"), FLOATING: ("#8877DD", "\\"), WISH: (theme.PINK, ".")}


def traces(ledger: Ledger, by: str, rows: Sequence[Lane], axis: Axis, window: Span) -> Iterator[go.Bar | go.Scatter]:
    if off := [(place, span) for place, row in enumerate(rows) for span in _off_shift(ledger, by, row, window)]:
        yield _boxes("Off shift", off, axis, 0.5, fill="toself", fillcolor=theme.SHADE, line={"width": 0})
    if by == TECHNICIAN:
        yield from _absences(ledger, rows, axis, window)
        return
    problem = ledger.problem
    orders = [(place, problem.orders[problem.jobs[job].order]) for place, row in enumerate(rows) for job in row.jobs]
    if spans := [(place, (one.release, one.deadline)) for place, one in orders if one.is_pm and one.deadline]:
        line = {"width": 1, "color": theme.faded(theme.PM, 0.7), "dash": "dot"}
        yield _boxes("PM window", spans, axis, 0.42, fill="toself", fillcolor=theme.faded(theme.PM, 0.08), line=line)
    if by == ORDER and (dues := {place: one.due for place, one in orders if one.due is not None}):
        marker = {"symbol": "triangle-left", "size": 10, "color": theme.GREY}
        xs = list(map(axis.at, dues.values()))
        yield go.Scatter(
            name="Due", x=xs, y=list(dues), mode="markers", marker=marker, hoverinfo="skip", legendrank=1100
        )


def absences(ledger: Ledger, person: int) -> list[tuple[str, str, Span]]:
    """Kind, name and time of each."""
    found = [(FIXED, "", span) for span in ledger.problem.technicians[person].away]
    for leave, span in zip(ledger.problem.leaves, ledger.plan.leaves, strict=True):
        if span and leave.technician == person:
            is_wish = leave.wish is not None
            found.append(
                (WISH, f"{leave.name}, choice {leave.rank}", span) if is_wish else (FLOATING, leave.name, span)
            )
    return found


def _off_shift(ledger: Ledger, by: str, row: Lane, window: Span) -> list[Span]:
    """A row with no shift of its own is shaded where nobody works."""
    problem, own = ledger.problem, None
    if by != ORDER and row.number != NOBODY:
        own = (problem.machines if by == MACHINE else problem.technicians)[row.number].shift
    shifts = {own} if own or (by == TECHNICIAN and row.number != NOBODY) else {one.shift for one in problem.technicians}
    if not shifts or None in shifts:
        return []
    return without([window], merged(span for shift in shifts if shift for span in shift.spans(window[1])))


def _boxes(name: str, boxes: Sequence[tuple[int, Span]], axis: Axis, half: float, **look: Any) -> go.Scatter:
    """One path for all of them, which a browser draws far faster than as many bars."""
    xs: list[float | None] = []
    ys: list[float | None] = []
    for place, span in boxes:
        start, end = map(axis.at, span)
        xs += [start, end, end, start, start, None]
        ys += [place - half, place - half, place + half, place + half, place - half, None]
    return go.Scatter(name=name, x=xs, y=ys, mode="lines", hoverinfo="skip", legendrank=1100, **look)


def _absences(ledger: Ledger, rows: Sequence[Lane], axis: Axis, window: Span) -> Iterator[go.Bar]:
    people = [(place, row.number) for place, row in enumerate(rows) if row.number != NOBODY]
    away = [(place, *one) for place, person in people for one in absences(ledger, person)]
    for kind, (colour, shape) in _ABSENCES.items():
        own = [
            (place, name, a, b) for place, its, name, (a, b) in away if its == kind and a < window[1] and window[0] < b
        ]
        if own:
            pattern = {
                "shape": shape,
                "fgcolor": colour,
                "bgcolor": theme.faded(colour, 0.2),
                "size": 7,
                "solidity": 0.2,
            }
            yield go.Bar(
                name=kind,
                orientation="h",
                y=[place for place, *_ in own],
                base=[axis.at(start) for _, _, start, _ in own],
                x=[axis.length(start, end) for _, _, start, end in own],
                width=0.68,
                marker={"color": colour, "pattern": pattern, "line": {"width": 1, "color": colour}},
                hovertext=[f"<b>{plain(name) or kind}</b><br>{span_text(axis.clock, a, b)}" for _, name, a, b in own],
                hoverinfo="text",
                unselected={"marker": {"opacity": 1}},
                legendrank=1050,
            )
