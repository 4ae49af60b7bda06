from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from planner.workbook.faults import CellError
from planner.workbook.times import Clock, decide_day_first, parse_moment

CLOCK = Clock(datetime(2027, 3, 1))
BERLIN = Clock(datetime(2027, 3, 27), ZoneInfo("Europe/Berlin"))


@pytest.mark.parametrize(
    "text",
    ["2027-03-14 16:00", "2027/03/14T16:00:00", "14.3.27 16:00", "3/14/2027 4:00 PM", "Sun, 14 Mar 2027 15:59:59.9"],
)
def test_spellings_of_one_moment(text):
    assert parse_moment(text).wall == datetime(2027, 3, 14, 16)


def test_day_or_month_first_is_settled_by_neighbours_or_refused():
    assert decide_day_first(["01/02/2027", "13/02/2027"]) is True
    assert decide_day_first(["01/02/2027", "02/13/2027"]) is False
    assert decide_day_first(["13/02/2027", "02/13/2027"]) is None
    assert parse_moment("01/02/2027", day_first=False).wall == datetime(2027, 1, 2)
    with pytest.raises(CellError, match="2027-02-01 or 2027-01-02"):
        parse_moment("01/02/2027")


def test_a_bare_date_opens_or_closes_its_day_and_a_number_is_hours():
    assert (CLOCK.parse("2027-03-02"), CLOCK.parse("2027-03-02", closes=True)) == (1440, 2880)
    assert (CLOCK.parse("2027-03-02 00:00", closes=True), CLOCK.parse("-1.5", closes=True)) == (1440, -90)


@pytest.mark.parametrize(
    ("clock", "text", "problem"),
    [
        (CLOCK, "TBD", "not a time"),
        (CLOCK, "2027-02-30", "not a date"),
        (CLOCK, "46447", "day number"),
        (CLOCK, "14:00", "has no date"),
        (CLOCK, "2127-03-01", "over 30 years"),
        (CLOCK, "2027-03-01T06:00Z", "UTC offset"),
        (Clock(), "2027-03-01", "needs the setting 'start'"),
    ],
)
def test_times_that_would_be_misread_are_refused(clock, text, problem):
    with pytest.raises(CellError, match=problem):
        clock.parse(text)


def test_the_day_of_a_clock_change_has_23_hours():
    assert BERLIN.parse("2027-03-29") - BERLIN.parse("2027-03-28") == 23 * 60


def test_both_passings_of_a_repeated_hour_read_back():
    first = BERLIN.parse("2027-10-31 02:30")
    assert [BERLIN.text(first), BERLIN.text(first + 60)] == ["2027-10-31 02:30+02:00", "2027-10-31 02:30+01:00"]
    assert BERLIN.parse(BERLIN.text(first + 60)) == first + 60
