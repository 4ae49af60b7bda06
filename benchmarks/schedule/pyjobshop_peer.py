"""PyJobShop as a peer for makespan. It is optional: pip install -r requirements-bench.txt"""

import math
from collections.abc import Iterator
from importlib.util import find_spec
from itertools import product

from planner.pareto.goals import Request
from planner.schedule.model.problem import Job, Placement, Plan, Problem
from planner.schedule.model.staffing import places


def is_installed() -> bool:
    return find_spec("pyjobshop") is not None


def can_express(problem: Problem) -> bool:
    """It has no skills, so a job may have one place with a choice, which becomes a mode for each option."""
    return not (
        problem.has_learning
        or problem.leaves
        or any(availability.away or not availability.always_on for availability in problem.availabilities)
        or any(job.pin or sum(len(need.options) > 1 for need in (*job.crew, *job.machines)) > 1 for job in problem.jobs)
    )


def _ways(job: Job) -> Iterator[tuple[int, tuple[int, ...], tuple[int, ...]]]:
    """Each duration, with its machines and its people."""
    for mode in job.modes:
        if not mode.duration:
            yield 0, (), ()
            continue
        for kit, crew in product(
            product(*places(job.machines, mode.machine)), product(*places(job.crew, mode.technician))
        ):
            if len(set(kit)) == len(kit) and len(set(crew)) == len(crew):
                yield mode.duration, kit, crew


def _waits(problem: Problem) -> Iterator[tuple[int, int]]:
    for number, job in enumerate(problem.jobs):
        yield from ((other, number) for other in job.after)
        for order in () if job.after else problem.orders[job.order].after:
            yield from ((other, number) for other in problem.orders[order].jobs)


def solve(problem: Problem, request: Request) -> list[Plan]:
    """Building the model is not taken off its time. It counts in the problem's coarsest unit, as its users would."""
    from pyjobshop import Model

    model, ways = Model(), [list(_ways(job)) for job in problem.jobs]
    windows = [(problem.earliest(number), problem.latest(job.order)) for number, job in enumerate(problem.jobs)]
    times = [*(way[0] for own in ways for way in own), *(time or 0 for window in windows for time in window)]
    unit = math.gcd(*times) or 1
    machines = [model.add_machine() for _ in problem.machines]
    people = [model.add_machine() for _ in problem.technicians]
    # Its makespan would count PMs. The worst lateness of orders that are due at 0 does not.
    has_pms = any(order.is_pm for order in problem.orders)
    orders = [None if order.is_pm else model.add_job(due_date=0 if has_pms else None) for order in problem.orders]
    model.set_objective(weight_makespan=int(not has_pms), weight_max_tardiness=int(has_pms))
    tasks = []
    for job, own, (opens, closes) in zip(problem.jobs, ways, windows, strict=True):
        tasks.append(
            model.add_task(orders[job.order], opens // unit)
            if closes is None
            else model.add_task(orders[job.order], opens // unit, latest_end=closes // unit)
        )
        for duration, kit, crew in own:
            model.add_mode(
                tasks[-1], [*(machines[one] for one in kit), *(people[one] for one in crew)], duration // unit
            )
    for before, after in _waits(problem):
        model.add_end_before_start(tasks[before], tasks[after])
    result = model.solve(
        time_limit=request.time_limit, display=False, num_workers=request.workers, random_seed=request.seed
    )
    if not math.isfinite(result.objective):
        return []
    modes = [way for own in ways for way in own]
    return [Plan(tuple(Placement(one.start * unit, one.end * unit, *modes[one.mode][1:]) for one in result.best.tasks))]
