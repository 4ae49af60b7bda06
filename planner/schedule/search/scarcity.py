"""How much the work depends on each person and machine. The search spends the less needed ones first."""

from collections import Counter

import numpy as np

from planner.compiled import Array
from planner.schedule.problem import Need, Problem

MACHINE_SHARE = 0.3  # a machine's time against a person's
ROUNDS = 60


def scarcity(problem: Problem, hours: Array) -> Array:
    """Per resource, from 0 to 1: half how versatile it is, half how busy it would be if work were shared out evenly."""
    people = len(problem.technicians)
    asked: Counter[tuple[Need, int]] = Counter()
    demand: Counter[tuple[int, ...]] = Counter()
    for job in problem.jobs:
        duration = min(mode.duration for mode in job.modes)
        for key in [*((need, 0) for need in job.crew), *((need, people) for need in job.machines)]:
            asked[key] += duration
        for first, added in ((0, {m.technician for m in job.modes}), (people, {m.machine for m in job.modes})):
            demand[tuple(sorted(first + one for one in added if one is not None))] += duration
    for (need, first), minutes in asked.items():
        demand[tuple(first + one for one in need.options)] += minutes
    pools = [pool for pool, minutes in demand.items() if pool and minutes]
    result = np.zeros(len(hours))
    if not pools:
        return result
    pool = np.repeat(np.arange(len(pools)), list(map(len, pools)))
    member, minutes_of = np.concatenate(pools), np.array([demand[one] for one in pools])[pool]
    share = hours[member] / np.bincount(pool, hours[member])[pool]
    versatile = busy = np.bincount(member, share * minutes_of, len(hours)) / hours
    for _ in range(ROUNDS):
        share = share * busy.max() / busy[member]
        share = share / np.bincount(pool, share)[pool] + 1e-12
        busy = np.bincount(member, share * minutes_of, len(hours)) / hours
    for part, worth in ((slice(people), 1.0), (slice(people, None), MACHINE_SHARE if people else 1.0)):
        if busy[part].any():
            result[part] = worth * (versatile[part] / versatile[part].max() + (busy[part] / busy[part].max()) ** 4) / 2
    return result
