"""Rule 6. 1 March 2027 is a Monday; the day shift works 08:00-12:00 and 13:00-16:00."""

import pytest

from planner.schedule.model.calendars import Calendars
from tests.schedule import cases
from tests.schedule.cases import broken, report

SHIFTS = "shift,days,start,end,cycle_days,cycle_start; Day,Mon-Fri,08:00,12:00; Day,Mon-Fri,13:00,16:00;"
SHIFTS += "Night,Sat + Sun,22:00,06:00; Late,Mon-Fri,16:00,22:00; Rota,1-2,06:00,18:00,4,2027-02-28"


def one_job(hours, split="", shift="Day", settings=None, **tables):
    return cases.problem(
        {"start": "2027-03-01 00:00", **(settings or {})},
        shifts=SHIFTS,
        technicians=f"technician,shift,hourly_rate; Ana,{shift},10",
        machines="machine; Pump",
        tasks=f"order,task,duration,machine,crew,split; A,1,{hours},Pump,Ana,{split}",
        **tables,
    )


def row(start, end):
    return f"A,1,2027-{start},2027-{end},Pump,Ana"


def first_fit(problem, hours_in):
    job = problem.jobs[0]
    span = Calendars(problem).of([0]).first_fit(hours_in * 60, job.modes[0].duration, job.split)
    return span and tuple(problem.clock.text(minute)[5:] for minute in span)


def test_twelve_hours_from_friday_end_on_monday_and_hold_the_machine_meanwhile():
    problem = one_job(12)
    result = report(problem, row("03-05 08:00", "03-08 14:00"))
    assert result.valid
    assert (result.figures["cost"], result.figures["downtime"], result.figures["idle"]) == (120, 78, 0)
    assert first_fit(problem, 96) == ("03-05 08:00", "03-08 14:00")
    assert broken(problem, row("03-05 08:00", "03-05 20:00")) == {"shift"}
    assert broken(problem, row("03-05 08:00", "03-08 15:00")) == {"duration"}


@pytest.mark.parametrize(("split", "rules"), [("yes", set()), ("", set()), ("no", {"split"})])
def test_eight_hours_in_a_seven_hour_day(split, rules):
    problem = one_job(8, split)
    assert broken(problem, row("03-01 08:00", "03-02 09:00")) == rules
    assert first_fit(problem, 0) == (None if rules else ("03-01 08:00", "03-02 09:00"))


@pytest.mark.parametrize(("split", "rules"), [("yes", set()), ("", {"split"}), ("no", {"split"})])
def test_a_job_that_fits_a_day_pauses_overnight_only_if_told_so(split, rules):
    problem = one_job(7, split)
    assert broken(problem, row("03-01 09:00", "03-02 09:00")) == rules
    assert not broken(problem, row("03-01 08:00", "03-01 16:00"))


def test_a_break_longer_than_max_break_ends_the_working_day():
    assert broken(one_job(2, settings={"max_break": "0:59"}), row("03-01 11:00", "03-01 14:00")) == {"split"}
    assert not broken(one_job(2), row("03-01 11:00", "03-01 14:00"))


def test_work_cannot_start_in_a_break():
    assert broken(one_job(1), row("03-01 12:00", "03-01 14:00")) == {"shift"}


def test_sunday_night_runs_into_monday_even_where_the_plan_starts_on_monday():
    problem = one_job(8, shift="Night")
    assert not broken(problem, row("03-07 22:00", "03-08 06:00"))
    assert broken(problem, row("03-08 22:00", "03-09 06:00")) == {"shift"}
    assert first_fit(one_job(6, shift="Night"), 0) == ("03-01 00:00", "03-01 06:00")


@pytest.mark.parametrize(
    ("start", "end", "hours"),
    [("03-27 22:00+01:00", "03-28 06:00+02:00", 7), ("10-30 22:00+02:00", "10-31 06:00+01:00", 9)],
)
def test_a_night_across_a_clock_change_has_its_real_hours(start, end, hours):
    settings = {"start": f"2027-{start[:5]} 12:00", "timezone": "Europe/Berlin"}
    problem = one_job(hours, "no", "Night", settings)
    assert report(problem, row(start, end)).figures["makespan"] == 10 + hours
    assert not broken(problem, row(start, end))
    assert first_fit(problem, 0) == (start, end)
    assert broken(one_job(8, "no", "Night", settings), row(start, end)) == {"duration"}


def test_a_stretch_that_starts_on_a_holiday_is_dropped():
    problem = one_job(12, settings={"start": "2027-03-25 00:00", "holidays": "DE-BY"})  # the day before Good Friday
    assert first_fit(problem, 0) == ("03-25 08:00", "03-30 14:00")
    assert not broken(problem, row("03-25 08:00", "03-30 14:00"))


def test_a_rotation_counts_from_its_first_day():
    assert first_fit(one_job(20, shift="Rota"), 0) == ("03-01 06:00", "03-04 14:00")


def test_the_reserve_comes_off_the_end_of_the_day():
    problem = one_job(3.5, settings={"reserve": "50%"})
    assert not broken(problem, row("03-01 08:00", "03-01 11:30"))
    assert broken(problem, row("03-01 08:30", "03-01 12:00")) == {"shift"}


@pytest.mark.parametrize(
    ("leave", "rules"),
    [
        ("2027-03-02 09:00,2027-03-03 00:00", {"absence"}),  # it would end while she is away
        ("2027-03-02 09:00,2027-03-02 10:00", {"duration"}),
        ("2027-03-01 18:00,2027-03-01 20:00", set()),
    ],
)
def test_a_job_that_may_pause_overnight_pauses_over_a_fixed_absence(leave, rules):
    problem = one_job(12, absences=f"technician,earliest_start,latest_end; Ana,{leave}")
    assert broken(problem, row("03-01 08:00", "03-02 14:00")) == rules
    assert not broken(problem, row("03-03 08:00", "03-04 14:00"))


def test_only_the_second_qualified_person_shares_the_machines_shift():
    problem = cases.problem(
        {"start": "2027-03-01 00:00"},
        shifts=SHIFTS,
        technicians="technician,shift; Ana,Day; Bo,Late",
        skills="technician,Mech; Ana,2; Bo,2",
        machines="machine,shift; Pump,Late",
        tasks="order,task,duration,machine,crew; A,1,2,Pump,Mech",
    )
    assert not broken(problem, "A,1,16,18,Pump,Bo")
    assert broken(problem, "A,1,16,18,Pump,Ana") == broken(problem, "A,1,8,10,Pump,Ana") == {"shift"}
