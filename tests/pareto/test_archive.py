import numpy as np
import pytest

from planner.pareto.archive import Archive, Solution
from planner.pareto.front import by_hypervolume, dominates


def solution(*vector, rank=0, tie_break=0):
    return Solution(None, (rank,), vector, tie_break)


def vectors(archive):
    return [each.vector for each in archive.solutions]


@pytest.mark.parametrize("goals", [2, 3])
def test_it_keeps_exactly_the_non_dominated_of_the_best_rank_in_any_order(goals):
    random = np.random.default_rng(goals)
    rows = [(int(random.integers(2)), *random.integers(12, size=goals).tolist()) for _ in range(150)]
    best = {row[1:] for row in rows if row[0] == 0}
    expected = sorted(vector for vector in best if not any(dominates(other, vector) for other in best))
    for size in (1, 7, 150):
        archive = Archive()
        for first in range(0, len(rows), size):
            archive.add(solution(*row[1:], rank=row[0]) for row in rows[first : first + size])
        assert vectors(archive) == expected


@pytest.mark.parametrize("score", [None, sum])
def test_rounding_is_no_trade_off_and_the_tie_break_decides(score):
    archive, tidy = Archive(score), solution(1e6 + 1e-5, 2 - 1e-10, tie_break=1)
    archive.add([solution(1e6, 2, tie_break=2), tidy, solution(1e6, 2, tie_break=1)])
    assert archive.solutions == [tidy]


def test_with_a_score_a_goal_of_no_weight_still_beats_the_tie_break():
    archive = Archive(lambda vector: vector[0])
    archive.add([solution(1, 5), solution(1, 4, tie_break=9), solution(2, 0), solution(0, 0, rank=1)])
    assert vectors(archive) == [(1, 4)]


def test_a_full_archive_keeps_its_ends_and_a_copy_goes_its_own_way():
    archive = Archive(capacity=3, select=by_hypervolume)
    archive.add([solution(0, 10), solution(1, 9.5), solution(2, 2), solution(9, 1.5), solution(10, 0)])
    archive.copy().add([solution(0, 0)])
    assert vectors(archive) == [(0, 10), (2, 2), (10, 0)]
