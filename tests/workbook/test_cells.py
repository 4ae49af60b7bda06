import pytest
from dateutil.relativedelta import relativedelta

from planner.workbook import cells
from planner.workbook.faults import CellError
from planner.workbook.names import Names, split_list

READINGS = {
    cells.parse_number: {"1.5": 1.5, "1,5": 1.5, "1.234,5": 1234.5, "1,234.5": 1234.5, "1 234": 1234, "−２": -2},
    cells.parse_share: {"0.15": 0.15, "15 %": 0.15},
    cells.parse_duration: {"1.5": 90, "1:30": 90, "90 min": 90, "2 h": 120, "1 h 30 min": 90, "0": 0, "0.001": 1},
    cells.parse_hours: {"0.001": 0.001, "0:00:36": 0.01},
    cells.parse_time_of_day: {"06:00": 360, "6": 360, "2:30 pm": 870, "12 am": 0, "24:00": 1440},
    cells.parse_flag: {"Yes": True, "0": False},
    cells.parse_interval: {
        "10 days": relativedelta(days=10),
        "Every 2 weeks": relativedelta(days=14),
        "year": relativedelta(months=12),
    },
}
REFUSALS = {
    cells.parse_number: {"1,250": "two ways", "nan": "not a number", "inf": "not a number", "1e99": "too large"},
    cells.parse_duration: {"-1": "negative", "1:75": "not a duration", "999999": "30 years", "": "not a duration"},
    cells.parse_time_of_day: {"24:01": "not a time of day", "13 pm": "not a time of day"},
    cells.parse_flag: {"maybe": "neither yes nor no"},
    cells.parse_interval: {"0 days": "not above 0", "-1 week": "not above 0", "often": "not an interval"},
}


def cases(by_parser):
    return [(parse, *case) for parse, pairs in by_parser.items() for case in pairs.items()]


@pytest.mark.parametrize(("parse", "text", "value"), cases(READINGS))
def test_cells_as_people_write_them(parse, text, value):
    assert parse(text) == value


@pytest.mark.parametrize(("parse", "text", "problem"), cases(REFUSALS))
def test_a_faulty_cell_says_what_is_wrong(parse, text, problem):
    with pytest.raises(CellError, match=problem):
        parse(text)


def test_neighbours_settle_what_a_comma_means():
    assert cells.uses_decimal_comma(["1,250", "2,5"])
    assert not cells.uses_decimal_comma(["1,250", "2.5"])
    assert cells.parse_number("1,250", decimal_comma=True) == cells.parse_number("1.250") == 1.25
    with pytest.raises(CellError, match="two ways"):
        cells.parse_number("1.250", decimal_comma=True)


def test_hours_read_back_as_the_same_minute():
    assert all(cells.parse_duration(cells.hours_text(minutes)) == minutes for minutes in range(3000))


def test_names_match_ignoring_case_spaces_and_typography_and_a_typo_gets_a_suggestion():
    names = Names("machine", "machines", ["0010", "Presse Süd"])
    assert [names.get(name) for name in (" PRESSE\xa0SU\u0308D", "００１０", "10")] == [1, 0, None]
    with pytest.raises(CellError, match="did you mean 'Presse Süd'"):
        names.find("Prese Süd")


def test_a_known_name_may_contain_the_separator():
    assert split_list("Cut + Fold + Saw", " + ", {"Cut + Fold"}.__contains__) == ["Cut + Fold", "Saw"]
    with pytest.raises(CellError, match="empty entry"):
        split_list("Saw +  + Drill", " + ", lambda name: False)
