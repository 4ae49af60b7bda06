import pytest

from planner.schedule.checking import replay
from planner.schedule.question import QUESTION
from planner.whatif.risk import percentile, risk_table, simulate
from planner.whatif.scenario import Change, applied
from planner.whatif.uncertainty import Uncertainty
from tests.schedule.cases import plan, problem, random_problem, workbook
from tests.whatif.cases import REQUEST

CERTAIN = Uncertainty(spread=0, absence=0)
OWN_RANGES = Uncertainty(spread=1e-6, absence=0)
DAYS = {
    "settings": {"start": "2027-03-01 00:00"},
    "shifts": "shift, days, start, end; Day, Mon-Fri, 08:00, 16:00",
    "technicians": "technician, shift; Ana, Day",
}


def risk(case, rows, uncertainty=OWN_RANGES):
    assert QUESTION.check(case, plan(case, rows)).valid
    return simulate(replay(case, plan(case, rows)), uncertainty, runs=4000)


@pytest.mark.parametrize("seed", range(25))
def test_zero_spread_reproduces_the_plan_exactly(seed):
    case = random_problem(seed, unit=(60, 25)[seed % 2])
    ledger = replay(case, QUESTION.solve(case, REQUEST).points[0].plan)
    found = simulate(ledger, CERTAIN, runs=3)
    assert {one.order: (one.p50, one.p90) for one in found.orders if one.planned is not None} == {
        order: (end, end) for order, end in ledger.order_ends.items()
    }
    assert set(found.finish / 60) == {QUESTION.check(case, ledger.plan).figures["makespan"]}


def test_a_delay_passes_to_whatever_waits_for_the_machine():
    """A takes 2 to 4 h, likeliest 2, so it is over 3 h a quarter of the time. The PM has an hour to spare."""
    case = problem(
        machines="machine; M",
        orders="order, due; A, 3",
        tasks="order, task, duration, machine, duration_high; A, 1, 2, M, 4",
        pm_windows="pm, machine, earliest_start, latest_end, duration; P, M, 0, 4, 1",
    )
    found = risk(case, "A, 1, 0, 2, M; P, , 2, 3, M, , , pm")
    assert [one.chance for one in found.orders] == pytest.approx([0.25, 0.25], abs=0.03)
    assert percentile(found.finish, 0.5) == pytest.approx(60 * (4 - 2 * 0.5**0.5), abs=3)
    assert percentile(found.finish, 0.9) == pytest.approx(60 * (4 - 2 * 0.1**0.5), abs=3)
    assert risk_table(case, found).column("kind") == ["order", "pm"]


def test_an_overrun_past_the_shifts_end_waits_for_the_next_unless_the_crew_stays():
    case = problem(**DAYS, tasks="order, task, duration, crew, duration_high; A, 1, 8, Ana, 9")
    rows = "A, 1, 8, 16, , Ana"
    assert percentile(risk(case, rows, Uncertainty(1e-6, 0, stay=0)).finish, 0.5) == pytest.approx(32 * 60 + 18, abs=2)
    assert percentile(risk(case, rows, Uncertainty(1e-6, 0, stay=30)).finish, 0.5) == pytest.approx(16 * 60 + 18, abs=2)


def test_a_sick_day_costs_a_day_and_a_known_absence_is_kept():
    case = problem(
        **DAYS,
        absences="technician, earliest_start, latest_end; Ana, 2027-03-02, 2027-03-02",
        orders="order, due; A, 16",
        tasks="order, task, duration, crew; A, 1, 2, Ana",
    )
    found = risk(case, "A, 1, 8, 10, , Ana", Uncertainty(0, absence=0.2))
    assert found.orders[0].chance == pytest.approx(0.2, abs=0.03)
    assert percentile(found.finish, 0.9) == (48 + 10) * 60  # on Wednesday


def test_a_job_that_is_held_up_lets_others_pass():
    """A's first task overruns by 2 h or more in a quarter of the replays. Then B fits in before its second."""
    case = problem(
        machines="machine; M; N",
        orders="order, due; A, 99; B, 4",
        tasks="order, task, duration, machine, duration_high; A, 1, 2, N, 6; A, 2, 1, M; B, 1, 1, M",
    )
    found = risk(case, "A, 1, 0, 2, N; A, 2, 2, 3, M; B, 1, 3, 4, M")
    assert found.orders[1].chance == pytest.approx(0.75, abs=0.03)


def test_work_left_out_is_sure_to_be_late():
    case = problem(orders="order, due; A, 5", tasks="order, task, duration; A, 1, 2")
    assert risk(case, "A, 1").orders[0].chance == 1


def test_a_padded_plan_is_replayed_with_the_usual_durations():
    book = workbook(
        machines="machine; M", tasks="order, task, duration, machine, duration_high; A, 1, 2, M, 4; A, 2, 1, M"
    )
    padded = applied("schedule", book, [Change("confidence", ("1% spread",), 75)])[1]
    ledger = replay(padded, plan(padded, "A, 1, 0, 3, M; A, 2, 3, 4, M"))
    found = simulate(ledger, OWN_RANGES, 4000, estimates=QUESTION.read(book))
    assert (found.finish == found.planned_finish).mean() == pytest.approx(0.75, abs=0.03)
