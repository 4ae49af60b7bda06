import pytest

from planner.service.problem import Call
from tests.service.cases import problem


@pytest.mark.parametrize(
    ("settings", "period", "hours", "text"),
    [
        ({}, 2, (0.89, 8), "period 2, hours 0.9 to 8.0"),
        ({"start": "2027-04-01"}, 2, (0.89, 8), "Mon 3 May 2027 08:53 to 16:00"),
        ({"service_start": "2027-01-01 07:00"}, 1, (6, 9.5), "Fri 1 Jan 2027 13:00 to Mon 4 Jan 08:30"),
        ({"service_start": "2027-01-31"}, 3, (8, 9), "Thu 1 Apr 2027 08:00 to 09:00"),
        ({"service_start": "2027-03-01", "service_period": "week"}, 3, (0, 1), "Mon 15 Mar 2027 08:00 to 09:00"),
    ],
)
def test_hours_into_a_period_become_dates_and_clock_times(settings, period, hours, text):
    assert problem(settings).time_text(Call(period, "Red", *hours, "A", "Pump", period)) == text


def test_hours_that_do_not_fit_the_period_get_a_note_and_no_false_dates():
    case = problem({"service_start": "2027-03-01", "service_period": "day", "period_hours": 24})
    assert case.timetable is None
    assert "no dates are shown" in case.notes[0]
