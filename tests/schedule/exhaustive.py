"""Every plan of a tiny problem, minute by minute, judged by the checker alone."""

from dataclasses import replace
from itertools import combinations, product

from planner.pareto.front import non_dominated
from planner.pareto.goals import ranks
from planner.schedule.checking import check
from planner.schedule.model.goals import GOALS
from planner.schedule.model.problem import Placement, Plan

# A plan that is still being put together breaks these, so they are judged only when it is whole.
_UNFINISHED = {"whole_order", "floating", "pin", "sequence"}


def _placements(problem, number):
    job, found = problem.jobs[number], set()
    for mode in job.modes:
        if not mode.duration:
            found |= {Placement(start, start) for start in range(problem.end + 1)}
            continue
        sides = ((job.machines, mode.machine), (job.crew, mode.technician))
        kits, crews = (list(product(*(n.options for n in needs), *[[one]] * (one is not None))) for needs, one in sides)
        pairs = sorted(problem.trainable)
        trainees = [some for count in range(len(job.crew) + 1) for some in combinations(pairs, count)]
        spans = [(start, end) for start, end in combinations(range(problem.end + 1), 2) if end - start >= mode.duration]
        found |= {Placement(*span, *rest) for span, *rest in product(spans, kits, crews, trainees)}
    nothing = Plan((None,) * len(problem.jobs), (None,) * len(problem.leaves))
    return [one for one in found if _may_grow(problem, replace(nothing, jobs=_with(nothing.jobs, number, one)))]


def _with(items, position, item):
    return (*items[:position], item, *items[position + 1 :])


def _may_grow(problem, plan):
    return {breach.rule for breach in check(problem, plan).breaches} <= _UNFINISHED


def _clash(one, other):
    shared = set(one.people) & set(other.people) or set(one.machines) & set(other.machines)
    return shared and one.start < other.end and other.start < one.end


def _time_off(problem):
    options = [
        [None, (leave.opens, leave.closes)]
        if leave.wish is not None
        else list(combinations(range(leave.opens, leave.closes + 1), 2))
        for leave in problem.leaves
    ]
    plans = (Plan((None,) * len(problem.jobs), spans) for spans in product(*options))
    return [plan.leaves for plan in plans if {breach.rule for breach in check(problem, plan).breaches} <= {"pin"}]


def reports(problem):
    """Of all valid plans. The problem needs an end."""
    partial = [()]
    for number, job in enumerate(problem.jobs):
        options, first = _placements(problem, number), min(problem.orders[job.order].jobs)
        partial = [
            (*jobs, one)
            for jobs in partial
            for one in [None, *options]
            if number == first or (one is None) == (jobs[first] is None)
            if one is None or not any(other and _clash(one, other) for other in jobs)
        ]
    checked = (check(problem, Plan(jobs, leaves)) for jobs, leaves in product(partial, _time_off(problem)))
    return [report for report in checked if report.valid]


def best_front(reports, goals):
    """The best rank, and the minimised vectors of its front."""

    def rank(report):
        return tuple(ranks(report.left_out, goals).values())

    best = min(map(rank, reports))
    vectors = [tuple(GOALS[goal].sign * one.figures[goal] for goal in goals) for one in reports if rank(one) == best]
    return best, [vectors[position] for position in non_dominated(vectors)]
