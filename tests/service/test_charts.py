from planner.service import charts
from planner.service.check import replay
from tests.service.cases import TINY, plan, problem

ROWS = "A,Pump,2,2,Red,1,7; A,Tank,2,2,Red,12,15; B,Pump,2,3,Red,2,8"


def drawn(chart, *options, rows=ROWS, **tables):
    case = problem(**tables)
    return chart(case, replay(case, plan(case, rows)), *options)


def test_the_gantt_accounts_for_every_hour_of_a_period():
    bars = {bar.name: list(zip(bar.y, bar.base, bar.x, strict=True)) for bar in drawn(charts.gantt, 2).data}
    assert bars == {
        "Pump": [("Red", 1, 6)],
        "Tank": [("Red", 12, 3)],
        "Travel": [("Red", start, 1) for start in (0, 7, 11, 15)],
        "Idle": [("Red", 8, 3), ("Red", 16, 4), ("Blue", 0, 20)],
    }


def test_hours_per_team():
    hours = {bar.name: bar.x for bar in drawn(charts.team_hours).data}
    assert hours == {"Work": (15, 0), "Travel": (8, 0), "Idle": (37, 60)}


def test_the_calendar_runs_from_due_to_done():
    figure = drawn(charts.calendar, True)
    assert figure.layout.yaxis.ticktext == ("B",)
    assert [round(period) for period in figure.data[0].x[:2]] == [2, 3]


def test_the_map_joins_what_has_coordinates_and_keeps_names_as_text():
    tables = {name: TINY[name].replace("North", "<b>N") for name in ("teams", "travel")}
    tables["places"] = "place,latitude,longitude; <b>N,50,8; A,51,9"
    line, centres, _ = drawn(charts.area_map, **tables).data
    assert (line.x[:2], line.y[:2], centres.text) == ((8, 9), (50, 51), ("&lt;b&gt;N",))
    assert charts.unplaced(problem(**tables)) == ["South", "B"]
