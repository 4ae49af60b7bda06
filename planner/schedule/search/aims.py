"""Where on a front to look next."""

import math

import numpy as np

from planner.pareto.front import round_step
from planner.schedule.search.archive import Archive
from planner.schedule.search.setting import Aim, Found

SLIGHT = 0.002  # the weight of the goals that only break ties
STEEP = 20.0


def weighted(weights: tuple[float, ...]) -> Aim:
    counted = np.flatnonzero(weights)
    return Aim(weights, sole=int(counted[0]) if len(counted) == 1 else None)


def end_aim(goal: int, spans: np.ndarray) -> Aim:
    """The best in one goal."""
    return Aim(tuple(np.where(np.arange(len(spans)) == goal, 1.0, SLIGHT) / spans), sole=goal)


def blend(shares: np.ndarray, spans: np.ndarray) -> Aim:
    return Aim(tuple(np.maximum(shares, SLIGHT) / spans))


def under_round_limit(archive: Archive, random: np.random.Generator) -> Aim:
    """Of two goals, the best in the second under a round limit on the first: likelier one that has more to gain."""
    spans, points = archive.spans(), np.array(sorted(one.vector for one in archive.plans))
    step, low = round_step(spans[0]), points[0, 0]
    limits = np.array([low, *step * np.arange(math.floor(low / step) + 1, (low + spans[0]) / step)])
    reached = points[np.searchsorted(points[:, 0], limits + 1e-6 * step, side="right") - 1, 1]
    hull = _lower_hull(points)
    gains = np.maximum(reached - np.interp(limits, hull[:, 0], hull[:, 1]), 0) ** 0.3
    gains[0] = gains.max() or 1.0  # the hull passes through the end, however poor that is in the second goal
    limit = float(random.choice(limits, p=gains / gains.sum()))
    return Aim((0.02 / spans[0], 1 / spans[1]), {0: (limit, random.uniform(2, STEEP / 2) / spans[0])})


def _lower_hull(points: np.ndarray) -> np.ndarray:
    hull: list[np.ndarray] = []
    for point in points:
        while len(hull) > 1 and np.linalg.det([hull[-1] - hull[-2], point - hull[-2]]) <= 0:
            hull.pop()
        hull.append(point)
    return np.array(hull)


def aim_near(plan: Found, archive: Archive, random: np.random.Generator) -> Aim:
    """Onwards from a plan: by the weights for which it is about the best, or capping all goals but one near it.

    Only caps reach the dents of a front, and only weights cross its gaps.
    """
    spans, vector = archive.spans(), np.array(plan.vector)
    place = ((vector - np.min([one.vector for one in archive.plans], axis=0)) / spans).clip(0, 1)
    if random.random() < 0.5:
        shares = np.exp(0.7 * random.normal(size=len(spans))) / (place + 0.03)
        return blend(shares / shares.sum(), spans)
    free = int(random.integers(len(spans)))
    caps = vector + spans * random.normal(size=len(spans)) * random.choice([0.02, 0.1])
    capped = {
        goal: (float(caps[goal]), random.uniform(2, STEEP) / spans[goal]) for goal in range(len(spans)) if goal != free
    }
    return Aim(tuple(np.where(np.arange(len(spans)) == free, 1.0, 0.02) / spans), capped)
