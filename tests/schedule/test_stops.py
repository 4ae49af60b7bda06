"""Rules 13 and 14, and spares, on plans worked by hand. Times are hours after Monday 00:00."""

import pytest

from planner.schedule.checking import replay
from planner.schedule.question import QUESTION
from tests.schedule import cases
from tests.schedule.cases import broken, report, worked

WINDOWS = "machine,start,end,kind,every; "
LINE = {
    "machines": "machine,part_of,downtime_cost,stop_cost,group; Plant,,1; Line,Plant,100,50; Motor,Line,10,,Drives;"
    "Belt,Line,0",
    "tasks": "order,task,duration,machine,needs_stop; A,1,1,Motor; A,2,1,Belt",
}
APART = "A,1,0,1,Motor; A,2,5,6,Belt"


def figure(problem, rows, name):
    result = report(problem, rows)
    assert result.breaches == ()
    return result.figures[name]


@pytest.mark.parametrize(("isolate", "downtime"), [(56, 600), (8, 5400)])
def test_a_locked_out_machine_stands_from_the_first_step_to_the_last(isolate, downtime):
    rows = f"A,1,{isolate},{isolate + 1},Pump,Ela; A,2,57,61,Pump,Max; A,3,61,62,Pump,Ela"
    assert figure(worked("lock-out"), rows, "downtime") == downtime
    assert figure(worked("lock-out", orders="order,locked_out; A,no"), rows, "downtime") == 600


@pytest.mark.parametrize(("start", "delay", "spend"), [(8, 0, 6000), (32, 11, 3500)])
def test_two_trades_share_one_stop_of_the_line(start, delay, spend):
    figures = report(worked("shared-stop"), f"A,1,{start},{start + 3},Motor,Ela; B,1,32,34,Belt,Max").figures
    assert (figures["delay"], figures["spend"]) == (delay, spend)


def test_leaving_an_order_out_only_puts_its_stop_off():
    figures = report(worked("shared-stop"), "A,1; B,1,32,34,Belt,Max").figures
    assert figures["spend"] == 2 * 1000 + 500 + 3 * 1000 + 500
    assert figures["delay"] == 168 + 168 - 24


def test_a_part_stops_all_that_it_is_part_of_and_stops_that_touch_are_one():
    problem = cases.problem(**LINE)
    assert figure(problem, APART, "downtime") == 10 + 2 * 101 + 2 * 50
    assert figure(problem, "A,1,0,1,Motor; A,2,1,2,Belt", "downtime") == 10 + 2 * 101 + 50


@pytest.mark.parametrize(
    ("tasks", "rows", "downtime"),
    [
        ("A,1,1,Motor; A,2,1,Belt", APART, 10 + 2 * 101 + 2 * 50),  # neither is named twice
        ("A,1,1,Line; A,2,1,Belt", "A,1,0,1,Line; A,2,5,6,Belt", 6 * 101 + 50),  # the line, and then its part
        ("A,1,1,Line; A,2,1,Belt,no", "A,1,0,1,Line; A,2,5,6,Belt", 101 + 50),
        ("A,1,1,Motor; A,2,1,Drives", "A,1,0,1,Motor; A,2,5,6,Motor", 2 * 111 + 2 * 50),  # a group names none directly
    ],
)
def test_only_stopping_tasks_that_name_a_machine_lock_it_out(tasks, rows, downtime):
    tables = LINE | {"tasks": "order,task,duration,machine,needs_stop; " + tasks}
    assert figure(cases.problem({"locked_out": "yes"}, **tables), rows, "downtime") == downtime


def test_the_ledger_lists_each_stop_with_its_jobs_and_waits():
    problem = worked("lock-out")
    plan = cases.plan(problem, "A,1,8,9,Pump,Ela; A,2,57,61,Pump,Max; A,3,61,62,Pump,Ela")
    (stop,) = replay(problem, plan).stops[0]
    assert (stop.start, stop.end, stop.jobs, stop.cost) == (8 * 60, 62 * 60, (0, 1, 2), 5400)
    assert stop.waits == ((9 * 60, 57 * 60),)


@pytest.mark.parametrize(
    ("window", "downtime"),
    [
        ("Line,0,6,stopped", 2),  # the plant itself is not stopped anyway
        ("Plant,0,6,stopped", 0),
        ("Line,1,5,stopped", 10 + 2 * 101),  # both stops touch it
        ("Line,-8,0,stopped", 2 * 101 + 10 + 50),  # it closes as the plan starts, and the first stop touches it
        ("Line,-32,-24,stopped,1 day", 2 * 101 + 10 + 50),
        ("Line,-24,-23,stopped,1 day", 101 + 1 + 50),
    ],
)
def test_a_stopped_window_makes_a_stop_free(window, downtime):
    problem = cases.problem({"end": 10}, **LINE, machine_windows=WINDOWS + window)
    assert figure(problem, APART, "downtime") == downtime


def test_a_running_window_forbids_stops_of_parts_and_lock_outs_across_it():
    assert broken(cases.problem(**LINE, machine_windows=WINDOWS + "Plant,5.5,7,running"), APART) == {"running_window"}
    tables = LINE | {"tasks": "order,task,duration,machine; A,1,1,Line; A,2,1,Belt"}
    rows, window = "A,1,0,1,Line; A,2,5,6,Belt", WINDOWS + "Line,1,5,running"
    assert not broken(cases.problem(**tables, machine_windows=window), rows)
    assert broken(cases.problem({"locked_out": "yes"}, **tables, machine_windows=window), rows) == {"running_window"}


@pytest.mark.parametrize(
    ("others", "rules"),
    [
        ("B,1,58,61,Oven,Ela; C,1,8,9,Oven,Ela", set()),
        ("B,1,60,63,Oven,Ela; C,1,8,9,Oven,Ela", {"stopped_window"}),
        ("B,1,58,61,Oven,Ela; C,1,60,61,Oven,Ela", {"machine_clash", "technician_clash"}),
    ],
)
def test_jobs_share_a_machine_inside_its_window(others, rules):
    result = report(worked("stopped-window"), "A,1,58,62,Oven,Max; " + others)
    assert {breach.rule for breach in result.breaches} == rules
    assert rules or (result.figures["completion"], result.figures["downtime"]) == (132, 0)


def test_one_job_cannot_take_two_places_on_a_shared_machine():
    problem = cases.problem(
        machines="machine,group,jobs_at_once; Bay 1,Bays,2; Bay 2,Bays",
        tasks="order,task,duration,machine; A,1,1,2 x Bays",
    )
    assert broken(problem, "A,1,0,1,Bay 1 + Bay 1") == {"machine_clash"}


@pytest.mark.parametrize(
    ("every", "days"), [("1 week", [1, 8]), ("Mon + Thu", [1, 4, 8]), ("first Mon", [1]), ("", [1])]
)
def test_a_window_repeats_as_a_pms_does(every, days):
    window = f"Line,2027-03-01 06:00,2027-03-01,stopped,{every}"
    problem = cases.problem({"start": "2027-03-01", "end": "2027-03-08"}, **LINE, machine_windows=WINDOWS + window)
    spans = [window[:2] for window in problem.machines[1].windows if window.start < problem.end]
    assert spans == [((24 * day - 18) * 60, 24 * day * 60) for day in days]


@pytest.mark.parametrize(
    ("crew_shift", "line_shift", "days"), [("", "", [1, 2, 3, 4, 5]), ("Day", "", [1, 3]), ("Day", "Weekend", [6, 7])]
)
def test_a_window_on_working_days_follows_the_machine_or_else_the_people(crew_shift, line_shift, days):
    problem = cases.problem(
        {"start": "2027-03-01", "end": "2027-03-07"},
        shifts="shift,days,start,end; Day,Mon-Wed,08:00,16:00; Weekend,Sat + Sun,08:00,16:00",
        closures="date; 2027-03-02",
        technicians=f"technician,shift; Ana,{crew_shift}",
        machines=f"machine,shift; Line,{line_shift}",
        machine_windows=WINDOWS + "Line,2027-03-01 12:00,2027-03-01 13:00,stopped,working day",
    )
    starts = [window.start for window in problem.machines[0].windows if window.start < problem.end]
    assert starts == [(24 * day - 12) * 60 for day in days]


def test_no_more_spares_are_taken_than_have_arrived():
    problem = worked("spares")
    assert figure(problem, "A,1,80,82,,Max; B,1,8,10,,Max", "tardiness") == 29
    assert broken(problem, "A,1,56,58,,Max; B,1,8,10,,Max") == {"spares"}


def test_a_delivery_under_a_mistyped_name_gets_a_note():
    problem = worked("spares", spares="spare,quantity; Seal kit,1; Seal kti,1; Seal kit 2,1")
    assert problem.notes == ("spares: no job takes 'Seal kti'; did you mean 'Seal kit'?",)


def test_started_work_has_taken_its_own_spares():
    problem = worked("spares", pins="order,task,status; A,1,started")
    assert not broken(problem, "A,1,8,10,,Max; B,1,10,12,,Max")


def test_urgent_orders_rank_before_delay():
    result = report(worked("urgent-first"), "A,1,8,16,,Max; B,1; C,1; D,1; E,1; F,1; G,1")
    assert (result.figures["delay"], result.left_out["urgent_left_out"]) == (336, 0)
    assert (result.figures["late_orders"], result.figures["urgent_late_orders"]) == (1, 1)


def test_an_overdue_pm_counts_in_delay_until_it_ends():
    pms = "pm,machine,earliest_start,latest_end,duration,every,last_done; Oil,Belt,-48,-24,1,100 days,-500"
    problem = cases.problem({"end": 24, "now": 2}, machines=LINE["machines"], pm_windows=pms)
    assert figure(problem, "Oil#overdue,,4,5,Belt", "delay") == 4 * 3


@pytest.mark.parametrize(
    ("name", "goals"),
    [(name, ("delay", "spend")) for name in ("lock-out", "shared-stop", "stopped-window", "extra-hours")]
    + [("spares", ("tardiness", "idle")), ("roster", ("completion", "idle"))],
)
def test_stops_and_extra_hours_change_the_usual_goals(name, goals):
    assert QUESTION.usual_goals(worked(name)) == goals


@pytest.mark.parametrize(
    ("tables", "place", "words"),
    [
        ({"machines": "machine,part_of; A,B; B,A"}, ("machines", 2, "part_of"), "part of itself"),
        ({"machines": "machine,part_of; A,A"}, ("machines", 2, "part_of"), "part of itself"),
        ({"machines": "machine,part_of; Line; A,Lime"}, ("machines", 3, "part_of"), "did you mean 'Line'"),
        ({"machines": "machine,stop_cost; A,500"}, ("machines", 2, "downtime_cost"), "would look cheap"),
        ({"machines": "machine,jobs_at_once; A,0"}, ("machines", 2, "jobs_at_once"), "too low"),
        ({"machine_windows": WINDOWS + "A,5,5,stopped"}, ("machine_windows", 2, "end"), "closes before it opens"),
        ({"machine_windows": WINDOWS + "A,1,5,stopped,1 day"}, ("machine_windows", 2, "every"), "the setting 'end'"),
        ({"machine_windows": WINDOWS + "A,1,5,running,500 km"}, ("machine_windows", 2, "every"), "by the calendar"),
        (
            {"spares": "spare,quantity; Seal kit,1", "tasks": "order,task,duration,spares; X,1,1,2 x Seal kti"},
            ("tasks", 2, "spares"),
            "did you mean 'Seal kit'",
        ),
    ],
)
def test_faults_name_their_cell(tables, place, words):
    places, text = cases.faults(**{"machines": "machine; A", "tasks": "order,task,duration; X,1,1", **tables})
    assert places == [place]
    assert words in text
