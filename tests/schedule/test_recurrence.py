"""Rule 7: which occurrences of a repeating PM are planned."""

import pytest

from planner.workbook.faults import InputError
from tests.schedule import cases


def orders(every, window, start, end, last_done="", repeat_from=""):
    columns = "pm,machine,duration,earliest_start,latest_end,every,last_done,repeat_from"
    return cases.problem(
        {"start": f"{start} 00:00", "end": end},
        machines="machine; Pump",
        pm_windows=f"{columns}; Oil,Pump,1,{window},{every},{last_done},{repeat_from}",
    )


def last_days(*arguments, **options):
    problem = orders(*arguments, **options)
    return {one.name: one.deadline and problem.clock.text(one.deadline - 1)[:10] for one in problem.orders}


@pytest.mark.parametrize(
    ("every", "end", "days"),
    [
        ("10 days", "2027-02-25", ["2027-01-31", "2027-02-10", "2027-02-20"]),
        ("2 weeks", "2027-03-01", ["2027-01-31", "2027-02-14", "2027-02-28"]),
        ("1 month", "2027-04-29", ["2027-01-31", "2027-02-28", "2027-03-31"]),
        ("10 years", "2047-12-31", ["2027-01-31", "2037-01-31", "2047-01-31"]),
        ("10 days", "2027-02-10", ["2027-01-31", "2027-02-10"]),  # the second closes exactly at the end
        ("10 days", "2027-02-10 22:00", ["2027-01-31"]),  # it still has room after the end
        ("10 days", "2027-02-10 23:59", ["2027-01-31", "2027-02-10"]),  # this plan is its last chance
    ],
)
def test_occurrences_are_the_first_window_moved_in_one_step(every, end, days):
    expected = {f"Oil#{number}": day for number, day in enumerate(days, 1)}
    assert last_days(every, "2027-01-31,2027-01-31", "2027-01-01", end) == expected


def test_a_monthly_window_of_one_day_stays_one_day_long():
    problem = orders("1 month", "2027-01-31,2027-01-31", "2027-01-01", "2027-04-30")
    assert [order.deadline - order.release for order in problem.orders] == [24 * 60] * 4


def test_an_occurrence_on_the_border_of_two_horizons_is_in_only_one():
    assert list(last_days("1 week", "2027-03-01,2027-03-07", "2027-03-01", "2027-03-07")) == ["Oil#1"]
    assert list(last_days("1 week", "2027-03-01,2027-03-07", "2027-03-08", "2027-03-14")) == ["Oil#2"]


@pytest.mark.parametrize("every", ["0 days", "-1 weeks", "often"])
def test_an_interval_must_be_above_zero(every):
    with pytest.raises(InputError) as caught:
        orders(every, "2027-03-01,2027-03-07", "2027-03-01", "2027-03-07")
    assert [(fault.table, fault.row, fault.column) for fault in caught.value.faults] == [("pm_windows", 2, "every")]


@pytest.mark.parametrize("repeat_from", ["calendar", "completion"])
def test_six_missed_months_of_a_weekly_pm_are_one_overdue_job(repeat_from):
    problem = orders("1 week", "2026-08-31,2026-09-06", "2027-03-01", "2027-03-07", "2026-09-01", repeat_from)
    assert [(order.priority, order.deadline) for order in problem.orders if order.priority == 1] == [(1, None)]
    assert len(problem.orders) <= 2


@pytest.mark.parametrize("repeat_from", ["calendar", "completion"])
def test_a_yearly_pm_done_two_days_early_does_not_come_up(repeat_from):
    window = "2027-10-01,2027-10-01"
    assert last_days("1 year", window, "2027-09-30", "2027-10-07", "2027-09-29", repeat_from) == {}
    assert last_days("1 year", window, "2027-09-30", "2027-10-07", "2026-10-01", repeat_from) == {"Oil#1": "2027-10-01"}


def test_from_completion_the_next_is_due_one_interval_after_it_was_done():
    found = last_days("10 days", "2027-01-01,2027-01-03", "2027-03-01", "2027-03-10", "2027-02-24", "completion")
    assert list(found.values()) == ["2027-03-06"]
