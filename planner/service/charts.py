"""Plotly charts of one field service plan. Every figure in them comes from the checker's replay."""

import math
from collections import Counter
from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import plotly.graph_objects as go

from planner.presentation import theme
from planner.presentation.theme import plain
from planner.service.check import Ledger
from planner.service.problem import Call, Problem

MOST_TICKS, MOST_DATE_TICKS, MOST_TICKS_A_DAY = 30, 13, 4  # labels on an axis
_IDLE = "rgba(128, 134, 142, 0.18)"


class _Bar(NamedTuple):
    team: str
    start: float
    hours: float
    details: str
    label: str = ""


def _colours(problem: Problem) -> dict[str, str]:
    return {name: theme.colour(n) for n, name in enumerate(dict.fromkeys(visit.service for visit in problem.visits))}


def move_text(call: Call) -> str:
    """Such as "2 periods late"."""
    periods = call.period - call.due
    if not periods:
        return "On time"
    return f"{abs(periods)} period{'s' if abs(periods) > 1 else ''} {'late' if periods > 0 else 'early'}"


def _details(problem: Problem, call: Call) -> str:
    due = "" if call.period == call.due else f", due in {problem.period_name(call.due)}"
    what = f"{plain(call.service)} at {plain(call.site)}"
    return f"{what}<br>{plain(call.team)}, {problem.time_text(call)}<br>{move_text(call)}{due}"


def _period_ticks(problem: Problem, middle: Callable[[int], float]) -> dict[str, object]:
    """An axis's labels: the periods' dates, or else their numbers. `middle` says where a period's middle lies."""
    most = MOST_DATE_TICKS if problem.timetable else MOST_TICKS
    shown = range(1, problem.periods + 1, math.ceil(problem.periods / most))
    texts = list(map(problem.period_name if problem.timetable else str, shown))
    return {"title": None if problem.timetable else "Period", "tickvals": list(map(middle, shown)), "ticktext": texts}


def _hour_ticks(problem: Problem, period: int) -> dict[str, object]:
    """The labels of an axis in working hours into a period."""
    timetable = problem.timetable
    if not timetable:
        return {"title": f"Hours into period {period}"}
    days = math.ceil(problem.period_hours / timetable.day_hours)
    ticks_a_day = min(MOST_TICKS_A_DAY, MOST_DATE_TICKS // days)
    step = timetable.day_hours / ticks_a_day if ticks_a_day else timetable.day_hours * math.ceil(days / MOST_DATE_TICKS)
    hours = [step * tick for tick in range(math.ceil(problem.period_hours / step))]
    moments = [timetable.moment(period, hour) for hour in hours]
    texts = [f"{moment:%H:%M}<br>{moment:%a} {moment.day} {moment:%b}" for moment in moments]
    return {"tickvals": hours, "ticktext": texts}


def gantt(problem: Problem, ledger: Ledger, period: int | None = None) -> go.Figure:
    """A row per team, for one period or for all side by side. Moved visits are hatched."""
    length = problem.period_hours
    width = 1.02 * max([length, *(outing.returns for outing in ledger.outings)])  # room for the last trip home
    idle, travel, work = list[_Bar](), list[_Bar](), {name: list[tuple[_Bar, bool]]() for name in _colours(problem)}
    for team, own_period in product(problem.teams, [period] if period else range(1, problem.periods + 1)):
        outings = ledger.rounds.get((team, own_period), [])
        origin, back = 0.0 if period else (own_period - 1) * width, 0.0
        for outing in outings:
            call, hours = outing.call, outing.trip.hours
            idle.append(_Bar(team, origin + back, outing.leaves - back, f"Idle for {outing.leaves - back:.1f} h"))
            for start, way in ((outing.leaves, "To"), (call.end, "Back from")):
                travel.append(_Bar(team, origin + start, hours, f"{way} {plain(call.site)}: {hours:.1f} h"))
            bar = _Bar(team, origin + call.start, call.end - call.start, _details(problem, call), plain(call.site))
            work[call.service].append((bar, call.period != call.due))
            back = outing.returns
        idle.append(_Bar(team, origin + back, length - back, f"Idle for {length - back:.1f} h"))
    axis: dict[str, object]
    if period:
        axis = {"range": [0, width], **_hour_ticks(problem, period)}
    else:
        ticks = _period_ticks(problem, lambda number: (number - 0.5) * width)
        borders = {"tick0": 0, "dtick": width, "showgrid": True, "gridcolor": theme.faded(theme.GREY, 0.5)}
        axis = {"showgrid": False, "range": [0, problem.periods * width], "minor": borders, **ticks}
    figure = theme.figure(
        120 + 28 * len(problem.teams), barmode="overlay", xaxis=axis, yaxis=theme.rows_axis(problem.teams)
    )
    for name, colour in _colours(problem).items():
        pattern = {"shape": ["/" if moved else "" for _, moved in work[name]], "solidity": 0.12, "fillmode": "overlay"}
        _add_bars(figure, plain(name), [bar for bar, _ in work[name]], 0.8, {"color": colour, "pattern": pattern})
    _add_bars(figure, "Travel", travel, 0.3, {"color": theme.GREY})
    _add_bars(figure, "Idle", [bar for bar in idle if bar.hours > 0.01], 0.8, {"color": _IDLE})
    if period:
        figure.add_vline(length, line={"dash": "dot", "color": theme.GREY})
    return theme.with_time_on_top(figure).update_layout(uniformtext={"minsize": 10, "mode": "hide"})


def _add_bars(figure: go.Figure, name: str, bars: list[_Bar], thickness: float, marker: dict[str, object]) -> None:
    if bars:
        figure.add_bar(
            name=name,
            orientation="h",
            y=[plain(bar.team) for bar in bars],
            base=[bar.start for bar in bars],
            x=[bar.hours for bar in bars],
            width=thickness,
            text=[bar.label for bar in bars],
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            hovertext=[bar.details for bar in bars],
            hoverinfo="text",
            marker=marker,
        )


def team_hours(problem: Problem, ledger: Ledger) -> go.Figure:
    """Each team's hours of work, travel and idle time, over all periods."""
    teams = list(problem.teams)
    hours = {name: dict.fromkeys(teams, 0.0) for name in ("Work", "Travel")}
    hours["Idle"] = dict.fromkeys(teams, problem.periods * problem.period_hours)
    for outing in ledger.outings:
        call = outing.call
        hours["Work"][call.team] += call.end - call.start
        hours["Travel"][call.team] += 2 * outing.trip.hours
        hours["Idle"][call.team] -= min(outing.returns, problem.period_hours) - outing.leaves
    figure = theme.figure(
        120 + 28 * len(teams), barmode="stack", xaxis={"title": "Hours"}, yaxis=theme.rows_axis(teams)
    )
    for (name, own), colour in zip(hours.items(), (theme.BLUE, theme.GREY, _IDLE), strict=True):
        figure.add_bar(name=name, orientation="h", y=list(map(plain, teams)), x=list(own.values()), marker_color=colour)
    return figure.update_traces(hovertemplate="%{y}: %{x:,.1f} h")


def calendar(problem: Problem, ledger: Ledger, only_moved: bool = False) -> go.Figure:
    """A row per site. A moved visit is an arrow from its due period, and one on time is a dot."""
    outings = [outing for outing in ledger.outings if not only_moved or outing.call.period != outing.call.due]
    shown = {outing.call.site for outing in outings}
    rows = {site: row for row, site in enumerate(dict.fromkeys(v.site for v in problem.visits if v.site in shown))}
    colours = _colours(problem)
    borders = {"tick0": 0.5, "dtick": 1, "showgrid": True, "gridcolor": theme.faded(theme.GREY, 0.35)}
    bare = {"showgrid": False, "zeroline": False, "minor": borders}
    across = {"range": [0.5, problem.periods + 0.5], **_period_ticks(problem, float), **bare}
    down = {
        "tickvals": list(rows.values()),
        "ticktext": list(map(plain, rows)),
        "range": [len(rows) - 0.5, -0.5],
        **bare,
    }
    figure = theme.figure(130 + max(32, 5 * len(colours)) * len(rows), xaxis=across, yaxis=down)
    for lane, (service, colour) in enumerate(colours.items()):
        nudge = 0.7 * ((lane + 0.5) / len(colours) - 0.5)
        marks: list[tuple[float | None, float | None, str, int, str]] = []
        for outing in (outing for outing in outings if outing.call.service == service):
            call, row = outing.call, rows[outing.call.site] + nudge
            if call.period != call.due:
                marks.append((call.due + nudge / 2, row, "circle-open", 6, _details(problem, call)))
            arrow = "triangle-right" if call.period > call.due else "triangle-left"
            look = ("circle", 7) if call.period == call.due else (arrow, 12)
            marks += [(call.period + nudge / 2, row, *look, _details(problem, call)), (None, None, "circle", 0, "")]
        if marks:
            x, y, symbols, sizes, texts = zip(*marks, strict=True)
            marker = {"symbol": symbols, "size": sizes, "opacity": 1, "line": {"width": 0}}
            style = {"mode": "lines+markers", "line": {"color": colour, "width": 1.5}, "marker": marker}
            figure.add_scatter(name=plain(service), x=x, y=y, hovertext=texts, hoverinfo="text", **style)
    return figure


def unplaced(problem: Problem) -> list[str]:
    """The sites and centres that the map cannot show."""
    names = dict.fromkeys([*problem.teams.values(), *(visit.site for visit in problem.visits)])
    return [name for name in names if name not in problem.places]


def area_map(problem: Problem, ledger: Ledger, period: int | None = None) -> go.Figure:
    """Centres and sites on plain axes, joined by lines that thicken with the trips made. Needs a place to show."""
    places, outings = problem.places, [outing for outing in ledger.outings if period in (None, outing.call.period)]
    trips = Counter((problem.teams[outing.call.team], outing.call.site) for outing in outings)
    middle = sum(north for north, _ in places.values()) / len(places)
    down = {"title": "Latitude", "scaleanchor": "x", "scaleratio": 1 / max(0.1, math.cos(math.radians(middle)))}
    figure = theme.figure(520, xaxis={"title": "Longitude", "zeroline": False}, yaxis=down | {"zeroline": False})
    centres = [name for name in dict.fromkeys(problem.teams.values()) if name in places]
    most = max(trips.values(), default=1)
    for number, centre in enumerate(centres):
        by_width: dict[int, list[tuple[float | None, float | None]]] = {}
        for (origin, site), count in trips.items():
            if origin == centre and site in places:
                by_width.setdefault(math.ceil(4 * count / most), []).extend(
                    [places[centre], places[site], (None, None)]
                )
        for width, points in by_width.items():
            y, x = zip(*points, strict=True)
            line = {"width": width, "color": theme.faded(theme.colour(number), 0.7)}
            figure.add_scatter(x=x, y=y, mode="lines", line=line, hoverinfo="skip", showlegend=False)
    sites = [name for name in dict.fromkeys(visit.site for visit in problem.visits) if name in places]
    squares = {"symbol": "square", "size": 14, "color": [theme.colour(number) for number in range(len(centres))]}
    for side, (kind, names, marker) in enumerate(
        [("Centres", centres, squares), ("Sites", sites, {"size": 9, "color": theme.GREY})]
    ):
        lines = [
            [f"{plain(pair[1 - side])}: {n} trip(s)" for pair, n in trips.items() if pair[side] == name]
            for name in names
        ]
        figure.add_scatter(
            name=kind,
            x=[places[name][1] for name in names],
            y=[places[name][0] for name in names],
            mode="markers+text" if len(names) <= 40 else "markers",
            text=list(map(plain, names)),
            textposition="top center" if side else "bottom center",
            hovertext=["<br>".join([plain(name), *own[:15]]) for name, own in zip(names, lines, strict=True)],
            hoverinfo="text",
            marker=marker,
        )
    return figure
