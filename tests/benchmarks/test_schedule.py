import csv
import math
from dataclasses import replace

import pytest

from benchmarks.schedule import pyjobshop_peer
from benchmarks.schedule.__main__ import main
from benchmarks.schedule.cases import Ask, Known, ask_of, find_workbooks
from benchmarks.schedule.plants import Shape, generate
from benchmarks.schedule.rules import RULES, dispatch
from benchmarks.schedule.scores import Score, scores
from benchmarks.schedule.trials import BrokenPlanError, Outcome, checked, run_trial
from planner.examples import example
from planner.pareto.goals import Request
from planner.schedule.model.problem import Placement, Plan
from planner.schedule.question import QUESTION
from planner.workbook.files import write_workbook
from planner.workbook.table import Table, Workbook


def two_orders():
    """One machine, with a PM from hour 1 to 2. A is the more urgent, and B is due first."""
    tables = {
        "machines": [{"machine": "M"}],
        "orders": [{"order": "A", "priority": 2, "due": 9}, {"order": "B", "priority": 3, "due": 4}],
        "tasks": [{"order": name, "task": 1, "duration": 2, "machine": "M"} for name in "AB"],
        "pm_windows": [{"pm": "Oil", "machine": "M", "earliest_start": 1, "latest_end": 2, "duration": 1}],
    }
    return Workbook({name: Table.from_records(records) for name, records in tables.items()})


def outcome(*plans):
    return Outcome(tuple({"left_out": 0, **plan} for plan in plans))


@pytest.mark.parametrize(("rule", "starts"), [("priority rule", [120, 240, 60]), ("due date rule", [240, 120, 60])])
def test_a_rule_places_the_pm_first_and_then_the_orders_in_its_sequence(rule, starts):
    assert [one.start for one in dispatch(QUESTION.read(two_orders()), rule).jobs] == starts


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("name", ["plant-week", "plant-shutdown", "crews-8", "pm-windows-3"])
def test_a_rules_plan_passes_the_checker(name, rule):
    problem = QUESTION.read(example(name))
    assert checked(problem, dispatch(problem, rule))["makespan"] > 0


def test_a_generated_plant_repeats_and_its_load_decides_whether_work_is_left_out():
    light, heavy = Shape(14, 1, 0.2), Shape(14, 1, 1.3)
    assert generate(light, 1).fingerprint == generate(light, 1).fingerprint != generate(light, 2).fingerprint
    problems = (QUESTION.read(generate(shape, 1)) for shape in (light, heavy))
    easy, hard = (checked(problem, dispatch(problem, "priority rule")) for problem in problems)
    assert easy["left_out"] == hard["pms_left_out"] == 0 < hard["backlog"]


def test_a_broken_plan_is_refused():
    plan = Plan((Placement(120, 240, (0,)), Placement(180, 300, (0,)), Placement(60, 120, (0,))))
    with pytest.raises(BrokenPlanError, match="machine_clash"):
        checked(QUESTION.read(two_orders()), plan)


def test_what_is_asked_follows_from_the_data():
    plant, crews, learning = (QUESTION.read(example(name)) for name in ("plant-week", "crews-8", "training"))
    fixed = tuple(replace(one, learning_rate=0, forgetting_rate=0) for one in learning.technicians)
    undated = replace(learning, orders=tuple(replace(one, due=None) for one in learning.orders))
    assert ask_of(plant, Known()) == Ask("plant", ("tardiness",), 10)
    assert ask_of(replace(plant, jobs=plant.jobs[:1] * 1501), Known()).seconds == 30
    assert ask_of(replace(plant, jobs=plant.jobs[:1] * 10_001), Known()).seconds == 60
    assert ask_of(plant, Known({"makespan": 1})) == ask_of(undated, Known()) == Ask("makespan", ("makespan",), 10)
    assert ask_of(crews, Known({"cost": 1})) == Ask("cost front", ("makespan", "cost"), 10)
    assert ask_of(crews, Known({"cost": 1, "makespan": 1})).seconds == 30
    assert ask_of(crews, Known({}, ("idle",), ((1,),))) == Ask("known front", ("idle",), 5)
    assert ask_of(replace(undated, technicians=fixed), Known()).goals == ("makespan", "training")


def test_unlisted_workbooks_are_found_and_missing_ones_reported(tmp_path):
    for name in ("a", "deep/b", "c.zip"):
        write_workbook(two_orders(), tmp_path / name)
    (tmp_path / "expected").mkdir()
    (tmp_path / "expected/a-front.csv").write_text("makespan,training\n6,2\n")
    (tmp_path / "best_known.csv").write_text("workbook,best_makespan,best_cost\ndeep/b,6,\n")
    found = [(name, known) for name, (_, known) in find_workbooks(tmp_path).items()]
    front = Known({}, ("makespan", "training"), ((6, -2),))
    assert found == [("deep/b", Known({"makespan": 6})), ("a", front), ("c", Known())]
    (tmp_path / "best_known.csv").write_text("workbook\ngone\n")
    with pytest.raises(SystemExit, match="gone"):
        find_workbooks(tmp_path)


def test_a_seed_without_a_whole_plan_counts_against_the_median():
    ours = [outcome({"makespan": 110}), outcome({"makespan": 5, "left_out": 1}), outcome({"makespan": 100})]
    (score,) = scores(Ask("makespan", ("makespan",), 1), Known({"makespan": 100}), ours, [Outcome()])
    assert (score.value, score.gap_to(score.best), score.peer, score.gap_to_peer) == (110, 10, math.inf, None)
    assert Score("training", (90,), sign=-1).gap_to(100) == 10


def test_tardiness_is_not_compared_with_a_plan_that_leaves_more_out():
    ours, peer = (outcome({"pms_left_out": 0, "backlog": left, "tardiness": late}) for left, late in ((1, 9), (2, 3)))
    found = {one.measure: one for one in scores(Ask("plant", ("tardiness",), 1), Known(), [ours], [peer])}
    assert (found["backlog"].gap_to_peer, found["tardiness"].gap_to_peer) == (-50, None)


def test_fronts_are_scored():
    ours = [outcome(*({"makespan": end, "training": hours} for end, hours in ((100, 0), (125, 7), (127, 9))))]
    goals = ("makespan", "training")
    assert [one.value for one in scores(Ask("training front", goals, 1), Known(), ours, [])] == [100, 9, 7]
    known = Known({}, goals, ((100, 0), (127, -9)))
    share, best_sum = scores(Ask("known front", goals, 1), known, [outcome({"makespan": 127, "training": 9})], [])
    assert (share.value, best_sum.value, best_sum.best) == (pytest.approx(100 * 0.11 / 0.21), 118, 100)


def test_pyjobshop_reaches_the_published_optimum_around_pm_windows():
    pytest.importorskip("pyjobshop")
    problem = QUESTION.read(example("pm-windows-3"))
    assert pyjobshop_peer.can_express(problem)
    assert not pyjobshop_peer.can_express(QUESTION.read(example("plant-week")))
    (plan,) = pyjobshop_peer.solve(problem, Request(time_limit=60, workers=2))
    assert checked(problem, plan)["makespan"] == 50


def test_a_solver_that_takes_too_much_memory_is_ended(tmp_path):
    write_workbook(example("crews-16"), tmp_path)
    result = run_trial("CP-SAT", tmp_path, Request(time_limit=60), most_megabytes=1)
    assert not result.plans and result.trouble.startswith("ended")


def test_a_run_goes_on_after_a_faulty_workbook_and_adds_its_rows_to_the_file(tmp_path, capsys):
    write_workbook(two_orders().with_table("machines", Table()), tmp_path / "faulty")
    write_workbook(two_orders(), tmp_path / "sound")
    out = tmp_path / "rows.csv"
    assert main([str(tmp_path), "--seeds", "1", "--seconds", "0.2", "--out", str(out)]) == 1
    faulty, *rows = csv.DictReader(out.read_text(encoding="utf-8").splitlines())
    assert faulty["notes"].startswith("not read")
    late = next(row for row in rows if row["measure"] == "tardiness")
    assert (late["found"], late["peer"], late["peer found"]) == ("0", "due date rule", "0")
    assert "| plant | tardiness |" in capsys.readouterr().out
