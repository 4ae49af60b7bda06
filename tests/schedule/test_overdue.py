"""An overdue PM is drawn forward, but never at the cost of a goal."""

from functools import partial

import pytest

from planner.pareto.context import SolveContext
from planner.pareto.goals import Request
from planner.schedule.finishing.overdue import draw_forward
from planner.schedule.question import QUESTION
from tests.schedule import cases


@pytest.mark.parametrize(("goal", "start"), [("makespan", 5), ("idle", 20)])
def test_it_takes_the_first_gap_that_costs_nothing(goal, start):
    problem = cases.problem(
        {"end": 24},
        technicians="technician; Ana",
        machines="machine; Pump",
        tasks="order,task,duration,machine,crew; A,1,2,Pump; B,1,2,Pump; C,1,2,,Ana",
        pm_windows="pm,machine,earliest_start,latest_end,duration,crew,every,last_done; "
        "Oil,Pump,-50,-40,2,Ana,10 days,-300",
    )
    context = SolveContext(Request(objectives=(goal,)), [QUESTION.goals[goal]], partial(QUESTION.check, problem))
    context.offer(cases.plan(problem, "A,1,0,2,Pump; B,1,3,5,Pump; C,1,18,20,,Ana; Oil#overdue,,20,22,Pump,Ana"), True)
    draw_forward(problem, context)
    (point,) = context.front().points
    assert (point.plan.jobs[-1].start, point.proven) == (60 * start, True)
