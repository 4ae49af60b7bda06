"""How much the work depends on each person and machine. The search spends the less needed ones first."""

from collections import Counter

import numpy as np

from planner.compiled import Array
from planner.schedule.model.problem import Need, Problem

MACHINE_SHARE = 0.3  # a machine's time against a person's
ROUNDS = 60
Pool = frozenset[int]


def demands(problem: Problem) -> list[Counter[Pool]]:
    """Per order, the least minutes that it asks of each set of resources."""
    people = len(problem.technicians)
    pools: dict[Need, Pool] = {}
    asked: list[Counter[Pool]] = [Counter() for _ in problem.orders]
    for job in problem.jobs:
        own = []
        for first, needs, added in (
            (0, job.crew, {mode.technician for mode in job.modes}),
            (people, job.machines, {mode.machine for mode in job.modes}),
        ):
            pools.update({need: frozenset(first + one for one in need.options) for need in needs if need not in pools})
            own += [pools[need] for need in needs]
            own += [] if None in added else [frozenset(first + one for one in added if one is not None)]
        duration = min(mode.duration for mode in job.modes)
        for pool in filter(None, own) if duration else ():
            asked[job.order][pool] += duration
    return asked


def summed(asked: list[Counter[Pool]]) -> Counter[Pool]:
    total: Counter[Pool] = Counter()
    for own in asked:
        total.update(own)
    return total


def scarcity(demand: Counter[Pool], hours: Array, people: int) -> Array:
    """Per resource, from 0 to 1: half how versatile it is, half how busy it would be if work were shared out evenly."""
    pools = list(demand)
    result = np.zeros(len(hours))
    if not pools:
        return result
    pool = np.repeat(np.arange(len(pools)), list(map(len, pools)))
    member, minutes_of = np.concatenate([sorted(one) for one in pools]), np.array([demand[one] for one in pools])[pool]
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
