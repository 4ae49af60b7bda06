"""Hours asked for against hours available, per skill, before any plan is made."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import plotly.graph_objects as go

from planner.presentation import theme
from planner.schedule.model.problem import Problem, Technician
from planner.schedule.model.spans import Span, merged, minus, shared
from planner.workbook.skills import AUTONOMOUS

MOST_SKILLS = 25


@dataclass(frozen=True)
class Load:
    """Hours. `available` is None if the plan has no end. `extra` can at most be booked on top, whatever they cost."""

    name: str
    asked: float
    available: float | None
    extra: float
    people: int

    @property
    def is_short(self) -> bool:
        """Whether the regular hours are too few."""
        if self.available is None:
            return self.asked > 0 and not self.people
        return self.asked > self.available

    @property
    def is_beyond_reach(self) -> bool:
        """Whether they are too few even with every extra hour."""
        return self.is_short and self.asked > (self.available or 0) + self.extra


def loads(problem: Problem) -> tuple[Load, list[Load]]:
    """Of everyone together, and per skill. A person's hours count under each skill that they can work in alone."""
    total, asked = 0, Counter[int]()
    for job in problem.jobs:
        mode = min(job.modes, key=lambda mode: mode.duration)
        total += mode.duration * (len(job.crew) + (mode.technician is not None))
        for need in job.crew:
            for skill, _ in need.skills:
                asked[skill] += mode.duration // len(need.skills)

    def load(name: str, minutes: int, skill: int | None) -> Load:
        people = [person for person in problem.technicians if skill is None or person.levels[skill] >= AUTONOMOUS]
        if problem.end is None:
            return Load(name, minutes / 60, None, 0, len(people))
        regular = extra = 0
        for person in people:
            period = [(problem.now, problem.end)]
            if skill is not None and skill in person.certificates:
                period = shared([period, merged(person.certificates[skill])])
            present = minus(person.availability.on_shift(problem.end), person.availability.away)
            regular += _minutes(shared([period, present]))
            extra += _extra_minutes(problem, person, period, problem.end)
        return Load(name, minutes / 60, regular / 60, extra / 60, len(people))

    everyone = load("All technicians", total, None)
    return everyone, [load(name, asked[skill], skill) for skill, name in enumerate(problem.skills)]


def _minutes(spans: Sequence[Span]) -> int:
    return sum(end - start for start, end in spans)


def _extra_minutes(problem: Problem, person: Technician, period: Sequence[Span], end: int) -> int:
    """What may still be booked within the period, up to the weekly limit."""
    offered, fixed = Counter[int](), Counter[int]()
    for stretch in person.availability.optional(end):
        offered[problem.week_of(stretch.start)] += _minutes(shared([period, [(stretch.start, stretch.end)]]))
    if person.max_extra_minutes is None:
        return offered.total()
    for stretch in person.availability.fixed_bookings:
        fixed[problem.week_of(stretch.start)] += stretch.end - stretch.start
    return sum(min(minutes, max(0, person.max_extra_minutes - fixed[week])) for week, minutes in offered.items())


def load_chart(skills: list[Load]) -> go.Figure:
    """The busiest skills first."""
    rows = sorted(skills, key=lambda load: (not load.is_short, -load.asked / (load.available or 1)))[:MOST_SKILLS]
    axis = theme.rows_axis(load.name for load in rows)
    figure = theme.figure(95 + 34 * len(rows), barmode="overlay", xaxis={"title": "Hours"}, yaxis=axis, showlegend=True)

    def bars(name: str, own: list[Load], hours: list[float], **style: object) -> None:
        if any(hours):
            names = [theme.plain(load.name) for load in own]
            details = [f"{name}: {amount:,.0f} h" for amount in hours]
            figure.add_bar(name=name, orientation="h", y=names, x=hours, hovertext=details, hoverinfo="text", **style)

    regular = [load.available or 0 for load in rows]
    bars("Regular hours", rows, regular, marker_color=theme.faded(theme.GREY, 0.35), width=0.8)
    extra = [load.extra for load in rows]
    bars("Extra hours on offer", rows, extra, base=regular, marker_color=theme.faded(theme.ORANGE, 0.3), width=0.8)
    for name, is_short, colour in (("Asked for", False, theme.BLUE), ("Asked for, too much", True, theme.RED)):
        own = [load for load in rows if load.is_short == is_short]
        look = {"marker_color": colour, "width": 0.46, "textposition": "outside", "cliponaxis": False}
        bars(name, own, [load.asked for load in own], text=list(map(_asked_text, own)), **look)
    return figure.update_layout(margin_r=80).update_traces(constraintext="none", textfont_size=12)


def _asked_text(load: Load) -> str:
    return f"{load.asked:,.0f} h, {load.asked / load.available:.0%}" if load.available else f"{load.asked:,.0f} h"
