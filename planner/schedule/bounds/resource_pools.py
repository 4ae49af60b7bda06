"""Sets of people or machines, and the work that only they can do."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from planner.schedule.bounds.time_windows import TimeWindows

_MOST_POOLS, _MOST_ENTRIES = 60, 150_000  # of several members; this keeps the largest plant within a moment


@dataclass(frozen=True)
class Pool:
    is_crew: bool
    members: frozenset[int]
    demands: dict[int, int]  # by job, how many members it is sure to hold


def pools(windows: TimeWindows) -> Iterator[Pool]:
    """Each single resource, everyone who can fill a place, all who can fill any, and those who can fill one of two."""
    for is_crew in (True, False):
        asked = _asked(windows, is_crew)
        yield from (Pool(is_crew, members, dict(jobs)) for members, jobs in asked.items() if len(members) == 1)
        wide = sorted((one for one in asked if len(one) > 1), key=lambda one: -len(asked[one]) / len(one))
        pairs = (one | other for place, one in enumerate(wide[:8]) for other in wide[:place] if one & other)
        entries = 0
        for members in list(dict.fromkeys([frozenset().union(*asked), *wide, *pairs]))[:_MOST_POOLS]:
            if len(members) > 1 and entries < _MOST_ENTRIES:
                demands: Counter[int] = Counter()
                for options, jobs in asked.items():
                    if options <= members:
                        demands.update(jobs)
                entries += len(demands)
                yield Pool(is_crew, members, dict(demands))


def _asked(windows: TimeWindows, is_crew: bool) -> dict[frozenset[int], Counter[int]]:
    """By a place's options, how many such places each job has."""
    asked: dict[frozenset[int], Counter[int]] = defaultdict(Counter)
    sets: dict[object, frozenset[int]] = {}
    for number, shortest in windows.shortest.items():
        if not shortest:
            continue
        job = windows.problem.jobs[number]
        for need in job.crew if is_crew else job.machines:
            if need not in sets:
                sets[need] = frozenset(need.options)
            asked[sets[need]][number] += 1
        added = [mode.technician if is_crew else mode.machine for mode in windows.modes[number]]
        if None not in added:
            asked[frozenset(one for one in added if one is not None)][number] += 1
    return asked
