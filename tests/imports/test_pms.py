import pytest

from planner.schedule.question import QUESTION
from tests.workbook.exports import asked, cells, draft, imported


def pm_list(heading, *values):
    return f"PM Name,Asset,{heading}\n" + "".join(f"P{n},Pump,{value}\n" for n, value in enumerate(values, 1))


def due_days(workbook):
    problem = QUESTION.read(workbook)
    return [f"{problem.clock.wall(one.deadline - 1):%d %b}" if one.deadline else "overdue" for one in problem.orders]


@pytest.mark.parametrize(
    ("heading", "values", "every"),
    [
        ("Periodicity", ["Daily", "Weekly", "Half-yearly", "2 Yearly"], ["1 day", "1 week", "6 months", "2 years"]),
        ("Frequency", ["W", "M", "3M", "Y"], ["1 week", "1 month", "3 months", "1 year"]),
        ("FREQUENCY,FREQUNIT", ["10,DAYS", "2,WEEKS"], ["10 days", "2 weeks"]),
        ("Frequency,Recurrence Type", ["2,MONTHLY", ",Weekly"], ["2 months", "1 week"]),
        ("Repeat Every", ["Every 3 Month(s)", "Quarterly", "Once"], ["3 months", "3 months", ""]),
        ("Frequency (days)", ["30"], ["30 days"]),
        ("Repeat X Days,Repeat X Weeks,Repeat X Months", ["5,,", "0,2,0", ",,6"], ["5 days", "2 weeks", "6 months"]),
        ("WEEKLY,MONTHLY,3M", ["X,,", ",x,", ",,✓", ",X,X"], ["1 week", "1 month", "3 months", "1 month"]),
    ],
)
def test_intervals(heading, values, every):
    text = pm_list(heading, *values)
    assert cells(imported(text), "pm_windows", "every") == every
    assert not asked(draft(text))


def test_doubtful_intervals_are_asked_about_and_impossible_ones_skipped():
    result = draft(pm_list("Frequency", "Bi-weekly", "At shutdown", "500 hours", "0 days", "14"))
    assert asked(result) == {"intervals.Bi-weekly": "2 weeks", "intervals.At shutdown": "", "units.Frequency": "days"}
    assert cells(result.workbook, "pm_windows", "every") == ["2 weeks", "14 days"]
    assert [row.detail.split(";")[0] for row in result.skipped] == [
        "'At shutdown' is not an interval",
        "the interval '500 hours' counts use, not time",
        "the interval '0 days' is not above 0",
    ]


def test_the_window_is_the_days_up_to_the_due_date_and_the_plan_gets_an_end():
    workbook = imported(pm_list("Frequency,Next Due Date", "2 weeks,2027-03-24"))
    assert cells(workbook, "pm_windows", "pm", "earliest_start", "latest_end") == [
        ("P1 - Pump", "2027-03-18", "2027-03-24")
    ]
    assert (workbook.setting("start"), workbook.setting("end")) == ("2027-03-15", "2027-04-11")
    assert due_days(workbook) == ["24 Mar", "07 Apr"]


@pytest.mark.parametrize(
    ("row", "due"),
    [
        ("Weekly,2027-03-19,2027-03-14", ["19 Mar", "26 Mar", "02 Apr", "09 Apr"]),  # last done late, yet due again
        ("Yearly,2027-02-01,", ["overdue"]),
        ("Yearly,2027-02-01,2026-02-01", ["overdue"]),
        ("Monthly,,2027-02-20", ["20 Mar"]),
        ("Yearly,,", ["21 Mar"]),
    ],
)
def test_the_planner_finds_a_pm_due_when_the_list_does(row, due):
    assert due_days(imported(pm_list("Frequency,Next Due Date,Last Completion Date", row))) == due


def test_a_pm_with_no_date_keeps_its_first_window_as_the_weeks_pass():
    text = pm_list("Frequency", "Yearly")
    later = imported(text).with_setting("start", "2027-03-22")
    assert cells(imported(text, later), "pm_windows", "earliest_start") == ["2027-03-15"]


def test_a_checklist_with_machines_above_or_as_sections():
    above = "Equipment,Maintenance Task,Frequency\nPump,Grease,W\n,Inspect,M\n,Inspect,Y\nFan,Grease,W\n"
    names = ["Grease - Pump", "Inspect - Pump (M)", "Inspect - Pump (Y)", "Grease - Fan"]
    assert cells(imported(above), "pm_windows", "pm") == names
    sections = "Maintenance Task,WEEKLY,MONTHLY\nPump,,\nGrease,X,\nInspect,,X\nFan,,\nGrease,X,\n"
    assert cells(imported(sections), "pm_windows", "machine") == ["Pump", "Pump", "Fan"]


def test_a_pm_may_hold_no_machine():
    text = "PM Name,Frequency\nWalk round,Daily\n"
    assert cells(imported(text), "pm_windows", "pm", "machine") == [("Walk round", "")]
    assert cells(imported(text, defaults={"machine": "Site"}), "machines", "machine") == ["Site"]
