import pytest

from planner.pareto import metrics

A = [(0, 10), (5, 5), (10, 0)]
B = [(0, 10), (6, 6), (8, 7), (9, 1)]


def test_hypervolume_of_three_points_worked_by_hand():
    assert metrics.hypervolume(A, A) == pytest.approx(0.5 * 0.1 + 0.5 * 0.6 + 0.1 * 1.1)
    assert metrics.hypervolume_share([(5, 5)], A) == pytest.approx(0.36 / 0.46)
    assert metrics.hypervolume([(20, 20)], A) == metrics.hypervolume([], A) == 0


def test_an_equal_point_is_not_dominated():
    assert (metrics.cs(A, B), metrics.cs(B, A)) == (0.5, 0)


def test_counts():
    assert metrics.nos(B) == 3
    assert metrics.ns_cs(A, [(0, 10), (6, 6), (9, 1)]) == pytest.approx(2)


def test_mean_distance_to_the_ideal_point():
    assert metrics.mid([(1, 5), (4, 1)]) == 3.5
    assert metrics.mid([(3, 4)], A) == pytest.approx(0.5)


def test_fronts_of_one_goal_compare_too():
    better, worse = metrics.compare([(50,)], [(60,)])
    assert (better.hypervolume, better.beaten, worse.beaten, worse.unbeaten) == (1, 0, 1, 0)
