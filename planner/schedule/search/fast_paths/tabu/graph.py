"""A plan as a graph: each job follows its predecessors, and the job before it on each of its resources.

Everything has two sides. On side BACK lie a job's predecessors, and its reach there is its earliest start. On side
AHEAD lie its successors, and its reach is the longest chain of work after it.
"""

from typing import NamedTuple

from planner.compiled import Array, below, inner, numbered, record

BACK, AHEAD = numbered(2)


# Job j's slot k is node j * width + k. A crew is one way to staff a job: a duration, and resources.
JOB = record("duration crew slots crews0 crews1 release place mark best_crew best_start settled_until")
CREW = record("duration slots first banned_until")
NODE = record("job resource")
STATE = record(
    "width finish best clock path ties job crew passes side tenure jitter stay", "score thrift openness tidiness"
)


class Graph(NamedTuple):
    """Arrays with a first axis of two have a row per side."""

    jobs: Array
    crews: Array
    members: Array
    nodes: Array
    beside: Array  # per node, the next node on that side; -1 for none
    firsts: Array  # per resource, its first node
    link_ends: Array  # job j's links on a side are links[link_ends[side, j] : link_ends[side, j + 1]]
    links: Array
    reach: Array
    link_reach: Array  # the same, through links alone
    order: Array  # row 0: the jobs, each after all that it follows; row 1: scratch
    path: Array  # row 0: a longest path, from its end; row 1: whether a resource joins each job to the next
    cursors: Array  # per slot, rows: the node ahead, the node behind, the reach behind, and the chosen node behind
    bans: Array  # until when a pair of jobs may not come in that order again
    state: Array
    random: Array


@inner
def spread_reach(graph: Graph, side: int, first: int) -> None:
    """Work out the reach on one side, of the jobs from one place in the order onwards (or, for AHEAD, backwards)."""
    jobs, reach, width = graph.jobs, graph.reach, graph.state[0].width
    step = 1 - 2 * side
    for place in range(first, -1 if side else len(jobs), step):
        job_id = graph.order[0, place]
        own = 0 if side else jobs[job_id].release
        for at in range(graph.link_ends[side, job_id], graph.link_ends[side, job_id + 1]):
            other = graph.links[at]
            own = max(own, reach[side, other] + jobs[other].duration)
        graph.link_reach[side, job_id] = own
        for node in range(job_id * width, job_id * width + jobs[job_id].slots):
            own = max(own, reach_past(graph, side, graph.beside[side, node]))
        reach[side, job_id] = own


@inner
def reach_past(graph: Graph, side: int, node: int) -> int:
    """The reach of whatever has this node as its neighbour on that side."""
    if node < 0:
        return 0
    job_id = graph.nodes[node].job
    return graph.reach[side, job_id] + graph.jobs[job_id].duration


@inner
def attach(graph: Graph, job_id: int, crew_id: int) -> None:
    """Give a job a crew, with each slot after the node in the last row of the cursors."""
    job, crew, beside = graph.jobs[job_id], graph.crews[crew_id], graph.beside
    job.crew, job.duration, job.slots = crew_id, crew.duration, crew.slots
    for slot in range(crew.slots):
        node, before, resource = (
            job_id * graph.state[0].width + slot,
            graph.cursors[3, slot],
            graph.members[crew.first + slot],
        )
        after = graph.firsts[resource] if before < 0 else beside[AHEAD, before]
        graph.nodes[node].resource, beside[BACK, node], beside[AHEAD, node] = resource, before, after
        if before < 0:
            graph.firsts[resource] = node
        else:
            beside[AHEAD, before] = node
        if after >= 0:
            beside[BACK, after] = node


@inner
def detach(graph: Graph, job_id: int) -> None:
    first = job_id * graph.state[0].width
    for node in range(first, first + graph.jobs[job_id].slots):
        before, after = graph.beside[BACK, node], graph.beside[AHEAD, node]
        if before < 0:
            graph.firsts[graph.nodes[node].resource] = after
        else:
            graph.beside[AHEAD, before] = after
        if after >= 0:
            graph.beside[BACK, after] = before


@inner
def reorder(graph: Graph, job_id: int) -> None:
    """Mend the order and the reaches after one job has moved: what now follows it goes behind it."""
    jobs, order, width, clock = graph.jobs, graph.order, graph.state[0].width, graph.state[0].clock
    low = high = jobs[job_id].place
    for node in range(job_id * width, job_id * width + jobs[job_id].slots):
        if graph.beside[AHEAD, node] >= 0:
            low = min(low, jobs[graph.nodes[graph.beside[AHEAD, node]].job].place)
        if graph.beside[BACK, node] >= 0:
            high = max(high, jobs[graph.nodes[graph.beside[BACK, node]].job].place)
    jobs[job_id].mark, order[1, 0], kept, moved = clock, job_id, low, 1
    for place in range(low, high + 1):
        other, follows = order[0, place], False
        if other == job_id:
            continue
        for at in range(graph.link_ends[BACK, other], graph.link_ends[BACK, other + 1]):
            follows |= jobs[graph.links[at]].mark == clock
        for node in range(other * width, other * width + jobs[other].slots):
            follows |= graph.beside[BACK, node] >= 0 and jobs[graph.nodes[graph.beside[BACK, node]].job].mark == clock
        if follows:
            jobs[other].mark, order[1, moved] = clock, other
            moved += 1
        else:
            jobs[other].place, order[0, kept] = kept, other
            kept += 1
    for at in range(moved):
        jobs[order[1, at]].place, order[0, kept + at] = kept + at, order[1, at]
    spread_reach(graph, BACK, low)
    spread_reach(graph, AHEAD, high)


@inner
def trace_path(graph: Graph) -> None:
    """Find the makespan, and one of the longest paths at random."""
    jobs, state, reach = graph.jobs, graph.state[0], graph.reach
    finish, job_id, ties = -1, 0, 0
    for other in range(len(jobs)):
        end = reach[BACK, other] + jobs[other].duration
        if end >= finish:
            finish, ties = end, 1 if end > finish else ties + 1
            job_id = other if ties == 1 or not below(graph.random, ties) else job_id
    state.finish, state.path = finish, 0
    while job_id >= 0:
        start, before, joined, ties = reach[BACK, job_id], -1, 0, 0
        for node in range(job_id * state.width, job_id * state.width + jobs[job_id].slots):
            if graph.beside[BACK, node] >= 0 and reach_past(graph, BACK, graph.beside[BACK, node]) == start:
                ties += 1
                if ties == 1 or not below(graph.random, ties):
                    before, joined = graph.nodes[graph.beside[BACK, node]].job, 1
        for at in range(graph.link_ends[BACK, job_id], graph.link_ends[BACK, job_id + 1]):
            if reach[BACK, graph.links[at]] + jobs[graph.links[at]].duration == start:
                ties += 1
                if ties == 1 or not below(graph.random, ties):
                    before, joined = graph.links[at], 0
        graph.path[0, state.path], graph.path[1, state.path] = job_id, joined
        state.path += 1
        job_id = before
