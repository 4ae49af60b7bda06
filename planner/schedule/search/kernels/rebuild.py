"""Places the pending jobs in the order of their keys. What finds no spot is left out, with all that depends on it."""

from planner.compiled import Array, inner
from planner.schedule.search.kernels.board import lift
from planner.schedule.search.kernels.layout import (
    BEFORE,
    CURRENT,
    END,
    NEVER,
    NONE,
    START,
    WAY,
    WISH,
    Board,
    Site,
)
from planner.schedule.search.kernels.place import place
from planner.schedule.search.kernels.timeline import first_unqualified

TIER = 1e10  # between keys that no rule or noise may reorder


@inner
def _push(queue: Array, mood: Array, key: float, number: int) -> None:
    at = mood.queued
    mood.queued += 1
    while at and queue[(at - 1) >> 1, 0] > key:
        queue[at, 0], queue[at, 1] = queue[(at - 1) >> 1, 0], queue[(at - 1) >> 1, 1]
        at = (at - 1) >> 1
    queue[at, 0], queue[at, 1] = key, number


@inner
def _pop(queue: Array, mood: Array) -> int:
    number = int(queue[0, 1])
    mood.queued -= 1
    size, at = mood.queued, 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += child + 1 < size and queue[child + 1, 0] < queue[child, 0]
        if queue[child, 0] >= queue[size, 0]:
            break
        queue[at, 0], queue[at, 1] = queue[child, 0], queue[child, 1]
        at = child
    queue[at, 0], queue[at, 1] = queue[size, 0], queue[size, 1]
    return number


@inner
def take(site: Site, board: Board, number: int, key: float) -> None:
    """Lift a job and make it pending, to be placed freely unless its `todo` is changed afterwards."""
    todo = board.todo[number]
    if not todo.pending:
        lift(site, board, number)
        todo.pending, todo.exact, todo.loyalty = 1, 0, 0.0
        todo.not_before, todo.way, todo.model, todo.shunned = -NEVER, NONE, NONE, NONE
        todo.key = key - 4 * TIER * site.jobs[number].pinned
        if not todo.queued:
            todo.queued = 1
            _push(board.queue, board.mood[0], todo.key, number)


@inner
def drop(site: Site, board: Board, order_number: int) -> None:
    """Leave out an order and all that waits for it."""
    stack, size = board.drops, 1
    stack[0] = order_number
    while size:
        size -= 1
        own = stack[size]
        order = site.orders[own]
        for at in range(order.jobs0, order.jobs1):
            number = site.links[at]
            job = site.jobs[number]
            if not board.todo[number].pending and board.genes[CURRENT, job.at + WAY] < 0:
                continue
            lift(site, board, number)
            board.todo[number].pending = 0
            board.mood[0].dropped += board.genes[BEFORE, job.at + WAY] >= 0 and job.kind != WISH
            for link in range(job.succs0, job.succs1):
                if site.jobs[site.links[link]].order != own:
                    stack[size] = site.jobs[site.links[link]].order
                    size += 1


@inner
def _place_next(site: Site, board: Board, first: int) -> None:
    """Place a job, after whatever it waits for. Placed jobs that it then overruns become pending."""
    stack, size, genes = board.stack, 1, board.genes
    stack[0] = first
    while size:
        number = stack[size - 1]
        job, todo = site.jobs[number], board.todo[number]
        waiting = NONE
        for at in range(job.preds0, job.preds0 if job.pinned or todo.exact else job.preds1):
            other = site.links[at]
            if board.todo[other].pending and (waiting < 0 or board.todo[other].key < board.todo[waiting].key):
                waiting = other
        if todo.pending and waiting >= 0:
            stack[size] = waiting
            size += 1
            continue
        if not todo.pending:
            size -= 1
        elif place(site, board, number):
            todo.pending = 0
            for at in range(job.succs0, job.succs1):
                other = site.jobs[site.links[at]].at
                if genes[CURRENT, other + WAY] >= 0 and genes[CURRENT, other + START] < genes[CURRENT, job.at + END]:
                    take(site, board, site.links[at], max(todo.key, float(genes[CURRENT, other + START])))
        elif todo.not_before > -NEVER or todo.way >= 0:
            was_exact, key = todo.exact, todo.key
            todo.pending = 0
            take(site, board, number, key + 2 * TIER * was_exact)  # free to go anywhere, once the others are back
            size -= was_exact and size == 1
        else:
            drop(site, board, job.order)


@inner
def rebuild(site: Site, board: Board) -> bool:
    """False if it gave up: in a `strict` mood, as soon as something that was planned is left out."""
    mood = board.mood[0]
    while mood.queued:
        number = _pop(board.queue, mood)
        board.todo[number].queued = 0
        if board.todo[number].pending:
            _place_next(site, board, number)
        if mood.strict and mood.dropped:
            return False
    is_sound = not site.facts[0].has_unsure
    while not is_sound:
        is_sound = True
        for person in range(site.facts[0].people):
            number = first_unqualified(site, board, person) if site.resources[person].unsure else -1
            if number >= 0:
                if mood.strict:
                    return False
                drop(site, board, site.jobs[number].order)
                is_sound = False
    return True
