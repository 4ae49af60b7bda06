"""Wishes that cost nothing are granted, though no goal asks for them."""

from dataclasses import replace

import pytest

from planner.pareto.goals import Request
from planner.schedule.finishing.wishes import with_free_wishes
from planner.schedule.question import QUESTION
from tests.schedule import cases

PROBLEM = QUESTION.read(
    cases.workbook(
        {},
        technicians="technician; Ana",
        tasks="order,task,duration,crew; A,1,2,Ana",
        absences="technician,earliest_start,latest_end,kind,name,rank; Ana,0,4,wish,Trip,1; Ana,4,8,wish,Trip,2",
    )
)


@pytest.mark.parametrize(
    ("rows", "spans"),
    [("A,1,4,6,,Ana", ((0, 240), None)), ("A,1,0,2,,Ana", (None, (240, 480))), ("A,1,3,5,,Ana", (None, None))],
)
def test_the_best_choice_without_work_in_it_is_granted(rows, spans):
    assert with_free_wishes(PROBLEM, cases.plan(PROBLEM, rows), ["makespan"]).leaves == spans


def test_a_second_choice_gives_way_to_a_free_first_one_but_not_in_the_past():
    second = replace(cases.plan(PROBLEM, "A,1,8,10,,Ana"), leaves=(None, (240, 480)))
    assert with_free_wishes(PROBLEM, second, ["makespan"]).leaves == ((0, 240), None)
    assert with_free_wishes(replace(PROBLEM, now=60), second, ["makespan"]) is second


def test_a_solve_ends_with_them_granted_and_its_figures_say_so():
    refused = cases.plan(PROBLEM, "A,1,0,2,,Ana")
    question = replace(QUESTION, run_engines=lambda *_: None, warm_up=lambda: None)
    point = question.solve(PROBLEM, Request(objectives=("makespan",)), start_from=[refused]).points[0]
    assert (point.plan.leaves, point.figures["wishes"], point.figures["makespan"]) == ((None, (240, 480)), 50, 2)


@pytest.mark.parametrize("seed", range(12))
def test_granting_breaks_no_rule_and_moves_no_other_goal(seed):
    problem = QUESTION.read(cases.random_workbook(seed))
    plan = QUESTION.solve(problem, Request(engine="nsga2", evaluations=50, workers=1)).points[0].plan
    kept = tuple(span if leave.wish is None else None for leave, span in zip(problem.leaves, plan.leaves, strict=True))
    bare = replace(plan, leaves=kept)
    before, after = (QUESTION.check(problem, one) for one in (bare, with_free_wishes(problem, bare, ())))
    assert after.valid
    assert {name for name in before.figures if before.figures[name] != after.figures[name]} <= {
        "wishes",
        "idle",
        "balance",
    }
