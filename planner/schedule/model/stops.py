"""What is known about machines' stops before any plan (rules 13 and 14). The checker works it out for itself."""

from typing import NamedTuple

from planner.schedule.model.problem import Job, Problem
from planner.schedule.model.spans import Span, merged, minus


class LockOut(NamedTuple):
    """`machine` is stopped from the first start to the last end of these jobs of `order`."""

    order: int
    machine: int
    jobs: tuple[int, ...]


def lines_of(problem: Problem, machine: int) -> tuple[int, ...]:
    """The machine, then all that it is part of, from the nearest up. All of them stop when it does."""
    lines = [machine]
    while (line := problem.machines[lines[-1]].part_of) is not None:
        lines.append(line)
    return tuple(lines)


def free_stop_time(problem: Problem, machine: int) -> list[Span]:
    """When the machine stands still anyway: the `stopped` windows of it and of all that it is part of."""
    windows = (window for line in lines_of(problem, machine) for window in problem.machines[line].windows)
    return merged((window.start, window.end) for window in windows if window.stopped)


def no_stop_time(problem: Problem, machine: int, until: int) -> list[Span]:
    """When the machine must not be stopped, for its own sake or that of a line that it would stop."""
    spans = []
    for line in lines_of(problem, machine):
        spans += [(window.start, window.end) for window in problem.machines[line].windows if not window.stopped]
        if problem.machines[line].only_when_stopped:
            spans += minus([(0, until)], free_stop_time(problem, line))
    return [span for span in merged(spans) if span[0] < until]


def is_stopping(job: Job) -> bool:
    """Whether the job stops the machines that it holds. A milestone holds none."""
    return job.needs_stop and any(mode.duration for mode in job.modes)


def lock_outs(problem: Problem) -> tuple[LockOut, ...]:
    """Every lock-out that spans two jobs or more. That of a single job adds nothing to the job's own stop."""
    return tuple(lock_out for order in range(len(problem.orders)) for lock_out in lock_outs_of(problem, order))


def lock_outs_of(problem: Problem, order: int) -> list[LockOut]:
    """The same for one order."""
    if not problem.orders[order].locked_out:
        return []
    stopping = [job for job in problem.orders[order].jobs if is_stopping(problem.jobs[job])]
    named = {job: problem.jobs[job].named_machines for job in stopping}
    stopped = {job: {line for machine in named[job] for line in lines_of(problem, machine)} for job in stopping}
    found = []
    for machine in dict.fromkeys(machine for job in stopping for machine in named[job]):
        jobs = tuple(job for job in stopping if machine in stopped[job])
        if len(jobs) > 1:
            found.append(LockOut(order, machine, jobs))
    return found
