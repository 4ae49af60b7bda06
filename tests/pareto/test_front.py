import pytest

from planner.pareto.front import round_step, spread_order


@pytest.mark.parametrize(("span", "step"), [(40, 1), (41, 2), (3225, 100), (0.3, 0.01), (150, 5)])
def test_round_steps(span, step):
    assert round_step(span) == pytest.approx(step)


def test_a_thinned_front_keeps_its_ends_and_the_best_plan_under_each_round_limit():
    front = [(hours, -hours) for hours in range(1003, 4000, 7)]
    kept = [front[position][0] for position in spread_order(front, 100)]
    assert len(set(kept)) == 100
    assert kept[:2] == [1003, 3999]
    assert {max(hours for hours, _ in front if hours <= limit) for limit in range(1100, 4000, 100)} <= set(kept)
