"""Plotly charts of sweeps, tornadoes and risk."""

from collections import Counter
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from planner.pareto.goals import Goal
from planner.presentation import theme
from planner.presentation.charts import goal_axis
from planner.presentation.theme import plain
from planner.whatif.basis import RANKED
from planner.whatif.levers import LEVERS
from planner.whatif.risk import HALF, NINE_IN_TEN, Risk, percentile
from planner.whatif.scenario import subject
from planner.whatif.study import Outcome, Study, Verdict
from planner.whatif.wording import shown_figures, signed, verdict_text
from planner.workbook.times import Clock

_COLOURS = {
    Verdict.BETTER: theme.BLUE,
    Verdict.WORSE: theme.ORANGE,
    Verdict.SAME: theme.GREY,
    Verdict.UNPAID: theme.SKY,
}
_WORKING = theme.faded(theme.GREY, 0.4)
_DOTTED = {"dash": "dot", "color": theme.GREY, "width": 1}


def measures(study: Study) -> list[Goal]:
    """What a chart can show, beginning with the first goal, or with the work left out if that decides more often."""
    lead = study.results.basis.lead
    deciding = Counter(_other_work(outcome) or lead for outcome in study.outcomes if outcome.best)
    return sorted(shown_figures(study), key=lambda goal: (-deciding[goal], goal != lead))


def _other_work(outcome: Outcome) -> Goal | None:
    """The first thing that ranks before the goals in which its best plan differs from today's."""
    if outcome.best is None or outcome.today is None:
        return None
    ranks = zip(RANKED, outcome.today.rank, outcome.best.rank, strict=True)
    return next((goal for goal, before, after in ranks if before != after), None)


def _in_place_of(outcome: Outcome, measure: Goal) -> str:
    """What is said where a figure would mislead: plans that leave out different work cannot be compared in goals."""
    if outcome.best is None:
        return verdict_text(outcome.verdict)
    goal = _other_work(outcome)
    if goal is None or measure in RANKED:
        return ""
    return f"{goal.measure} {signed(goal, outcome.change(goal, outcome.best))}"


def sweep_chart(study: Study, measure: Goal) -> go.Figure:
    """The best plan's figure at each amount. The band around today's is the margin."""
    basis, first = study.results.basis, study.outcomes[0].scenario.changes[0]
    lever = LEVERS[basis.question][first.lever]
    outcomes = {outcome.scenario.changes[0].amount: outcome for outcome in study.outcomes}
    ticks = {"tickvals": list(outcomes), "ticktext": list(map(lever.text, outcomes)), "zeroline": False}
    across = {"title": plain(subject(lever, first.target)), **ticks}
    figure = theme.figure(300, xaxis=across, yaxis=goal_axis(measure), showlegend=False)
    if today := study.results.today:
        level = today.figures.get(measure.name, 0.0)
        margin = basis.margin(measure, level)
        figure.add_hrect(level - margin, level + margin, fillcolor=theme.SHADE, line_width=0, layer="below")
        figure.add_hline(level, line=_DOTTED, annotation_text="Today")
    values = {}
    for amount, outcome in outcomes.items():
        if text := _in_place_of(outcome, measure):
            figure.add_vline(amount, line=_DOTTED)
            figure.add_annotation(x=amount, y=0.5, yref="paper", text=text, textangle=-90, showarrow=False, xshift=-9)
        elif outcome.best:
            values[amount] = outcome.best.figures.get(measure.name, 0.0)
    figure.add_scatter(
        x=list(values),
        y=list(values.values()),
        mode="lines+markers",
        line_color=theme.BLUE,
        marker_size=10,
        marker_symbol=["circle-open" if outcomes[at].verdict is Verdict.WORKING else "circle" for at in values],
        hovertext=[f"{plain(outcomes[at].scenario.name)}<br>{measure.text(value)}" for at, value in values.items()],
        hoverinfo="text",
    )
    room = (max(outcomes) - min(outcomes)) / 15 or 1
    return figure.update_xaxes(range=[min(outcomes) - room, max(outcomes) + room])


def tornado_chart(study: Study, measure: Goal) -> go.Figure:
    """A row per lever, the strongest on top. Where more or less is left out, that is said in place of a bar."""
    levers = LEVERS[study.results.basis.question]
    rows: dict[str, list[Outcome]] = {}
    for outcome in study.outcomes:
        change = outcome.scenario.changes[0]
        rows.setdefault(subject(levers[change.lever], change.target), []).append(outcome)

    def strength(name: str) -> tuple[bool, float]:
        is_drastic = any(outcome.verdict is Verdict.NO_PLAN or _other_work(outcome) for outcome in rows[name])
        return is_drastic, max(abs(outcome.change(measure, outcome.best)) for outcome in rows[name])

    names = sorted(rows, key=strength, reverse=True)
    across = goal_axis(replace(measure, measure=f"Change in {measure.measure.lower()}"))
    across |= {"zeroline": True, "zerolinecolor": theme.GREY}
    figure = theme.figure(120 + 26 * len(names), barmode="overlay", xaxis=across, yaxis=theme.rows_axis(names))
    bars: dict[Verdict, list[tuple[str, float, str]]] = {}
    for name in names:
        said = []
        for outcome in rows[name]:
            change = outcome.scenario.changes[0]
            step = levers[change.lever].text(change.amount)
            if text := _in_place_of(outcome, measure):
                said.append(f"{step}: {text}")
            elif size := outcome.change(measure, outcome.best):
                bars.setdefault(outcome.verdict, []).append((name, size, step))
        if said:
            figure.add_annotation(
                x=1, xref="paper", xanchor="left", y=plain(name), text="; ".join(said), showarrow=False
            )
    for verdict, own in sorted(bars.items()):
        figure.add_bar(
            name=verdict_text(verdict),
            y=[plain(name) for name, _, _ in own],
            x=[size for _, size, _ in own],
            text=[step for _, _, step in own],
            textposition="outside",
            cliponaxis=False,
            orientation="h",
            marker_color=_COLOURS.get(verdict, _WORKING),
            hovertemplate="%{y}, %{text}: %{x:+,.4~r}<extra></extra>",
        )
    sizes = [0, *(size for own in bars.values() for _, size, _ in own)]
    room = (max(sizes) - min(sizes)) / 7 or 1
    longest = max((len(note.text) for note in figure.layout.annotations), default=0)
    figure.update_layout(showlegend=True, margin_r=10 + 7 * longest)
    return figure.update_xaxes(range=[min(sizes) - room, max(sizes) + room])


def finish_chart(clock: Clock, risks: dict[str, Risk], height: int = 270) -> go.Figure:
    """The chance that all orders are done by each moment."""

    def moment(minute: int) -> object:
        return clock.wall(int(minute)) if clock.start else minute / 60

    across = {"tickformat": "%a %d %b<br>%H:%M"} if clock.start else {"title": "Hours"}
    up = {"title": "Chance that all orders are done", "tickformat": ".0%", "range": [0, 1.04]}
    figure = theme.figure(height, xaxis=across, yaxis=up, showlegend=len(risks) > 1)
    for number, (name, risk) in enumerate(risks.items()):
        ends, counts = np.unique(risk.finish, return_counts=True)
        figure.add_scatter(
            name=name,
            x=[moment(ends[0]), *map(moment, ends)],
            y=[0, *(counts.cumsum() / counts.sum())],
            mode="lines",
            line={"shape": "hv", "color": theme.colour(number)},
            hovertemplate="%{y:.0%} by %{x}<extra></extra>",
        )
        figure.add_scatter(
            x=[moment(percentile(risk.finish, share)) for share in (HALF, NINE_IN_TEN)],
            y=[HALF, NINE_IN_TEN],
            text=["", ""] if number else ["half the time", "nine weeks in ten"],
            mode="markers+text",
            textposition="middle left",
            marker={"color": theme.colour(number), "size": 8},
            showlegend=False,
            hoverinfo="skip",
        )
    return figure
