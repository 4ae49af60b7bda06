"""Tolls on the limits that bind, by Lagrangian relaxation.

They tell the search which options are worth trying, and give a value that no plan can beat.
"""

import numpy as np

from planner.compiled import Array, kernel
from planner.service.options import Options

MOST_STEPS, MOST_WORK = 400, 15_000_000  # options looked at, in all steps together
HOME_SHARE = 0.35  # cheap plans keep near home


def tolled(options: Options, worth: Array, confidence: float, care: int = 1) -> tuple[Array, float]:
    """Each option's `worth` plus its tolls, and a bound on the worth of any plan. More `care` tightens the bound."""
    problem, table = options.problem, options.table
    lengths, room = options.loads(confidence, HOME_SHARE)
    unit = float(lengths.mean()) or 1.0  # so that an option uses about 1 of every limit
    counts = [
        (options.slots, problem.max_visits_per_team),
        (len(options.sites) * problem.periods, problem.max_visits_per_site),
        (len(options.pairs) * problem.periods, 1),
    ]
    limits = np.concatenate([room / unit, *(np.full(size, float(most)) for size, most in counts)])
    starts = np.cumsum([0, options.slots, counts[0][0], counts[1][0]])
    rows = (np.column_stack([table[field] for field in ("slot", "slot", "stop", "berth")]) + starts).astype("i4")
    uses, (tolls, best, drift, excess) = lengths / unit, np.zeros((4, len(limits)))
    reach = float(
        (np.maximum.reduceat(worth, options.first[:-1]) - np.minimum.reduceat(worth, options.first[:-1])).sum()
    )
    steps = care * min(MOST_STEPS, 10 + MOST_WORK // len(table))
    bound = _ascend(worth, rows, uses, options.first, limits, tolls, best, drift, excess, steps, 0.1 * reach + 1e-9)
    return worth + uses * best[rows[:, 0]] + best[rows[:, 1:]].sum(axis=1), bound


@kernel
def _ascend(
    worth: Array,
    rows: Array,
    uses: Array,
    first: Array,
    limits: Array,
    tolls: Array,
    best: Array,
    drift: Array,
    excess: Array,
    steps: int,
    hope: float,
) -> float:
    """Subgradient steps with momentum, each aiming `hope` above the best bound so far."""
    bound, shrink = -1e300, 0.002 ** (1 / steps)
    for _ in range(steps):
        value = 0.0
        for row in range(len(limits)):
            value -= tolls[row] * limits[row]
            excess[row] = -limits[row]
        for visit in range(len(first) - 1):
            chosen, least = 0, 1e300
            for option in range(first[visit], first[visit + 1]):
                own = worth[option] + uses[option] * tolls[rows[option, 0]]
                own += tolls[rows[option, 1]] + tolls[rows[option, 2]] + tolls[rows[option, 3]]
                if own < least:
                    chosen, least = option, own
            value += least
            for kind in range(4):
                excess[rows[chosen, kind]] += 1.0 if kind else uses[chosen]
        size = 1e-12
        for row in range(len(limits)):
            if value > bound:
                best[row] = tolls[row]
            push = excess[row] if tolls[row] > 0 else max(0.0, excess[row])
            drift[row] = 0.7 * drift[row] + 0.3 * push
            size += push * push
        bound = max(bound, value)
        stride = hope / max(size, 1.0)
        hope *= shrink
        for row in range(len(limits)):
            tolls[row] = max(0.0, tolls[row] + stride * drift[row])
    return bound
