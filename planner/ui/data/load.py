"""Hours asked for against hours available, per skill, before any plan is made."""

from collections import Counter
from dataclasses import dataclass

import plotly.graph_objects as go

from planner.presentation import theme
from planner.schedule.model.problem import Problem, Technician
from planner.schedule.model.shifts import shared
from planner.workbook.skills import AUTONOMOUS

MOST_SKILLS = 25


@dataclass(frozen=True)
class Load:
    """`available` is None if the plan has no end."""

    name: str
    asked: float
    available: float | None
    people: int

    @property
    def is_short(self) -> bool:
        return self.asked > self.available if self.available is not None else self.asked > 0 and not self.people


def loads(problem: Problem) -> tuple[Load, list[Load]]:
    """Of everyone together, and per skill. A person's hours count under each skill that they can work in alone."""
    total, asked = 0, Counter[int]()
    for job in problem.jobs:
        mode = min(job.modes, key=lambda one: one.duration)
        total += mode.duration * (len(job.crew) + (mode.technician is not None))
        for need in job.crew:
            for skill, _ in need.skills:
                asked[skill] += mode.duration // len(need.skills)
    hours = [_hours_there(problem, person) for person in problem.technicians]

    def load(name: str, minutes: int, people: list[int]) -> Load:
        available = None if problem.end is None else sum(hours[person] for person in people)
        return Load(name, minutes / 60, available, len(people))

    def holders(skill: int) -> list[int]:
        return [number for number, person in enumerate(problem.technicians) if person.levels[skill] >= AUTONOMOUS]

    everyone = load("All technicians", total, list(range(len(hours))))
    return everyone, [load(name, asked[skill], holders(skill)) for skill, name in enumerate(problem.skills)]


def _hours_there(problem: Problem, person: Technician) -> float:
    if problem.end is None or problem.end <= problem.now:
        return 0
    on = shared([[(problem.now, problem.end)], *([person.shift.spans(problem.end)] if person.shift else [])])
    return (sum(b - a for a, b in on) - sum(b - a for a, b in shared([on, list(person.away)]))) / 60


def load_chart(skills: list[Load]) -> go.Figure:
    """The busiest skills first."""
    rows = sorted(skills, key=lambda one: (not one.is_short, -one.asked / (one.available or 1)))[:MOST_SKILLS]
    axis = theme.rows_axis(one.name for one in rows)
    figure = theme.figure(95 + 34 * len(rows), barmode="overlay", xaxis={"title": "Hours"}, yaxis=axis, showlegend=True)

    def bars(name: str, own: list[Load], hours: list[float], **style: object) -> None:
        if own:
            names = [theme.plain(one.name) for one in own]
            figure.add_bar(name=name, orientation="h", y=names, x=hours, hovertemplate="%{y}: %{x:,.0f} h", **style)

    known = [one for one in rows if one.available is not None]
    bars(
        "Available", known, [one.available or 0 for one in known], marker_color=theme.faded(theme.GREY, 0.35), width=0.8
    )
    for name, is_short, colour in (("Asked for", False, theme.BLUE), ("Asked for, too much", True, theme.RED)):
        own = [one for one in rows if one.is_short == is_short]
        labels = [
            f"{one.asked:,.0f} h" + (f", {one.asked / one.available:.0%}" if one.available else "") for one in own
        ]
        hours = [one.asked for one in own]
        bars(name, own, hours, marker_color=colour, width=0.46, text=labels, textposition="outside", cliponaxis=False)
    return figure.update_layout(margin_r=80).update_traces(constraintext="none", textfont_size=12)
