import numpy as np

from planner.pareto.front import spread_order


def test_a_thinned_front_keeps_its_ends_and_leaves_no_wide_gap():
    vectors = [(x, 1000 - x) for x in range(1001)]
    kept = spread_order(vectors, 9)
    assert kept[:3] == [0, 1000, 500]
    assert set(np.diff(sorted(kept))) == {125}
