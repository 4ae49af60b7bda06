"""Granting the wishes that a plan has room for, when no goal has asked for them."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace

from planner.schedule.model.problem import Plan, Problem
from planner.schedule.model.shifts import Span

_MOVED_BY_TIME_OFF = frozenset(("wishes", "idle", "balance"))


def with_free_wishes(problem: Problem, plan: Plan, goals: Collection[str]) -> Plan:
    """Each wish gets its best choice in which the person has nothing to do. No job moves, and no goal's figure."""
    if not problem.wishes or _MOVED_BY_TIME_OFF.intersection(goals):
        return plan
    busy: dict[int, list[Span]] = defaultdict(list)
    for job in filter(None, plan.jobs):
        for person in job.people:
            busy[person].append((job.start, job.end))
    spans, leaves = list(plan.leaves), problem.leaves
    for at in sorted((at for at, leave in enumerate(leaves) if leave.wish is not None), key=lambda at: leaves[at].rank):
        leave = leaves[at]
        held = [other for other, span in enumerate(spans) if span and leaves[other].technician == leave.technician]
        rivals = [other for other in held if leaves[other].wish == leave.wish]
        is_ahead = max(leave.opens, 0) >= problem.now and leave.closes > problem.now
        is_inside = problem.end is None or leave.opens < problem.end
        if not (is_ahead and is_inside) or any(leaves[other].rank <= leave.rank for other in rivals):
            continue
        taken = [*busy[leave.technician], *filter(None, (spans[other] for other in held if other not in rivals))]
        if not any(start < leave.closes and leave.opens < end for start, end in taken):
            for other in rivals:
                spans[other] = None
            spans[at] = leave.opens, leave.closes
    return plan if tuple(spans) == plan.leaves else replace(plan, leaves=tuple(spans))
