"""Each step moves one job of a longest path: along its resources, or to another crew. Moves are judged by estimates."""

from planner.compiled import below, inner, kernel, uniform, whole
from planner.schedule.search.fast_paths.tabu.graph import (
    AHEAD,
    BACK,
    Graph,
    attach,
    detach,
    reach_past,
    reorder,
    spread_reach,
    trace_path,
)

NEXT, BEHIND, REACH, CHOSEN = range(4)  # rows of the cursors
NO, YES, NOBODY = whole(0), whole(1), whole(-2)
BANNED = 1e9  # added to the score of a banned move, which is so taken only if there is no other


@inner
def _ban_at(graph: Graph, first: int, second: int) -> int:
    return (first * 40503 + second * 2654435761 >> 7) & (len(graph.bans) - 1)


@inner
def _may_lie_beyond(graph: Graph, side: int, job_id: int, other: int) -> bool:
    """Whether the job's links on that side could lead to the other job. Passing it would then close a cycle."""
    jobs, reach = graph.jobs, graph.reach
    for at in range(graph.link_ends[side, job_id], graph.link_ends[side, job_id + 1]):
        linked = graph.links[at]
        is_later = reach[1 - side, other] >= reach[1 - side, linked] + jobs[linked].duration
        if linked == other or (is_later and reach[side, other] + jobs[other].duration <= reach[side, linked]):
            return True
    return False


@inner
def _nearest(graph: Graph, side: int, slots: int) -> int:
    """Of the jobs at the cursors, the first that a sweep towards that side meets; -1 for none."""
    nearest = -1
    for slot in range(slots):
        if graph.cursors[NEXT, slot] >= 0:
            other = graph.nodes[graph.cursors[NEXT, slot]].job
            if nearest < 0 or graph.reach[1 - side, other] < graph.reach[1 - side, nearest]:
                nearest = other
    return nearest


@inner
def _consider(graph: Graph, score: float, job_id: int, crew: int, side: int, passes: int) -> None:
    state = graph.state[0]
    state.ties = 1 if score < state.score else state.ties + 1
    if state.ties == 1 or not below(graph.random, state.ties):
        state.score, state.job, state.crew, state.side, state.passes = score, job_id, crew, side, passes
        for slot in range(graph.crews[crew].slots):
            graph.cursors[CHOSEN, slot] = graph.cursors[BEHIND if side == AHEAD else NEXT, slot]


@inner
def _slide(graph: Graph, job_id: int, side: int, last: int, stops_inside: int, bans: int) -> None:
    """Try the job past `last`, the end of its block, and if it `stops_inside` also past each job on the way.

    With `bans` it instead bans undoing the move that was chosen.
    """
    jobs, cursors, state, width = graph.jobs, graph.cursors, graph.state[0], graph.state[0].width
    job, longest, is_banned, passes, passed = jobs[job_id], 0, False, 0, -1
    until = state.clock + state.tenure + below(graph.random, state.jitter) if bans else 0
    for slot in range(job.slots):
        behind = graph.beside[1 - side, job_id * width + slot]
        cursors[NEXT, slot], cursors[BEHIND, slot] = graph.beside[side, job_id * width + slot], behind
        cursors[REACH, slot] = reach_past(graph, 1 - side, behind)
    while passed != last and (passes < state.passes or not bans):
        passed, passes = _nearest(graph, side, job.slots), passes + 1
        if passed < 0 or _may_lie_beyond(graph, side, job_id, passed):
            return
        first, second = (passed, job_id) if side == AHEAD else (job_id, passed)
        is_banned |= graph.bans[_ban_at(graph, first, second)] > state.clock
        if bans:
            graph.bans[_ban_at(graph, second, first)] = until
        near, far, shared = graph.link_reach[1 - side, passed], graph.link_reach[side, passed], 0
        for node in range(passed * width, passed * width + jobs[passed].slots):
            own = -1
            for slot in range(job.slots):
                own = slot if cursors[NEXT, slot] == node else own
            if own >= 0:
                near, shared = max(near, cursors[REACH, own]), shared | 1 << own
                cursors[BEHIND, own], cursors[NEXT, own] = node, graph.beside[side, node]
            else:
                near = max(near, reach_past(graph, 1 - side, graph.beside[1 - side, node]))
                far = max(far, reach_past(graph, side, graph.beside[side, node]))
        near += jobs[passed].duration
        longest = max(longest, near + far)
        own_near, own_far = graph.link_reach[1 - side, job_id], graph.link_reach[side, job_id]
        for slot in range(job.slots):
            if shared >> slot & 1:
                cursors[REACH, slot] = near
            own_near, own_far = (
                max(own_near, cursors[REACH, slot]),
                max(own_far, reach_past(graph, side, cursors[NEXT, slot])),
            )
        if longest > state.score and not bans:
            return
        if (stops_inside or passed == last) and not bans:
            estimate = max(longest, own_near + job.duration + own_far)
            score = estimate + BANNED * (is_banned and estimate >= state.best)
            if score <= state.score:
                _consider(graph, score, job_id, job.crew, side, passes)


@inner
def _skip_own(graph: Graph, job_id: int, node: int) -> int:
    return graph.beside[AHEAD, node] if node >= 0 and graph.nodes[node].job == job_id else node


@inner
def _restaff(graph: Graph, job_id: int, crew_id: int, ceiling: int) -> None:
    """Try the job with another crew, at each point of a sweep over that crew's work, for a path below `ceiling`."""
    cursors, state, crew = graph.cursors, graph.state[0], graph.crews[crew_id]
    ready, rest = graph.link_reach[BACK, job_id], graph.link_reach[AHEAD, job_id]
    extra = state.thrift * (crew.duration - graph.jobs[job_id].duration)
    is_banned = crew.banned_until > state.clock or graph.jobs[job_id].settled_until > state.clock
    if (
        ready + crew.duration + rest + extra + BANNED * is_banned > state.score
        or ready + crew.duration + rest >= ceiling
    ):
        return
    for slot in range(crew.slots):
        behind, node = -1, _skip_own(graph, job_id, graph.firsts[graph.members[crew.first + slot]])
        while node >= 0 and reach_past(graph, BACK, node) <= ready:
            behind, node = node, _skip_own(graph, job_id, graph.beside[AHEAD, node])
        cursors[BEHIND, slot], cursors[NEXT, slot] = behind, node
    while True:
        start, after = ready, rest
        for slot in range(crew.slots):
            start = max(start, reach_past(graph, BACK, cursors[BEHIND, slot]))
            after = max(after, reach_past(graph, AHEAD, cursors[NEXT, slot]))
        estimate = start + crew.duration + after
        score = estimate + extra + BANNED * is_banned
        if score <= state.score and estimate < ceiling:
            _consider(graph, score, job_id, crew_id, AHEAD, NO)
        passed = _nearest(graph, AHEAD, crew.slots)
        if (
            after == rest
            or start + crew.duration + rest + extra > state.score
            or _may_lie_beyond(graph, AHEAD, job_id, passed)
        ):
            return
        for slot in range(crew.slots):
            node = cursors[NEXT, slot]
            if node >= 0 and graph.nodes[node].job == passed:
                cursors[BEHIND, slot], cursors[NEXT, slot] = node, _skip_own(graph, job_id, graph.beside[AHEAD, node])


@inner
def _try_path(graph: Graph) -> None:
    """Crews nearly as good are always at hand. Unless they are mostly barred, the sequence is never changed."""
    state, path, block_end = graph.state[0], graph.path, 0
    ceiling = 2 * state.finish if uniform(graph.random) < state.openness else state.finish
    while block_end < state.path:
        block_start = block_end
        while path[1, block_start]:
            block_start += 1
        for at in range(block_end, block_start + 1):
            job_id = path[0, at]
            for side in range(2):
                own_end, other_end = (block_end, block_start) if side == AHEAD else (block_start, block_end)
                if at != own_end:
                    _slide(graph, job_id, side, path[0, own_end], int(at == other_end), NO)
            for crew in range(graph.jobs[job_id].crews0, graph.jobs[job_id].crews1):
                if crew != graph.jobs[job_id].crew:
                    _restaff(graph, job_id, crew, ceiling)
        block_end = block_start + 1


@inner
def _try_quicker(graph: Graph) -> None:
    """A job off the longest path takes a quicker crew, which leaves room for the others."""
    job_id = below(graph.random, len(graph.jobs))
    job = graph.jobs[job_id]
    for crew in range(job.crews0, job.crews1):
        if graph.crews[crew].duration < job.duration:
            _restaff(graph, job_id, crew, graph.state[0].finish)


@inner
def _step(graph: Graph) -> None:
    state = graph.state[0]
    state.score, state.job, state.clock = 1e18, -1, state.clock + 1
    for _ in range(4 if uniform(graph.random) < state.tidiness else 0):
        _try_quicker(graph)
    if state.score >= BANNED:
        _try_path(graph)
    job_id = state.job
    if job_id >= 0:
        if state.passes:
            _slide(graph, job_id, state.side, NOBODY, NO, YES)
        else:
            graph.crews[graph.jobs[job_id].crew].banned_until = (
                state.clock + state.tenure + below(graph.random, state.jitter)
            )
            graph.jobs[job_id].settled_until = state.clock + below(graph.random, state.stay)
        detach(graph, job_id)
        attach(graph, job_id, state.crew)
        reorder(graph, job_id)


@inner
def _load(graph: Graph) -> None:
    """From the order and each job's crew."""
    for resource in range(len(graph.firsts)):
        graph.firsts[resource] = -1
    for slot in range(graph.state[0].width):
        graph.cursors[CHOSEN, slot] = -1
    for place in range(len(graph.jobs) - 1, -1, -1):
        job_id = graph.order[0, place]
        graph.jobs[job_id].place = place
        attach(graph, job_id, graph.jobs[job_id].crew)
    spread_reach(graph, BACK, BACK)
    spread_reach(graph, AHEAD, len(graph.jobs) - 1)


@kernel
def search(graph: Graph, steps: int, loads: bool) -> None:
    state = graph.state[0]
    if loads:
        _load(graph)
    for step in range(steps + 1):
        if step:
            _step(graph)
        trace_path(graph)
        if state.finish < state.best:
            state.best = state.finish
            for job_id in range(len(graph.jobs)):
                job = graph.jobs[job_id]
                job.best_crew, job.best_start = job.crew, graph.reach[BACK, job_id]
