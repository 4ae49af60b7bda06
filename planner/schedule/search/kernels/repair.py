"""The repair step: inserts the removed jobs in the order of their keys. What finds no slot is left out."""

from planner.compiled import Array, inner
from planner.schedule.search.kernels.insertion import insert
from planner.schedule.search.kernels.layout import (
    BEFORE,
    CURRENT,
    END,
    LEGS,
    MODE,
    NEVER,
    NO,
    NONE,
    START,
    WISH,
    YES,
    ProblemData,
    SolutionState,
)
from planner.schedule.search.kernels.learning import first_unqualified_job
from planner.schedule.search.kernels.state import SMALL_ORDER, is_planned, remove, toggle

TIER = 1e10  # between keys that no rule or noise may reorder
FIRST_STEP_BACK = 30  # minutes


@inner
def _push(state: SolutionState, key: float, job_id: int) -> None:
    heap, at = state.queue, state.move[0].queued
    state.move[0].queued += 1
    while at and heap[(at - 1) >> 1].key > key:
        parent = (at - 1) >> 1
        heap[at].key, heap[at].job = heap[parent].key, heap[parent].job
        at = parent
    heap[at].key, heap[at].job = key, job_id


@inner
def _pop(state: SolutionState) -> int:
    heap, job_id = state.queue, state.queue[0].job
    state.move[0].queued -= 1
    size, at = state.move[0].queued, 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and heap[child + 1].key < heap[child].key:
            child += 1
        if heap[child].key >= heap[size].key:
            break
        heap[at].key, heap[at].job = heap[child].key, heap[child].job
        at = child
    heap[at].key, heap[at].job = heap[size].key, heap[size].job
    return job_id


@inner
def _reset(request: Array) -> None:
    request.is_exact, request.not_before, request.not_after = NO, -NEVER, NEVER
    request.mode, request.template, request.shunned, request.keep_crew = NONE, NONE, NONE, 0.0


@inner
def enqueue(data: ProblemData, state: SolutionState, job_id: int, key: float) -> None:
    """Remove a job and make it pending, to be inserted freely unless its request is changed afterwards."""
    request = state.requests[job_id]
    if request.is_pending:
        return
    remove(data, state, job_id)
    _reset(request)
    request.is_pending, request.key = YES, key
    if data.jobs[job_id].is_pinned:
        request.key -= 4 * TIER
    if not request.is_queued:
        request.is_queued = YES
        _push(state, request.key, job_id)


@inner
def leave_out(data: ProblemData, state: SolutionState, first_order: int) -> None:
    """Leave out an order and all that waits for it."""
    stack, size = state.order_stack, 1
    stack[0] = first_order
    while size:
        size -= 1
        order_id = stack[size]
        for link in range(data.orders[order_id].jobs_from, data.orders[order_id].jobs_to):
            job_id = data.links[link]
            job, request = data.jobs[job_id], state.requests[job_id]
            if not request.is_pending and not is_planned(state, job):
                continue
            remove(data, state, job_id)
            request.is_pending = NO
            if state.genes[BEFORE, job.block + MODE] != NONE and job.kind != WISH:
                state.move[0].dropped += 1
            for succ_link in range(job.succs_from, job.succs_to):
                if data.jobs[data.links[succ_link]].order != order_id:
                    stack[size] = data.jobs[data.links[succ_link]].order
                    size += 1


@inner
def _pending_pred(data: ProblemData, state: SolutionState, job_id: int) -> int:
    """The pending job with the lowest key that this one must wait for; NONE if it can be inserted now."""
    job, first = data.jobs[job_id], NONE
    if job.is_pinned or state.requests[job_id].is_exact:
        return NONE
    for link in range(job.preds_from, job.preds_to):
        request = state.requests[data.links[link]]
        if request.is_pending and (first == NONE or request.key < state.requests[first].key):
            first = data.links[link]
    return first


@inner
def _push_on_successors(data: ProblemData, state: SolutionState, job_id: int) -> None:
    """Planned jobs that a newly inserted one overruns become pending."""
    job, genes = data.jobs[job_id], state.genes
    for link in range(job.succs_from, job.succs_to):
        succ = data.jobs[data.links[link]]
        start = genes[CURRENT, succ.block + START]
        if is_planned(state, succ) and start < genes[CURRENT, job.block + END]:
            enqueue(data, state, data.links[link], max(state.requests[job_id].key, float(start)))


@inner
def _restart_after_window(data: ProblemData, state: SolutionState, job_id: int) -> bool:
    """If a running window has cut through the job's lock-out, make the order's steps before that window pending."""
    order_id = data.jobs[job_id].order
    order, status = data.orders[order_id], state.orders[order_id]
    has_restarted = False
    if status.postponed_in == state.move[0].number:
        for link in range(order.jobs_from, order.jobs_to):
            step = data.jobs[data.links[link]]
            is_movable = is_planned(state, step) and not step.is_pinned
            if is_movable and state.genes[CURRENT, step.block + START] < status.not_before:
                enqueue(data, state, data.links[link], state.requests[job_id].key)
                has_restarted = True
    return has_restarted


@inner
def _insert_with_preds(data: ProblemData, state: SolutionState, first_job: int) -> None:
    """Insert a job, after the pending ones that it waits for."""
    stack, size = state.job_stack, 1
    stack[0] = first_job
    while size:
        job_id = stack[size - 1]
        request = state.requests[job_id]
        pred = _pending_pred(data, state, job_id)
        if not request.is_pending:
            size -= 1
        elif pred != NONE:
            stack[size] = pred
            size += 1
        elif insert(data, state, job_id):
            request.is_pending = NO
            _push_on_successors(data, state, job_id)
        elif request.is_exact:  # it may go anywhere, once the others are back in their places
            request.is_pending = NO
            enqueue(data, state, job_id, request.key + 2 * TIER)
            if size == 1:
                return
        elif _restart_after_window(data, state, job_id):
            continue
        elif request.not_before > -NEVER or request.mode != NONE:
            _reset(request)
        else:
            leave_out(data, state, data.jobs[job_id].order)


@inner
def _draw_up(data: ProblemData, state: SolutionState, job_id: int) -> None:
    """Move a step later, as close as it can get to the next step of its order."""
    job, genes, request = data.jobs[job_id], state.genes, state.requests[job_id]
    next_start, has_next_step = NEVER, False
    for link in range(job.succs_from, job.succs_to):
        succ = data.jobs[data.links[link]]
        if is_planned(state, succ):
            next_start = min(next_start, genes[CURRENT, succ.block + START])
            has_next_step |= succ.order == job.order
    start, mode_id = genes[CURRENT, job.block + START], genes[CURRENT, job.block + MODE]
    is_movable = not job.is_pinned and not genes[CURRENT, job.block + LEGS]
    if not has_next_step or not is_movable or genes[CURRENT, job.block + END] == next_start:
        return
    remove(data, state, job_id)
    _reset(request)
    request.not_before, request.not_after = next_start - data.modes[mode_id].duration, next_start
    step_back = FIRST_STEP_BACK
    while request.not_before > start:
        if insert(data, state, job_id):
            return
        request.not_before -= step_back
        step_back *= 2
    genes[CURRENT, job.block + MODE] = mode_id
    toggle(data, state, job_id, YES)


@inner
def _close_gaps(data: ProblemData, state: SolutionState) -> None:
    """In each small order that the move has touched, draw the earlier steps up to the last."""
    for at in range(state.move[0].touched):
        order_id = data.jobs[state.touched[at]].order
        order, status = data.orders[order_id], state.orders[order_id]
        if 1 < status.planned <= SMALL_ORDER and status.closed_in != state.move[0].number:
            status.closed_in = state.move[0].number
            for link in range(order.jobs_to - 2, order.jobs_from - 1, -1):
                _draw_up(data, state, data.links[link])


@inner
def _leave_out_unqualified(data: ProblemData, state: SolutionState) -> None:
    """A move can take away the practice that a later job relied on."""
    is_sound = False
    while not is_sound:
        is_sound = True
        for person_id in range(data.facts[0].people):
            job_id = first_unqualified_job(data, state, person_id) if data.resources[person_id].level_varies else NONE
            if job_id != NONE:
                leave_out(data, state, data.jobs[job_id].order)
                is_sound = False


@inner
def repair(data: ProblemData, state: SolutionState) -> bool:
    """Insert every pending job. False if it gave up because planned work found no room, which the move forbids."""
    move, weights = state.move[0], state.weights[0]
    while move.queued:
        job_id = _pop(state)
        state.requests[job_id].is_queued = NO
        _insert_with_preds(data, state, job_id)
        if move.dropped and not weights.may_omit:
            return False
    if weights.closes_gaps:
        _close_gaps(data, state)
    if data.facts[0].level_varies:
        _leave_out_unqualified(data, state)
    return weights.may_omit > 0 or not move.dropped
