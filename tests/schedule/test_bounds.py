"""The cheap bounds, each on a case where it is tight."""

import pytest

from planner.schedule.bounds.lower_bounds import Bounds
from planner.schedule.bounds.time_windows import TimeWindows
from tests.schedule import cases

PLANT = {
    "technicians": "technician,hourly_rate; Ana,10; Bo,20; Cy,50",
    "skills": "technician,Mech,Elec,Weld; Ana,2,2; Bo,2,; Cy,,2",
    "machines": "machine,downtime_cost; Pump,3; Kiln,5",
}


def bounds(goal, tasks, settings=None, **tables):
    problem = cases.problem(settings, **{**PLANT, "tasks": f"order,task,duration,machine,crew; {tasks}", **tables})
    return Bounds(TimeWindows(problem), (goal,))


@pytest.mark.parametrize(
    ("goal", "tasks", "value"),
    [
        ("makespan", "A,1,2; A,2,3; B,1,4", 5),
        # B and C cannot reach the pump before 5, and have 2 to do after it; A does not spoil that by coming early.
        ("makespan", "A,1,1,Pump; B,1,5; B,2,3,Pump; B,3,2; C,1,5; C,2,3,Pump; C,3,2", 13),
        ("makespan", "A,1,1,,Mech; B,1,1,,Mech; C,1,1,,Mech", 2),  # 1.5, on a grid of whole hours
        ("completion", "A,1,3,Pump; B,1,1,Pump; C,1,2,Kiln; D,1,2,Kiln", 1 + 4 + 2 + 4),
        ("cost", "A,1,2,,Mech + Elec", 2 * (20 + 10)),  # not Ana twice, nor Ana and then Cy
        ("downtime", "A,1,2,Kiln | Pump; B,1,1,Kiln", 2 * 3 + 5),
        ("balance", "A,1,3,,2 x Mech; B,1,2,,Mech", 4),
    ],
)
def test_a_bound(goal, tasks, value):
    assert bounds(goal, tasks).values == (pytest.approx(value),)


def test_workloads_and_paths_count_only_hours_on_shift():
    tables = {"shifts": "shift,days,start,end; Day,Mon-Fri,08:00,16:00", "orders": "order,due; A,10; B,10"}
    tables |= {"technicians": "technician,shift; Ana,Day", "skills": "technician,Mech; Ana,2"}
    arguments = "A,1,6,,Mech; B,1,6,,Mech", {"start": "2027-03-01 00:00"}
    assert bounds("makespan", *arguments, **tables).values == (24 + 12,)
    assert bounds("tardiness", *arguments, **tables).values == (4 + 4,)


def test_backlog_is_at_least_what_is_impossible_and_the_overload():
    assert bounds("backlog", "A,1,7,,Weld; B,1,6,Pump; C,1,6,Pump", {"end": 10}).values == (7 + 2,)


def test_impossible_orders_and_those_behind_them_are_in_the_rank_and_not_in_the_goals():
    found = bounds("makespan", "A,1,7,,Weld; B,1,9; C,1,1", orders="order,after; B,A")
    assert (found.ranks, found.values) == ({"pms_left_out": 0, "backlog": 16}, (1,))
