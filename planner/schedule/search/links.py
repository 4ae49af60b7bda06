"""What waits for what, as the kernels need it."""

from itertools import accumulate, chain

from planner.compiled import Array
from planner.schedule.model.precedence import in_sequence
from planner.schedule.model.problem import Problem


def fill_links(problem: Problem, jobs: Array, orders: Array, links: list[int]) -> None:
    """Links between orders become links between their last and first jobs. A pin's start binds what it waits for."""
    preds = [list(job.after) for job in problem.jobs] + [[] for _ in problem.leaves]
    inner = set(chain.from_iterable(preds))
    for order in problem.orders:
        lasts = [job for other in order.after for job in problem.orders[other].jobs if job not in inner]
        for job in order.jobs if lasts else ():
            preds[job] = preds[job] or lasts
    succs: list[list[int]] = [[] for _ in preds]
    for job, others in enumerate(preds):
        for other in others:
            succs[other].append(job)
    for name, lists in (("preds", preds), ("succs", succs)):
        bounds = list(accumulate(map(len, lists), initial=len(links)))
        jobs[f"{name}0"], jobs[f"{name}1"] = bounds[:-1], bounds[1:]
        links += chain.from_iterable(lists)
    owner, shortest, pinned, release, latest = (
        jobs[n].tolist() for n in ("order", "shortest", "pinned", "release", "latest")
    )
    tail, rest, is_needed = [0] * len(preds), [0] * len(preds), [bool(one) for one in pinned]
    sequence = in_sequence(dict(enumerate(preds)))
    for job in reversed(sequence):
        for other in succs[job]:
            tail[job] = max(tail[job], shortest[other] + tail[other])
            if owner[other] == owner[job]:
                rest[job] = max(rest[job], shortest[other] + rest[other])
            if owner[other] == owner[job] or is_needed[other]:
                latest[job] = min(latest[job], release[other] if pinned[other] else latest[other] - shortest[other])
                is_needed[job] |= is_needed[other]
    jobs["tail"], jobs["rest"], jobs["latest"] = tail, rest, latest
    possible = orders["possible"]
    possible[
        jobs["order"][(jobs["ways0"] == jobs["ways1"]) | (jobs["release"] + jobs["shortest"] > jobs["latest"])]
    ] = 0
    for job in sequence if not possible.all() else ():
        possible[owner[job]] &= all(possible[owner[other]] for other in preds[job])
