from dataclasses import replace
from datetime import datetime

import pytest

from planner.production.handover import Handover, PmWork, send
from planner.production.problem import Activity
from planner.production.timetable import Timetable
from planner.schedule.question import QUESTION as SCHEDULE
from planner.workbook.faults import InputError
from tests.production.cases import problem, workbook

DATES = Timetable(datetime(2027, 3, 5, 6), 8, skip_weekends=True)
BY_BO = PmWork("Bo", 3)
FRIDAY = Handover(DATES, BY_BO, earlier=BY_BO)
FIRST, LAST = Activity(0, 0, "Press"), Activity(1, 1, "Press")
RUN = Activity(0, 0, "Press", "Flange", 1, "Ana")


def sent(book, *plan, **changes):
    return send(book, problem(), plan, replace(FRIDAY, **changes))


def windows(book, machine):
    rows = book.table("machine_windows").records()
    return [(row["kind"], row["start"][8:], row["end"][8:]) for row in rows if row["machine"] == machine]


def test_a_pm_becomes_a_window_over_its_shift():
    book = sent(workbook(), LAST, RUN).workbook
    (row,) = book.table("pm_windows").records()
    cells = [row[name] for name in ("machine", "earliest_start", "latest_end", "duration", "crew")]
    assert cells == ["Press", "2027-03-08 14:00", "2027-03-08 22:00", "3", "Bo"]
    assert book.setting("start") == "2027-03-05 06:00"


def test_running_and_idle_shifts_become_windows_that_the_schedule_reads():
    result = sent(workbook(), RUN, replace(RUN, shift=1), replace(RUN, period=1), LAST)
    assert windows(result.workbook, "Press") == [
        ("running", "05 06:00", "05 22:00"),
        ("stopped", "05 22:00", "08 06:00"),
        ("running", "08 06:00", "08 14:00"),
        ("stopped", "08 14:00", "08 22:00"),
    ]
    assert windows(result.workbook, "Lathe") == [("stopped", "05 06:00", "08 22:00")]
    assert result.summary == "PMs: 1 added. Machine windows sent: 2 running, 3 stopped."
    press = SCHEDULE.read(result.workbook).machines[0]
    assert [(window.start / 60, window.stopped) for window in press.windows] == [
        (0, False),
        (16, True),
        (72, False),
        (80, True),
    ]


def test_another_plan_replaces_only_the_sent_windows_of_its_dates():
    own = "machine,start,end,kind; Lathe,2027-03-20 06:00,2027-03-20 09:00,running"
    book = sent(workbook(machine_windows=own)).workbook
    monday = replace(DATES, first_shift=datetime(2027, 3, 8, 6))
    assert windows(sent(book, replace(RUN, machine="Lathe"), timetable=monday).workbook, "Lathe") == [
        ("running", "20 06:00", "20 09:00"),
        ("stopped", "05 06:00", "08 06:00"),
        ("running", "08 06:00", "08 14:00"),
        ("stopped", "08 14:00", "09 22:00"),
    ]


@pytest.mark.parametrize("edit", [{}, {"crew": "Ana"}, {"pm": "Big one"}, {"earliest_start": "2027-03-05 07:00"}])
def test_sending_the_same_again_adds_nothing_keeps_edits_and_says_so(edit):
    book = sent(workbook(), FIRST).workbook
    edited = book.with_records("pm_windows", [row | edit for row in book.table("pm_windows").records()])
    again = sent(edited, FIRST)
    assert again.workbook == edited
    assert ("that you typed" if "crew" in edit else "PMs: 1 already there") in again.summary
    assert "Machine windows already there" in again.summary


@pytest.mark.parametrize("earlier", [BY_BO, None])
def test_sending_again_with_a_corrected_crew_and_hours_changes_the_rows(earlier):
    again = sent(sent(workbook(), FIRST, LAST).workbook, FIRST, LAST, work=PmWork("Ana", 2), earlier=earlier)
    table = again.workbook.table("pm_windows")
    assert (table.column("crew"), table.column("duration")) == (["Ana", "Ana"], ["2", "2"])
    assert again.summary.startswith("PMs: 2 given the new crew or hours.")


def test_another_plan_takes_back_only_what_was_sent_for_the_same_dates():
    book = workbook(pm_windows="pm,machine,earliest_start,latest_end,duration; Own,Press,2027-03-05 06:00,99,1")
    april = replace(DATES, first_shift=datetime(2027, 4, 2, 6))
    result = sent(sent(sent(book, FIRST).workbook, FIRST, timetable=april).workbook, LAST)
    names = result.workbook.table("pm_windows").column("pm")
    assert names == ["Own", "PM Press 2027-04-02 06:00", "PM Press 2027-03-08 14:00"]
    assert result.summary.startswith("PMs: 1 added, 1 taken back, 1 from an earlier sending left on other dates.")


def test_a_pinned_pm_is_not_taken_back():
    pin = {"order": "PM Press 2027-03-05 06:00", "status": "done"}
    book = sent(workbook(), FIRST).workbook.with_added("pins", [pin])
    assert sent(book).workbook == book
    assert "1 left as pinned or done" in sent(book).summary


@pytest.mark.parametrize(
    "change",
    [
        {"work": PmWork("Bo", 9)},
        {"timetable": replace(DATES, period_days=0)},
        {"timetable": replace(DATES, first_shift=datetime(2027, 2, 1))},
    ],
)
def test_dates_and_hours_that_cannot_be_meant_are_refused(change):
    with pytest.raises(InputError):
        sent(workbook().with_setting("start", "2027-03-01"), FIRST, **change)


def test_a_users_own_table_of_the_same_name_is_left_alone():
    book = workbook(machine_windows="pane,size; North,2 m")
    with pytest.raises(InputError, match="table of your own"):
        sent(book, FIRST)
    assert sent(book, FIRST, with_machine_windows=False).workbook.table("machine_windows") == book.table(
        "machine_windows"
    )
