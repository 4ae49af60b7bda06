"""PyJobShop as a peer for makespan and tardiness. It is optional: pip install -r requirements-bench.txt"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from importlib.util import find_spec
from itertools import product
from typing import Any

from planner.pareto.goals import Request
from planner.schedule.model.problem import Job, Mode, Placement, Plan, Problem

Resource = tuple[bool, int]  # whether it is a person, and which
Choice = tuple[Resource, ...]  # those who can fill a place
Way = tuple[int, tuple[Choice, ...]]  # a duration, and per place its pool or its one resource
WEIGHT_SCALE = 100  # it takes whole weights only


def is_installed() -> bool:
    """Whether PyJobShop is there."""
    return find_spec("pyjobshop") is not None


def _places(job: Job, mode: Mode) -> list[Choice]:
    """In the order in which a plan lists them. A milestone has none."""
    places: list[Choice] = []
    for is_person, needs, added in ((False, job.machines, mode.machine), (True, job.crew, mode.technician)):
        options = [need.options for need in needs] + ([] if added is None else [(added,)])
        places += [tuple((is_person, option) for option in own) for own in options]
    return places if mode.duration else []


def _pools(problem: Problem) -> set[Choice]:
    """The choices whose members fill no other kind of place. Each becomes a renewable resource."""
    choices = {place for job in problem.jobs for mode in job.modes for place in _places(job, mode)}
    uses = Counter(resource for choice in choices for resource in choice)
    return {choice for choice in choices if len(choice) > 1 and all(uses[resource] == 1 for resource in choice)}


def can_express(problem: Problem) -> bool:
    """It has no skills, so beside pools a job may have one place with a choice, which becomes a mode per option."""
    has_calendars = any(availability.away or not availability.always_on for availability in problem.availabilities)
    if has_calendars or problem.has_learning or problem.leaves or any(job.pin for job in problem.jobs):
        return False
    pools, modes = _pools(problem), (_places(job, mode) for job in problem.jobs for mode in job.modes)
    return all(sum(len(place) > 1 and place not in pools for place in places) <= 1 for places in modes)


def _ways(job: Job, pools: set[Choice]) -> Iterator[Way]:
    for mode in job.modes:
        choices = ([place] if place in pools else [(resource,) for resource in place] for place in _places(job, mode))
        for held in product(*choices):
            if all(count <= len(choice) for choice, count in Counter(held).items()):
                yield mode.duration, held


def _waits(problem: Problem) -> Iterator[tuple[int, int]]:
    for job_id, job in enumerate(problem.jobs):
        yield from ((other, job_id) for other in job.after)
        for order in () if job.after else problem.orders[job.order].after:
            yield from ((other, job_id) for other in problem.orders[order].jobs)


def _add_orders(model: Any, problem: Problem, goal: str, unit: int) -> list[Any]:
    """Sets the objective too. Returns its job for each order, or None where the order does not count."""
    if goal == "tardiness":
        model.set_objective(weight_total_tardiness=1)
        scale = 1 if all(order.weight == round(order.weight) for order in problem.orders) else WEIGHT_SCALE
        return [
            None if order.due is None else model.add_job(round(scale * order.weight), due_date=order.due // unit)
            for order in problem.orders
        ]
    # Its makespan would count PMs. The worst lateness of orders that are due at 0 does not.
    has_pms = any(order.is_pm for order in problem.orders)
    model.set_objective(weight_makespan=int(not has_pms), weight_max_tardiness=int(has_pms))
    return [None if order.is_pm else model.add_job(due_date=0 if has_pms else None) for order in problem.orders]


def _named(starts: Sequence[int], ways: Sequence[Way]) -> Plan:
    """Going by start, each place in a pool goes to any member who is free."""
    free_from: Counter[Resource] = Counter()
    placements = {}
    for job_id in sorted(range(len(starts)), key=starts.__getitem__):
        start, (duration, places), held = starts[job_id], ways[job_id], []
        for place in places:
            held.append(min(place, key=free_from.__getitem__))
            free_from[held[-1]] = start + duration
        machines, people = (tuple(at for is_person, at in held if is_person == wanted) for wanted in (False, True))
        placements[job_id] = Placement(start, start + duration, machines, people)
    return Plan(tuple(placements[job_id] for job_id in range(len(starts))))


def solve(problem: Problem, request: Request) -> list[Plan]:
    """Building the model is not taken off its time. It counts in the problem's coarsest unit, as its users would."""
    from pyjobshop import Model

    model, pools, goal = Model(), _pools(problem), request.objectives[0]
    ways = [list(_ways(job, pools)) for job in problem.jobs]
    all_ways = [way for own in ways for way in own]
    windows = [(problem.earliest(job_id), problem.latest(job.order)) for job_id, job in enumerate(problem.jobs)]
    dues = [order.due or 0 for order in problem.orders if goal == "tardiness"]
    unit = math.gcd(*(way[0] for way in all_ways), *(time or 0 for window in windows for time in window), *dues) or 1
    resources = {
        place: model.add_renewable(len(place)) if place in pools else model.add_machine()
        for place in sorted({place for _, places in all_ways for place in places})
    }
    orders, tasks = _add_orders(model, problem, goal, unit), []
    for job, own, (opens, closes) in zip(problem.jobs, ways, windows, strict=True):
        limits = {} if closes is None else {"latest_end": closes // unit}
        tasks.append(model.add_task(orders[job.order], opens // unit, **limits))
        for duration, places in own:
            counts = Counter(places)
            demands = [count if place in pools else 0 for place, count in counts.items()]
            model.add_mode(tasks[-1], [resources[place] for place in counts], duration // unit, demands)
    for before, after in _waits(problem):
        model.add_end_before_start(tasks[before], tasks[after])
    result = model.solve(
        time_limit=request.time_limit, display=False, num_workers=request.workers, random_seed=request.seed
    )
    if not math.isfinite(result.objective):
        return []
    found = result.best.tasks
    return [_named([task.start * unit for task in found], [all_ways[task.mode] for task in found])]
