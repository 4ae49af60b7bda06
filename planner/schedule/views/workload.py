"""Where each technician's hours go, and the load on each skill against its capacity."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go

from planner.presentation import theme
from planner.presentation.theme import plain, rows_axis
from planner.schedule.checking import Ledger
from planner.schedule.checking.worktime import total, within, without
from planner.schedule.model.shifts import Span, merged
from planner.schedule.views.timeline import Period, extent, few_periods, hours
from planner.workbook.skills import AUTONOMOUS

EVERYONE = "Everyone"
MOST_PERIODS = 35


@dataclass(frozen=True)
class TimeUse:
    """Minutes on shift. `idle` lies between a first job and a last; `free` before and after them."""

    working: int
    idle: int
    free: int
    away: int


@dataclass(frozen=True)
class Load:
    """Hours per period. The capacity is the load, and whatever time the skill's holders still have free."""

    skill: str
    load: np.ndarray
    capacity: np.ndarray


def _busy(ledger: Ledger, person: int) -> list[Span]:
    return [segment for job in ledger.days[person].jobs for segment in ledger.work[job].segments]


def _on_shift(ledger: Ledger, person: int, window: Span) -> list[Span]:
    shift = ledger.problem.technicians[person].shift
    return within(shift.spans(window[1]), *window) if shift else [window]


def time_use(ledger: Ledger, person: int, window: Span) -> TimeUse:
    """Time before `now` without a job was spent on work that is done, so it is not called free."""
    day, busy = ledger.days[person], within(_busy(ledger, person), *window)
    idle = within(day.idle, *window)
    ahead = _on_shift(ledger, person, (max(window[0], min(ledger.problem.now, window[1])), window[1]))
    free = without(ahead, merged([*busy, *idle, *day.away]))
    return TimeUse(total(busy), total(idle), total(free), total(ahead) - total(without(ahead, day.away)))


def hours_rows(ledger: Ledger) -> list[dict[str, object]]:
    rows: list[dict[str, object]] = []
    for number, person in enumerate(ledger.problem.technicians):
        use = time_use(ledger, number, extent(ledger))
        present = use.working + use.idle + use.free
        rows.append(
            {
                "Technician": person.name,
                "Jobs": len(ledger.days[number].jobs),
                "Working (h)": hours(use.working),
                "Idle between jobs (h)": hours(use.idle),
                "Free (h)": hours(use.free),
                "Away (h)": hours(use.away),
                "Booked (%)": round(100 * use.working / present) if present else 0,
                "Cost": round(person.hourly_rate * use.working / 60, 2),
            }
        )
    return rows


def add_hours_bars(figure: go.Figure, ledger: Ledger, people: Sequence[int], window: Span) -> None:
    """Beside a Gantt chart's rows, each person's hours in the window."""
    uses = {place: time_use(ledger, person, window) for place, person in enumerate(people) if person >= 0}
    if not uses:
        return
    parts = np.array([[use.working, use.idle, use.free, use.away] for use in uses.values()]) / 60
    words = "Working {:.1f} h<br>Idle between jobs {:.1f} h<br>Free {:.1f} h<br>Away {:.1f} h"
    colours = (theme.BLUE, theme.SKY, theme.faded(theme.GREY, 0.3), theme.GREY)
    for column, (name, colour) in enumerate(zip(("Working", "Idle", "Free", "Away"), colours, strict=True)):
        figure.add_bar(
            name=name,
            xaxis="x2",
            orientation="h",
            y=list(uses),
            x=parts[:, column].tolist(),
            base=parts[:, :column].sum(axis=1).tolist(),
            width=0.45,
            marker_color=colour,
            hovertext=[words.format(*row) for row in parts],
            hoverinfo="text",
            unselected={"marker": {"opacity": 1}},
            showlegend=False,
        )
    key = " ".join(
        f'<span style="color:{one}">■</span>{name}' for one, name in zip(colours, ("work", "idle"), strict=False)
    )
    side = {"domain": [0.905, 1], "side": "top", "fixedrange": True, "showgrid": False, "nticks": 3, "ticksuffix": " h"}
    figure.update_layout(xaxis_domain=[0, 0.875], xaxis2=side | {"anchor": "y", "tickangle": 0, "automargin": False})
    figure.add_annotation(
        text=key, xanchor="left", x=0.875, y=1, xref="paper", yref="paper", yanchor="bottom", yshift=18, showarrow=False
    )


def _per_period(spans: Sequence[Span], edges: Sequence[int]) -> np.ndarray:
    """The hours of the spans between each two edges."""
    starts, ends = np.array(spans, dtype=float).reshape(-1, 2).T
    return np.diff([np.clip(edge - starts, 0, ends - starts).sum() for edge in edges]) / 60


def loads(ledger: Ledger) -> tuple[list[Period], list[Load]]:
    """Per skill that the work asks for, and for everyone together. Someone with two skills is free in both."""
    problem, periods = ledger.problem, few_periods(ledger, MOST_PERIODS)
    edges = [0, *(period.end for period in periods)]
    people, nothing = range(len(problem.technicians)), np.zeros(len(periods))
    busy = [_busy(ledger, person) for person in people]
    ahead = [_on_shift(ledger, person, (min(problem.now, edges[-1]), edges[-1])) for person in people]
    free = [_per_period(without(ahead[one], merged(busy[one] + ledger.days[one].away)), edges) for one in people]
    worked: dict[int, list[Span]] = {skill: [] for job in problem.jobs for need in job.crew for skill, _ in need.skills}
    for work in ledger.work.values():
        for _, skill in work.skills:
            worked[skill] += work.segments
    found = []
    for skill in sorted(worked):
        load = _per_period(worked[skill], edges)
        spare = (free[one] for one in people if problem.technicians[one].levels[skill] >= AUTONOMOUS)
        found.append(Load(problem.skills[skill], load, sum(spare, load)))
    load = sum((_per_period(spans, edges) for spans in busy), nothing)
    return periods, [*found, Load(EVERYONE, load, sum(free, load))]


def load_rows(ledger: Ledger) -> list[dict[str, object]]:
    periods, found = loads(ledger)
    return [
        {"Skill": one.skill, "When": period.name, "Load (h)": round(load, 2), "Capacity (h)": round(capacity, 2)}
        for one in found
        for period, load, capacity in zip(periods, one.load.tolist(), one.capacity.tolist(), strict=True)
        if capacity
    ]


def load_chart(ledger: Ledger) -> go.Figure:
    periods, found = loads(ledger)
    load, capacity = np.array([one.load for one in found]), np.array([one.capacity for one in found])
    shown = np.asarray(capacity.any(axis=0) | ~capacity.any())
    load, capacity = load[:, shown], capacity[:, shown]
    shares = np.divide(load, capacity, out=np.full(load.shape, np.nan), where=capacity > 0)
    texts = [
        [f"{a:,.0f} of {b:,.0f} h" if b else "" for a, b in zip(*row, strict=True)]
        for row in zip(load, capacity, strict=True)
    ]
    across = {"type": "category", "side": "top", "showgrid": False, "automargin": True, "fixedrange": True}
    down = rows_axis(one.skill for one in found) | {"showgrid": False, "fixedrange": True}
    figure = theme.figure(90 + 34 * len(found), xaxis=across, yaxis=down)
    figure.add_heatmap(
        x=[period.name for period, keep in zip(periods, shown, strict=True) if keep],
        y=[plain(one.skill) for one in found],
        z=shares,
        text=texts,
        texttemplate="%{text}" if shown.sum() <= 10 else None,
        textfont={"color": "#1B2530", "size": 12},
        hovertemplate="%{y}, %{x}<br>%{text}, %{z:.0%}<extra></extra>",
        hoverongaps=False,
        colorscale=[(0, "#EAF3FA"), (0.9, theme.SKY), (0.9, "#F3C96B"), (1, theme.ORANGE)],
        colorbar={"tickformat": ".0%", "thickness": 12, "tickvals": [0, 0.5, 0.9]},
        **{"zmin": 0, "zmax": 1, "xgap": 3, "ygap": 3},
    )
    return figure
