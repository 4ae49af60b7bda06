"""Plotly charts of one production plan. Every figure in them comes from the checker's replay."""

import math

import plotly.graph_objects as go

from planner.presentation import theme
from planner.presentation.theme import plain, rows_axis
from planner.production.check import COSTS, Ledger
from planner.production.problem import Activity, Problem

MOST_TICKS, MOST_DATE_TICKS = 25, 12  # labels on an axis
_COST_LABELS = dict(zip(COSTS, ("Units", "Shifts run", "Holding stock", "Shortage", "PM"), strict=True))


def _period_axis(problem: Problem) -> dict[str, object]:
    axis: dict[str, object] = {"range": [0.5, problem.periods + 0.5]}
    if not problem.timetable:
        return axis | {"title": "Period", "dtick": math.ceil(problem.periods / MOST_TICKS)}
    shown = range(0, problem.periods, math.ceil(problem.periods / MOST_DATE_TICKS))
    return axis | {"tickvals": [period + 1 for period in shown], "ticktext": list(map(problem.period_name, shown))}


def gantt(problem: Problem, ledger: Ledger) -> go.Figure:
    """A row per machine. A run's bar is as long as the part of its shift that it takes."""
    names = [machine.name for machine in problem.machines]
    figure = theme.figure(140 + 42 * len(names), barmode="overlay", xaxis=_period_axis(problem), yaxis=rows_axis(names))
    figure.update_xaxes(
        showgrid=False, minor={"tick0": 0.5, "dtick": 1, "showgrid": True, "gridcolor": theme.faded(theme.GREY, 0.4)}
    )
    markers = {part.name: {"color": theme.colour(number)} for number, part in enumerate(problem.parts)}
    for part, marker in {
        **markers,
        "": {"color": theme.PM, "pattern": {"shape": "/", "solidity": 0.15, "fillmode": "overlay"}},
    }.items():
        if own := [activity for activity in ledger.hours if activity.part == part]:
            shares = [
                1 if activity.is_pm else max(0.1, ledger.hours[activity] / problem.shift_hours) for activity in own
            ]
            figure.add_bar(
                name=plain(part) or "PM",
                orientation="h",
                y=[plain(activity.machine) for activity in own],
                base=[activity.period + 0.5 + activity.shift / problem.shifts for activity in own],
                x=[0.97 * share / problem.shifts for share in shares],
                text=["PM" if activity.is_pm else f"{activity.quantity:,.0f}" for activity in own],
                textposition="inside",
                insidetextanchor="middle",
                hovertext=[_details(problem, activity, ledger) for activity in own],
                hoverinfo="text",
                marker=marker,
            )
    return theme.with_time_on_top(figure)


def _details(problem: Problem, activity: Activity, ledger: Ledger) -> str:
    where = f"{plain(activity.machine)}, {problem.shift_name(activity.period, activity.shift)}"
    if activity.is_pm:
        return f"{where}<br>PM"
    made = f"{activity.quantity:,.0f} x {plain(activity.part)}"
    return f"{where}<br>{made}<br>{plain(activity.operator)}, {ledger.hours[activity]:.3g} h"


def failure_rates(problem: Problem, ledger: Ledger) -> go.Figure:
    """Each machine's expected failures by period, with its PMs marked."""
    figure = theme.figure(xaxis=_period_axis(problem), yaxis={"title": "Expected failures", "rangemode": "tozero"})
    stops = {(activity.machine, activity.period) for activity in ledger.hours if activity.is_pm}
    for number, (machine, rates) in enumerate(zip(problem.machines, ledger.failures, strict=True)):
        if machine.wear:
            has_pm = [(machine.name, period) in stops for period in range(problem.periods)]
            figure.add_scatter(
                name=plain(machine.name),
                x0=1,
                y=rates,
                mode="lines+markers",
                line={"color": theme.colour(number)},
                marker={"symbol": "diamond", "size": [12 if pm else 0 for pm in has_pm], "opacity": 1},
                text=[problem.period_name(period) + (", with a PM" if pm else "") for period, pm in enumerate(has_pm)],
                hovertemplate="%{text}: %{y:.3g}",
            )
    return figure


def stock(problem: Problem, ledger: Ledger, part: int) -> go.Figure:
    """Stock below 0 is owed."""
    figure = theme.figure(xaxis=_period_axis(problem), yaxis={"title": "Units"}, hovermode="x unified")
    figure.add_bar(name="Demand", x0=1, y=problem.parts[part].demand, marker_color=theme.GREY)
    figure.add_bar(name="Made", x0=1, y=ledger.made[part], marker_color=theme.BLUE)
    figure.add_scatter(
        name="Stock at the end", x0=1, y=ledger.stock[part], mode="lines+markers", line_color=theme.ORANGE
    )
    return figure.update_yaxes(hoverformat=",.1~f")


def operator_load(problem: Problem, ledger: Ledger) -> go.Figure:
    """Each operator's working and idle hours, over all periods."""
    names = [operator.name for operator in problem.operators]
    figure = theme.figure(
        max(340, 110 + 24 * len(names)), barmode="stack", xaxis={"title": "Hours"}, yaxis=rows_axis(names)
    )
    worked = list(map(sum, ledger.worked))
    idle = [sum(operator.capacity) - hours for operator, hours in zip(problem.operators, worked, strict=True)]
    for name, hours, colour in (("Working", worked, theme.BLUE), ("Idle", idle, theme.GREY)):
        figure.add_bar(name=name, orientation="h", y=list(map(plain, names)), x=hours, marker_color=colour)
    return figure.update_traces(hovertemplate="%{y}: %{x:,.1f} h")


def cost_split(ledger: Ledger) -> go.Figure:
    """What the cost is made of."""
    labels = list(_COST_LABELS.values())
    figure = theme.figure(xaxis={"title": "Cost"}, yaxis=rows_axis(labels))
    costs = [ledger.costs[name] for name in _COST_LABELS]
    figure.add_bar(
        orientation="h", y=labels, x=costs, marker_color=theme.BLUE, texttemplate="%{x:,.0f}", hoverinfo="skip"
    )
    return figure
