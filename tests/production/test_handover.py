from dataclasses import replace
from datetime import datetime

import pytest

from planner.production.handover import Handover, with_pm_windows
from planner.production.problem import Activity
from planner.workbook.faults import InputError
from tests.production.cases import problem, workbook

FRIDAY = Handover(datetime(2027, 3, 5, 6), skip_weekends=True, crew="Bo", pm_hours=3)
FIRST, LAST = Activity(0, 0, "Press"), Activity(1, 1, "Press")


def send(book, *plan, handover=FRIDAY):
    return with_pm_windows(book, problem(), plan, handover)


def test_a_pm_becomes_a_window_over_its_shift():
    sent = send(workbook(), LAST, Activity(0, 0, "Press", "Flange", 1, "Ana"))
    (row,) = sent.table("pm_windows").records()
    cells = [row[name] for name in ("machine", "earliest_start", "latest_end", "duration", "crew")]
    assert cells == ["Press", "2027-03-08 14:00", "2027-03-08 22:00", "3", "Bo"]
    assert sent.setting("start") == "2027-03-05 06:00"


@pytest.mark.parametrize("edit", [{}, {"crew": "Ana"}, {"pm": "Big one"}, {"earliest_start": "2027-03-05 07:00"}])
def test_sending_again_adds_nothing_and_keeps_edits(edit):
    sent = send(workbook(), FIRST)
    edited = sent.with_records("pm_windows", [row | edit for row in sent.table("pm_windows").records()])
    assert send(edited, FIRST) == edited


def test_another_plan_takes_back_only_what_was_sent_for_the_same_dates():
    book = workbook(pm_windows="pm,machine,earliest_start,latest_end,duration; Own,Press,2027-03-05 06:00,99,1")
    book = send(send(book, FIRST), FIRST, handover=replace(FRIDAY, first_shift=datetime(2027, 4, 2, 6)))
    names = send(book, LAST).table("pm_windows").column("pm")
    assert names == ["Own", "PM Press 2027-04-02 06:00", "PM Press 2027-03-08 14:00"]


def test_a_pinned_pm_is_not_taken_back():
    sent = send(workbook(), FIRST).with_added("pins", [{"order": "PM Press 2027-03-05 06:00", "status": "done"}])
    assert send(sent) == sent


@pytest.mark.parametrize("change", [{"pm_hours": 9}, {"period_days": 0}, {"first_shift": datetime(2027, 2, 1)}])
def test_dates_and_hours_that_cannot_be_meant_are_refused(change):
    with pytest.raises(InputError):
        send(workbook().with_setting("start", "2027-03-01"), FIRST, handover=replace(FRIDAY, **change))
