import math

from benchmarks import nayeb
from benchmarks.nayeb import Run
from planner.schedule.question import QUESTION


def test_gap_is_to_the_exact_engines_and_rpd_to_the_best_run():
    runs = {"milp": [Run(math.inf)], "cpsat": [Run(100)], "nsga2": [Run(80)], "vdo": [Run(100), Run(120)]}
    assert nayeb.gap_and_rpd(runs, "vdo") == (10, 37.5)
    assert nayeb.gap_and_rpd(runs | {"cpsat": [Run(math.inf)]}, "nsga2") == (None, 0)


def test_the_smallest_generated_problem_has_room_for_all_its_pms():
    problem = QUESTION.read(nayeb.generate(*nayeb.SIZES["S1"], seed=0))
    assert (len(problem.jobs), sum(order.is_pm for order in problem.orders)) == (15, 6)
    exact = nayeb.run(problem, "cpsat", 60)
    assert exact.proved and exact.makespan <= nayeb.run(problem, "vdo", 0.2).makespan < math.inf
