import math
from itertools import combinations

import pytest

from benchmarks import nayeb, taguchi
from benchmarks.nayeb import Run
from planner.schedule.question import QUESTION


def test_the_design_has_every_pair_of_levels_once():
    assert len(taguchi.L9) == 9
    for one, other in combinations(range(4), 2):
        assert len({(trial[one], trial[other]) for trial in taguchi.L9}) == 9


def test_signal_to_noise_is_larger_is_better():
    assert taguchi.signal_to_noise([1, 0.5]) == pytest.approx(-10 * math.log10(2.5))
    assert taguchi.signal_to_noise([1, 0]) == -math.inf


def test_level_means_find_the_one_factor_that_matters():
    assert taguchi.level_means([trial[2] for trial in taguchi.L9]) == [[1, 1, 1], [1, 1, 1], [0, 1, 2], [1, 1, 1]]


def test_gap_is_to_the_exact_engines_and_rpd_to_the_best_run():
    runs = {"milp": [Run(math.inf)], "cpsat": [Run(100)], "nsga2": [Run(80)], "vdo": [Run(100), Run(120)]}
    assert nayeb.gap_and_rpd(runs, "vdo") == (10, 37.5)
    assert nayeb.gap_and_rpd(runs | {"cpsat": [Run(math.inf)]}, "nsga2") == (None, 0)


def test_the_smallest_generated_problem_has_room_for_all_its_pms():
    problem = QUESTION.read(nayeb.generate(*nayeb.SIZES["S1"], seed=0))
    assert (len(problem.jobs), sum(order.is_pm for order in problem.orders)) == (15, 6)
    exact = nayeb.run(problem, "cpsat", 60)
    assert exact.proved and exact.makespan <= nayeb.run(problem, "vdo", 0.2).makespan < math.inf
