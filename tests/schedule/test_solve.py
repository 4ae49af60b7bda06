"""How the engines are combined."""

import pytest

from planner.pareto.context import SolveContext
from planner.pareto.goals import Request
from planner.presentation.wording import quality
from planner.schedule.question import QUESTION
from planner.schedule.solve import solve_without_search
from tests.schedule import cases

NEVER = 3600  # seconds: these runs end by a proof


def queue(settings=None):
    tasks = "order,task,duration,machine;" + ";".join(f"O{number},1,{1 + number % 3},Pump" for number in range(150))
    return cases.problem(settings, machines="machine; Pump", tasks=tasks)


def test_auto_stops_as_soon_as_cp_sat_has_a_proof():
    front = QUESTION.solve(cases.paper("pm-windows-3"), Request(objectives=("makespan",), time_limit=NEVER))
    assert (front.vectors(), front.complete, quality(front, 0)) == ([(50,)], True, "Proved best.")


def test_a_plan_that_meets_a_cheap_bound_is_proved_without_a_model():
    front = QUESTION.solve(queue(), Request(objectives=("makespan",), engine="nsga2", time_limit=NEVER))
    assert (front.vectors(), front.points[0].proven) == ([(300,)], True)


def test_a_bound_on_all_the_work_says_nothing_of_a_plan_that_leaves_some_out():
    front = QUESTION.solve(queue({"end": 100}), Request(objectives=("makespan",), evaluations=200))
    assert (front.points[0].proven, front.bounds) == (False, {})
    assert "no plan can have less than 200.0 h" in front.notes[0]


def test_a_counted_run_repeats_and_still_has_its_bound():
    request = Request(objectives=("completion", "idle"), weights=(1, 1), evaluations=2000, seed=3)
    one, other = (QUESTION.solve(cases.paper("crews-8"), request) for _ in range(2))
    assert one == other
    assert 0 < one.bounds["sum"] <= 253
    assert 0 < one.gaps(0)["sum"] < 1


def test_cp_sat_runs_without_the_search():
    problem = cases.paper("pm-windows-3")
    request = Request(objectives=("makespan",), engine="cpsat", time_limit=NEVER)
    context = SolveContext(request, [QUESTION.goals["makespan"]], lambda plan: QUESTION.check(problem, plan))
    solve_without_search(problem, context)
    assert (context.front().vectors(), context.complete) == ([(50,)], True)


@pytest.mark.parametrize("engine", ["cpsat", "milp"])
def test_with_no_time_to_build_a_model_the_search_gives_the_plan_and_says_so(engine):
    front = QUESTION.solve(cases.paper("crews-8"), Request(engine=engine, time_limit=1e-6))
    assert "too large to build in this time" in front.notes[0]
    assert not any(point.proven for point in front.points)


@pytest.mark.parametrize("engine", QUESTION.engines)
def test_a_workbook_with_no_work_has_the_empty_plan(engine):
    problem = cases.problem(technicians="technician; Ana")
    front = QUESTION.solve(problem, Request(objectives=("makespan", "cost"), engine=engine, time_limit=NEVER))
    assert front.vectors() == [(0, 0)]


def test_only_one_step_of_an_order_longer_than_the_plan_has_to_begin_in_it():
    tasks = "order,task,duration,crew,after,split; W1,1,40,Orla,,yes; W1,2,1,Orla,-"
    request = Request(objectives=("backlog",), evaluations=100, workers=1)
    assert QUESTION.solve(cases.worked("job-longer-than-week", tasks=tasks), request).vectors() == [(0,)]
