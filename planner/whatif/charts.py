"""Plotly charts of sweeps, tornadoes and risk."""

from collections import Counter
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from planner.pareto.goals import Goal
from planner.presentation import theme
from planner.presentation.charts import goal_axis
from planner.presentation.theme import plain
from planner.whatif.levers import LEVERS
from planner.whatif.risk import Risk, percentile
from planner.whatif.scenario import subject
from planner.whatif.study import OVERALL, Outcome, Study, Verdict
from planner.whatif.wording import effect
from planner.workbook.times import Clock

_COLOURS = {"Better": theme.BLUE, "Worse": theme.ORANGE, "Within search noise": theme.GREY}


def measures(study: Study) -> list[Goal]:
    """What a chart can show, beginning with the measure that decides most of the scenarios."""
    deciding = Counter(study.deciding(one) or study.overall for one in study.outcomes if not one.error)
    goals = [study.overall, *study.goals] if len(study.goals) > 1 else [study.lead]
    deciding[goals[0]] = deciding[study.overall]
    return sorted([goals[0], *study.left_out(), *goals[1:]], key=lambda goal: -deciding[goal])


def _axis(study: Study, measure: Goal, is_change: bool) -> dict[str, object]:
    if measure.name == OVERALL:
        worth = f"{study.lead.measure.lower()}" + f" ({measure.unit})" * (measure.unit not in ("", "share"))
        return goal_axis(measure) | {"title": f"Gain (-) or loss (+), as {worth}"}
    return goal_axis(replace(measure, measure=f"Change in {measure.measure.lower()}") if is_change else measure)


def _is_comparable(study: Study, outcome: Outcome, measure: Goal) -> bool:
    """A plan that leaves out other work than today's does cannot be held against it in what counts less."""
    ahead = study.left_out()
    ahead = ahead[: ahead.index(measure)] if measure in ahead else ahead
    return not outcome.error and not any(study.change(outcome, goal) for goal in ahead)


def sweep_chart(question: str, study: Study, measure: Goal, today: float) -> go.Figure:
    first = study.outcomes[0].scenario.changes[0]
    lever = LEVERS[question][first.lever]
    amounts = {one.scenario.changes[0].amount: one for one in study.outcomes}
    ticks = {"tickvals": list(amounts), "ticktext": list(map(lever.text, amounts)), "zeroline": False}
    across = {"title": plain(subject(lever, first.target)), **ticks}
    figure = theme.figure(360, xaxis=across, yaxis=_axis(study, measure, False), showlegend=False)
    fair = {amount: one for amount, one in amounts.items() if _is_comparable(study, one, measure)}
    level, noise = study.value(study.today, measure), study.noise.get(measure.name, 0)
    if noise:
        figure.add_hrect(level - noise, level + noise, fillcolor=theme.SHADE, line_width=0, layer="below")
    figure.add_hline(level, line={"dash": "dot", "color": theme.GREY, "width": 1}, annotation_text="Today")
    figure.add_scatter(
        x=list(fair),
        y=[study.value(one, measure) for one in fair.values()],
        mode="lines+markers",
        line_color=theme.BLUE,
        marker={"size": [14 if amount == today else 9 for amount in fair]},
        hovertext=[f"{plain(one.scenario.name)}<br>{measure.text(study.value(one, measure))}" for one in fair.values()],
        hoverinfo="text",
    )
    for amount in amounts.keys() - fair.keys():
        figure.add_vline(amount, line={"dash": "dot", "color": theme.GREY, "width": 1})
        text = effect(study, amounts[amount])
        figure.add_annotation(x=amount, y=0.5, yref="paper", text=text, textangle=-90, showarrow=False, xshift=-9)
    margin = (max(amounts) - min(amounts)) / 15 or 1
    return figure.update_xaxes(range=[min(amounts) - margin, max(amounts) + margin])


def tornado_chart(question: str, study: Study, measure: Goal) -> go.Figure:
    """A row per lever, the strongest on top. Where more or less is left out, that is said in place of a bar."""
    rows: dict[str, list[Outcome]] = {}
    for one in study.outcomes:
        change = one.scenario.changes[0]
        rows.setdefault(subject(LEVERS[question][change.lever], change.target), []).append(one)

    def strength(name: str) -> list[float]:
        planned = [one for one in rows[name] if not one.error]
        spans = (
            max((abs(study.change(one, goal)) for one in planned), default=0) for goal in (*study.left_out(), measure)
        )
        return [len(planned) < len(rows[name]), *spans]

    names = sorted(rows, key=strength, reverse=True)
    across = _axis(study, measure, True) | {"zeroline": True, "zerolinecolor": theme.GREY}
    figure = theme.figure(120 + 26 * len(names), barmode="overlay", xaxis=across, yaxis=theme.rows_axis(names))
    bars: dict[str, list[tuple[str, float, str]]] = {name: [] for name in _COLOURS}
    for name in names:
        said = []
        for one in rows[name]:
            step = LEVERS[question][one.scenario.changes[0].lever].text(one.scenario.changes[0].amount)
            if not _is_comparable(study, one, measure):
                said.append(f"{step}: {effect(study, one)}")
            elif size := study.change(one, measure):
                kind = "Better" if measure.sign * size < 0 else "Worse"
                bars["Within search noise" if study.verdict(one) is Verdict.NOISE else kind].append((name, size, step))
        if said:
            figure.add_annotation(
                x=1, xref="paper", xanchor="left", y=plain(name), text="; ".join(said), showarrow=False
            )
    for kind, own in bars.items():
        if own:
            figure.add_bar(
                name=kind,
                y=[plain(name) for name, _, _ in own],
                x=[size for _, size, _ in own],
                text=[step for _, _, step in own],
                textposition="outside",
                cliponaxis=False,
                orientation="h",
                marker_color=_COLOURS[kind],
                hovertemplate="%{y}, %{text}: %{x:+,.4~r}<extra></extra>",
            )
    sizes = [0, *(size for own in bars.values() for _, size, _ in own)]
    room = (max(sizes) - min(sizes)) / 7 or 1
    longest = max((len(one.text) for one in figure.layout.annotations), default=0)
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
            x=[moment(percentile(risk.finish, share)) for share in (0.5, 0.9)],
            y=[0.5, 0.9],
            text=["P50", "P90"],
            mode="markers+text",
            textposition="bottom right" if number else "top left",
            marker={"color": theme.colour(number), "size": 8},
            showlegend=False,
            hoverinfo="skip",
        )
    return figure
