from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from planner.examples import example
from planner.pareto.front import covers
from planner.schedule.question import QUESTION
from planner.whatif import charts, surveys, weighing
from planner.whatif.moves import moves
from planner.whatif.scenario import applied
from planner.whatif.study import Verdict
from planner.whatif.wording import conclusion
from tests.schedule.cases import random_workbook, workbook
from tests.whatif.cases import REQUEST, basis, four_jobs, scenario, study


def test_the_one_missing_specialist_is_ranked_first():
    """Nobody can weld, so the PM is left out. A second fitter would halve the time to finish, but that counts less."""
    book = four_jobs().with_records("skills", [{"technician": "Ana", "Fitting": 2, "Welding": 0}])
    pm = {"pm": "P", "machine": "M", "earliest_start": 0, "latest_end": 4, "duration": 4, "crew": "Welding"}
    book = book.with_records("machines", [{"machine": "M"}]).with_records("pm_windows", [pm])
    found = study(basis(book, "makespan"), surveys.remedies("schedule", QUESTION.read(book))[0])
    ranking = [(one.scenario.name, one.figures["pms_left_out"], one.figures["makespan"]) for one in found.ranked()]
    assert ranking == [
        ("Technicians (Welding): +1", 0, 12),
        ("Someone trained up (Ana, Welding): level 2", 0, 16),
        ("Technicians (Fitting): +1", 1, 6),
        ("PM window (P): +24 h each end", 1, 12),
    ]
    assert conclusion(found, found.ranked()[0]).startswith("PMs left out: 1 less")
    assert found.table(ranked=True).column("verdict") == ["", "better", "better", "better", "no effect"]
    said = [note.text for note in charts.tornado_chart("schedule", found, found.overall).layout.annotations]
    assert "+1: PMs left out -1" in said


def test_a_sweep_gives_the_curve_worked_by_hand():
    book = four_jobs()
    hires = surveys.sweep("schedule", QUESTION.read(book), "technicians", ("Fitting", "(no shift)"), [3, 0, 1, 2])
    found = study(basis(book, "makespan"), hires, chain=True)
    assert found.table().column("gain") == ["0", "0", "6", "6", "9"]
    assert charts.sweep_chart("schedule", found, charts.measures(found)[0], 0).data[0].y == (12, 6, 6, 3)


@pytest.mark.parametrize("seed", range(4))
def test_loosening_never_looks_worse_even_if_its_own_search_finds_nothing(seed, monkeypatch):
    book, search = random_workbook(seed, {"shifts", "fixed", "pms", "groups", "deadlines"}), weighing.search
    start, problem = basis(book, "completion", "cost"), QUESTION.read(book)
    monkeypatch.setattr(weighing, "search", lambda *work: search(*work) if work[1] == book else "Nothing found.")
    looser = [*surveys.remedies("schedule", problem, most=1)[0], scenario("durations", -20)]
    found = study(start, looser, fronts=True)
    for one in found.outcomes:
        assert found.verdict(one) not in (Verdict.WORSE, Verdict.NO_PLAN), one.scenario
        assert all(any(covers(new, old) for new in one.front.vectors()) for old in found.today.front.vectors())
        assert all(found.change(one, goal) <= 0 for goal in found.goals)


def test_what_the_search_finds_under_a_change_without_effect_is_not_an_effect(monkeypatch):
    book, search = example("crews-8"), weighing.search
    start = basis(book, "completion", "makespan")
    monkeypatch.setattr(weighing, "search", lambda *work: [] if work[1] == book else search(*work))
    found = study(start, [scenario("idle-weight", 5)], fronts=True)
    assert found.verdict(after := found.outcomes[0]) is Verdict.SAME
    assert after.front.vectors() == found.today.front.vectors()
    assert any(vector not in [tuple(point) for point in _vectors(start)] for vector in after.front.vectors())
    problem = QUESTION.read(book)
    assert not moves("schedule", (problem, found.today.point.plan), (problem, after.point.plan))


def _vectors(start):
    problem = QUESTION.read(start.workbook)
    reports = (QUESTION.check(problem, QUESTION.read_plan(problem, table)) for table in start.plans)
    return [[report.figures[name] for name in start.objectives] for report in reports]


def test_today_gets_the_same_effort_as_a_scenario(monkeypatch):
    requests, search = [], weighing.search
    start = basis(four_jobs(), "makespan")
    monkeypatch.setattr(weighing, "search", lambda *work: requests.append(work[2]) or search(*work))
    study(start, [scenario("durations", 10)])
    assert [one.evaluations for one in requests] == [120, 120, 180, 180]
    assert requests[::2] == requests[1::2]


def test_a_gain_no_larger_than_the_noise_is_not_called_one():
    found = study(basis(four_jobs(), "makespan"), [scenario("durations", -10)])
    assert found.verdict(found.outcomes[0]) is Verdict.BETTER  # by 1.2 h
    assert replace(found, noise={"overall": 1.3}).verdict(found.outcomes[0]) is Verdict.NOISE


def test_a_scenario_that_is_still_catching_up_is_not_called_worse():
    found = study(basis(four_jobs(), "makespan"), [scenario("durations", 10)])
    assert found.verdict(replace(found.outcomes[0], progress={"overall": 1.1})) is Verdict.WORSE  # by 1.2 h
    assert found.verdict(replace(found.outcomes[0], progress={"overall": 1.3})) is Verdict.NOISE


def test_a_loss_under_looser_rules_is_put_down_to_the_search():
    found = study(basis(four_jobs(), "makespan"), [scenario("durations", -10), scenario("durations", 10)])
    looser, tighter = found.outcomes
    assert found.verdict(tighter) is Verdict.WORSE
    assert found.verdict(replace(looser, figures=tighter.figures)) is Verdict.NOISE


def test_a_stopped_round_is_dropped():
    start, studies = basis(four_jobs(), "makespan"), []
    with ThreadPoolExecutor(1) as executor:
        shares = []
        work = start, [scenario("durations", 10)], weighing.Method(REQUEST), executor
        for one in weighing.weigh(*work, shares.append, lambda: bool(studies)):
            studies.append(one)
    assert len(studies) == 1
    assert max(shares) == 0.4


def test_a_scenario_that_breaks_a_pin_says_so_and_the_others_go_on():
    book = workbook(
        technicians="technician; Ana",
        tasks="order, task, duration, crew; A, 1, 2, Ana; B, 1, 2, Ana",
        pins="order, task, start; A, 1, 0; B, 1, 2",
    )
    longer, shorter = study(basis(book, "makespan"), [scenario("durations", 50), scenario("durations", -50)]).outcomes
    assert "Ana" in longer.error
    assert shorter.figures["makespan"] == 3


def test_moves_list_only_what_differs():
    book = workbook(technicians="technician; Ana", tasks="order, task, duration, crew; A, 1, 2, Ana; A, 2, 2, Ana")
    found = study(basis(book, "makespan"), [longer := scenario("durations", 50)])
    before, after = QUESTION.read(book), applied("schedule", book, longer.changes)[1]
    rows = moves("schedule", (before, found.today.point.plan), (after, found.outcomes[0].point.plan))
    assert rows == [{"Job": "A / 2", "Before": "hour 2", "After": "hour 3"}]


@pytest.mark.parametrize(
    ("name", "question", "looser", "tighter"),
    [
        ("production-small", "production", scenario("failure-rate", -50), scenario("failure-rate", 50)),
        ("service-small", "service", scenario("work-time", -30), scenario("allowed-shift", -3)),
    ],
)
def test_the_other_questions(name, question, looser, tighter):
    found = study(basis(example(name), question=question), [looser, tighter], fronts=True)
    assert found.verdict(found.outcomes[0]) is Verdict.BETTER
    assert found.verdict(found.outcomes[1]) in (Verdict.WORSE, Verdict.NO_PLAN)
