import pytest

from planner.examples import example
from planner.service.due_grid import due_grid, with_due
from planner.service.question import QUESTION
from planner.service.travel import Roads, estimate_travel
from planner.workbook.faults import InputError
from tests.service.cases import TINY, problem, workbook

HOURS = "team,service,cost,hours_min,hours,hours_high,hours_max"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"settings": {"period_hours": 0}}, "period_hours.*too short"),
        ({"settings": {"service_periods": ""}}, "service_periods.*needs this setting"),
        ({"settings": {"uncertainty": "robst"}}, "did you mean 'robust'"),
        ({"visits": "site,service,period; A,Pmup,2"}, "visits, row 2.*column service.*did you mean 'Pump'"),
        ({"visits": "site,service,period; A,Pump,4"}, "column period: there is no period 4"),
        ({"visits": "site,service,period; A,Pump,2; a,pump,2"}, "row 3.*row 2 has the same site, service and period"),
        ({"visits": "site,service,period"}, "no visits to plan"),
        ({"team_services": f"{HOURS}; Red,Pump,1,5,4,,"}, "hours_min: 5 is above hours"),
        ({"team_services": f"{HOURS}; Red,Pump,1,,4,7,6"}, "hours_max: 6 is too low"),
        ({"team_services": "team,service,cost,hours,site; Red,Pump,1,4,Z"}, "no site 'Z'"),
        ({"travel": TINY["travel"] + "; north,a,2,2"}, "row 2 has the same centre and site"),
        ({"places": "place,latitude,longitude; A,50,"}, "longitude: the cell is blank"),
    ],
)
def test_faults_name_the_cell(change, words):
    with pytest.raises(InputError, match=words):
        problem(**change)


def test_a_blank_corner_equals_its_neighbour_towards_hours():
    case = problem(team_services=f"{HOURS}; Red,Pump,1,,4,6,; Red,Tank,1,3,4,,9")
    assert [ability[1:] for ability in case.abilities.values()] == [(4, 4, 6, 6), (3, 4, 4, 9)]


def test_rows_that_have_no_effect_are_noted():
    notes = " ".join(problem(travel="centre,site,hours,cost; North,A,1,20; Suoth,C,1,5").notes)
    assert all(words in notes for words in ("'C' has no visits", "'Blue' cannot reach", "no team is based at 'Suoth'"))


def test_the_cng_example_has_the_papers_size():
    case = QUESTION.read(example("cng-stations"))
    assert (len(case.visits), len(case.teams), len(set(case.teams.values())), case.notes) == (145, 13, 5, ())
    grid = due_grid(example("cng-stations"))
    assert grid.sites == tuple(f"CNG{number}" for number in range(1, 14))
    assert grid.cells["CNG5", "Compressor"] == "2, 6, 10"


def test_the_grid_keeps_a_visits_other_columns():
    def releases(text):
        case = QUESTION.read(with_due(workbook(), {("a", "tank"): text}))
        return {visit.due: visit.release for visit in case.visits if visit.service == "Tank"}

    assert releases("1;2 3, 3") == {1: 0, 2: 3, 3: 0}
    assert releases("1") == {1: 3}
    assert releases("") == {}


def test_the_grid_keeps_and_reports_what_is_not_a_period():
    book = with_due(workbook(), {("B", "Tank"): "1-3"})
    assert due_grid(book).cells["B", "Tank"] == "1-3"
    with pytest.raises(InputError, match="'1-3' is not a number"):
        QUESTION.read(book)


def test_travel_is_estimated_only_where_it_is_missing():
    """A degree along the equator is 111.2 km."""
    book = workbook(places="place,latitude,longitude; South,0,0; A,0,1; B,0,2; Far,0,30")
    roads = Roads(speed=100, detour=2, cost_per_km=1, longest_hours=10)
    estimate = estimate_travel(book, roads)
    assert estimate.workbook.table("travel").rows == (*book.table("travel").rows, ("South", "A", "2.22", "445"))
    assert (estimate.trips, estimate.too_far, estimate.unplaced) == (1, 1, ("North",))
    assert ("South", "B", "4.45", "890") in estimate_travel(book, roads, overwrite=True).workbook.table("travel").rows
