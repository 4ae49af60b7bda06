"""A newer calendar file must update the events of an older one."""

from icalendar import Calendar

import planner
from planner.schedule.checking import replay
from planner.schedule.handouts.calendars import calendar_files
from planner.schedule.question import QUESTION
from tests.schedule import cases
from tests.weekly import kiln

TABLES = {
    "technicians": "technician,shift; Orla,Day; Piet,Day",
    "skills": "technician,Fitting; Orla,2; Piet,2",
    "tasks": "order,task,duration,crew; A,1,2,Fitting",
}
PLAN = "A,1,32,34,,Piet; Oil#1,,8,9,Kiln,Orla"


def plant():
    return kiln.workbook("Oil,Kiln,2027-03-01,2027-03-05,1,Fitting,1 week", **TABLES)


def events(book, rows):
    """By file, each event's id, sequence and status."""
    problem = QUESTION.read(book)
    files = calendar_files(replay(problem, cases.plan(problem, rows)), workbook=book)
    found = {name: Calendar.from_ical(content).walk("VEVENT") for name, content in files}
    return {
        name: [(str(event["uid"]), event["sequence"], str(event["status"])) for event in own]
        for name, own in found.items()
    }


def test_an_id_survives_a_move_a_new_name_for_the_workbook_and_a_new_number_for_the_occurrence():
    first = events(plant().with_setting("name", "Works"), PLAN)
    renumbered = kiln.edited(plant(), "pm_windows", earliest_start="2027-02-22", latest_end="2027-02-26")
    assert events(renumbered.with_setting("name", "Plant 2"), "A,1,56,58,,Piet; Oil#2,,9,10,Kiln,Orla") == first


def test_next_week_s_occurrence_has_another_id_even_under_the_same_name():
    book = kiln.edited(plant(), "pm_windows", repeat_from="completion", last_done="2027-02-26")
    later = planner.roll(planner.done(book, "Oil", at="2027-03-05 12:00"))
    assert events(book, PLAN)["Orla.ics"][0][0] != events(later, PLAN)["Orla.ics"][0][0]


def test_the_sequence_rises_with_each_published_plan_and_across_weeks():
    moved = PLAN.replace("32,34", "56,58")
    book = kiln.published(plant(), PLAN)
    seen = [events(book, PLAN), events(book, moved)]
    book = kiln.published(book, moved)
    seen += [events(book, moved), events(planner.roll(book), PLAN.replace("#1", "#overdue"))]
    assert [files["Piet.ics"][0][1] for files in seen] == [1, 2, 2, 3]
    assert len({files["Piet.ics"][0][0] for files in seen}) == 1


def test_whoever_loses_their_last_job_gets_its_cancellation_until_they_get_it_back():
    book, given_to_orla = kiln.published(plant(), PLAN), PLAN.replace("Piet", "Orla")
    uid = events(book, PLAN)["Piet.ics"][0][0]
    assert events(book, given_to_orla)["Piet.ics"] == [(uid, 2, "CANCELLED")]
    book = kiln.published(kiln.published(book, given_to_orla), given_to_orla)
    assert events(book, given_to_orla)["Piet.ics"] == [(uid, 3, "CANCELLED")]
    assert events(book, PLAN)["Piet.ics"] == [(uid, 4, "CONFIRMED")]


def test_a_deleted_order_or_person_is_cancelled_and_done_work_is_not():
    book, only_pm = kiln.published(plant(), PLAN), "Oil#1,,8,9,Kiln,Orla"
    gone = book.with_records("tasks", []).without_named("technicians", "technician", ["Piet"])
    assert events(gone.without_named("skills", "technician", ["Piet"]), only_pm)["Piet.ics"][0][2] == "CANCELLED"
    assert list(events(planner.done(book, "A", at="2027-03-01 12:00"), only_pm)) == ["Orla.ics"]
