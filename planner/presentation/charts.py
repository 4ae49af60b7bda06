"""Plotly charts of fronts, for any planning question."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go

from planner.pareto.desirability import Desire
from planner.pareto.front import Front, scaled
from planner.pareto.goals import Goal
from planner.presentation import theme
from planner.presentation.wording import figure_text, landmarks

LONGEST_AXIS_NAME = 18  # letters that leave room for more on the same line
_SYMBOLS = ("circle", "diamond", "square", "triangle-up", "cross", "star")


def goal_axis(goal: Goal) -> dict[str, object]:
    """A chart's axis for a goal."""
    unit = f" ({theme.plain(goal.unit)})" if goal.unit not in ("", "share") else ""
    separator = "<br>" if len(goal.measure + unit) > LONGEST_AXIS_NAME else " "
    title = f"{goal.measure}{unit},{separator}{'higher' if goal.maximise else 'lower'} is better"
    return {"title": title, "tickformat": ".3~%" if goal.unit == "share" else ",~r", "zeroline": False}


def _values(front: Front[Any], goal: Goal) -> list[float]:
    return [point.figures[goal.name] for point in front.points]


def _details(front: Front[Any], prefix: str = "") -> list[str]:
    names = landmarks(front)
    return [
        "<br>".join(
            [
                f"<b>{prefix}Plan {position + 1}</b> {names.get(position, '')}",
                *(theme.plain(": ".join(figure_text(goal, point.figures))) for goal in front.goals),
                *["Proved"] * point.proven,
            ]
        )
        for position, point in enumerate(front.points)
    ]


def front_chart(front: Front[Any], chosen: int | None = None, height: int = 320) -> go.Figure:
    """A point per plan, with its position as `customdata`. Needs two goals; a third is shown by colour."""
    across, up, *third = front.goals
    xs, ys = _values(front, across), _values(front, up)
    figure = theme.figure(height, xaxis=goal_axis(across), yaxis=goal_axis(up), showlegend=False, dragmode=False)
    figure.update_layout(
        margin={"t": 5, "b": 0}, modebar_remove=["toImage", "zoom", "pan", "zoomIn", "zoomOut", "resetScale"]
    )
    figure.update_xaxes(title_font_size=12, title_standoff=6)
    figure.update_yaxes(title_font_size=12, title_standoff=16)
    marker: dict[str, object] = {"size": 11, "color": theme.BLUE, "line": {"width": 1, "color": theme.GREY}}
    if third:
        bar = goal_axis(third[0])
        marker |= {
            "color": _values(front, third[0]),
            "colorscale": "Viridis",
            "colorbar": {
                "title": {"text": bar["title"], "side": "right", "font": {"size": 12}},
                "tickformat": bar["tickformat"],
                "thickness": 10,
                "xpad": 4,
            },
        }
    figure.add_scatter(
        x=xs,
        y=ys,
        customdata=list(range(len(xs))),
        mode="markers" if third else "lines+markers",
        line={"color": theme.faded(theme.BLUE, 0.35), "width": 1.5},
        marker=marker,
        unselected={"marker": {"opacity": 1}},
        hovertext=_details(front),
        hoverinfo="text",
    )
    if chosen is not None:
        ring = {"size": 22, "symbol": "circle-open", "color": theme.ORANGE, "line": {"width": 3}}
        figure.add_scatter(x=[xs[chosen]], y=[ys[chosen]], mode="markers", marker=ring, hoverinfo="skip")
    places = scaled(list(zip(xs, ys, strict=True)))
    for position, label in landmarks(front).items():
        side = -1 if places[position][0] > 0.8 else 1
        figure.add_annotation(
            x=xs[position],
            y=ys[position],
            text=label,
            xanchor="left" if side > 0 else "right",
            ax=14 * side,
            ay=28 if across.sign != up.sign else -28,  # on the side where a front has no points
            standoff=6,
            arrowcolor=theme.GREY,
            arrowwidth=1,
        )
    return figure


def compact_front_chart(front: Front[Any], chosen: int, height: int = 170) -> go.Figure:
    """`front_chart` for a narrow column: short axes, small points, and no labels but those on hover."""
    figure = front_chart(front, chosen, height)
    figure.layout.annotations = ()
    figure.update_layout(margin={"l": 48, "r": 6, "t": 4, "b": 36})
    figure.data[0].update(marker={"size": 8, "showscale": False})
    figure.data[1].update(marker={"size": 17})
    for axis, goal in zip((figure.layout.xaxis, figure.layout.yaxis), front.goals, strict=False):
        unit = "" if goal.unit in ("", "share") else f" ({theme.plain(goal.unit)})"
        axis.update(title={"text": goal.measure + unit, "font_size": 11, "standoff": 4}, tickfont_size=10, nticks=5)
        if min(_values(front, goal)) >= 1 and max(_values(front, goal)) >= 10_000:
            axis.update(tickformat="~s")
    return figure


def fronts_chart(fronts: Mapping[str, Front[Any]], height: int = 320) -> go.Figure:
    """Named fronts of the same goals on one chart, by their first two goals. With one goal, a row each."""
    across, *others = next(iter(fronts.values())).goals
    up = goal_axis(others[0]) if others else theme.rows_axis(fronts)
    figure = theme.figure(height, xaxis=goal_axis(across), yaxis=up, showlegend=True)
    for number, (name, front) in enumerate(fronts.items()):
        figure.add_scatter(
            name=theme.plain(name),
            x=_values(front, across),
            y=_values(front, others[0]) if others else [theme.plain(name)] * len(front.points),
            mode="lines+markers" if len(others) == 1 else "markers",
            line={"color": theme.colour(number), "width": 1.5},
            marker={"size": 9, "symbol": _SYMBOLS[number % len(_SYMBOLS)]},
            hovertext=_details(front, f"{theme.plain(name)}: "),
            hoverinfo="text",
        )
    return figure


def desire_chart(front: Front[Any], goal: Goal, desire: Desire, chosen: int | None) -> go.Figure:
    """A goal's desirability curve, with the front's plans on it."""
    values = _values(front, goal)
    low, high = min(*values, desire.target, desire.limit), max(*values, desire.target, desire.limit)
    margin = (high - low) / 20 or 1
    xs = sorted([*np.linspace(low - margin, high + margin, 80), desire.target, desire.limit])
    up = {"title": "Desirability", "range": [-0.08, 1.1], "tickformat": ".0%"}
    figure = theme.figure(190, xaxis=goal_axis(goal), yaxis=up, showlegend=False, hovermode=False)
    figure.add_scatter(x=xs, y=list(map(desire.of, xs)), mode="lines", line_color=theme.BLUE)
    figure.add_scatter(x=values, y=list(map(desire.of, values)), mode="markers", marker_color=theme.GREY)
    if chosen is not None:
        marker = {"size": 13, "color": theme.ORANGE}
        figure.add_scatter(x=[values[chosen]], y=[desire.of(values[chosen])], mode="markers", marker=marker)
    return figure
