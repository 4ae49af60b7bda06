import pytest

from planner.production.policy import fixed_interval_plan, fixed_pms, like_interval
from tests.production.cases import example, problem


def test_a_pm_every_period_worked_by_hand():
    """Only the second shifts are left on the press. Age 10 + 5 = 15, then 7.5 + 7 = 14.5."""
    figures = fixed_interval_plan(problem(), 1, moves=5000).figures
    assert (figures["cost"], figures["failures"]) == pytest.approx((100 + 200 + 50, 0.25 + 0.245))


def test_the_search_leaves_the_fixed_pms_alone():
    case = example("production-line")
    plan = fixed_interval_plan(case, 4, moves=20_000).plan
    assert {one for one in plan if one.is_pm} == set(fixed_pms(case, 4))
    assert like_interval(case, plan) == 4


def test_there_is_no_plan_if_the_pms_leave_too_few_shifts():
    case = problem(routings="part,machine,operator,unit_hours; Flange,Press,Ana,8")
    assert fixed_interval_plan(case, 1, moves=2000) is None
