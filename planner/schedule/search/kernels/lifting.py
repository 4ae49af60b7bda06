"""Lifts jobs for a move, and makes room for an order at a chosen time."""

import math

from planner.compiled import Array, below, inner, uniform
from planner.schedule.search.kernels.layout import (
    CHANGES,
    CURRENT,
    END,
    MAKESPAN,
    NEVER,
    PUBLISHED,
    START,
    TARDINESS,
    TASK,
    WAY,
    Board,
    Course,
    Site,
)
from planner.schedule.search.kernels.rebuild import TIER, drop, take
from planner.schedule.search.kernels.timeline import first_ending_after, first_fit

BY_START, BY_CHANCE, BY_DUE, BY_WORTH, BY_LENGTH = range(5)
SMALL_ORDER = 6  # jobs: such an order is mostly lifted whole
LOYAL = 1000.0


@inner
def spread(random: Array, low: float, high: float) -> float:
    return low * math.exp(uniform(random) * math.log(high / low))


@inner
def requeue(site: Site, board: Board, course: Course, number: int, tier: float) -> None:
    """Lift a job, or its whole order, with a key by this move's rule."""
    mood, random, genes = board.mood[0], board.random, board.genes
    if board.todo[number].pending:
        return
    job = site.jobs[number]
    order = site.orders[job.order]
    is_out = genes[CURRENT, job.at + WAY] < 0
    whole = is_out or (mood.whole and order.jobs1 - order.jobs0 <= SMALL_ORDER)
    luck = uniform(random)
    for at in range(order.jobs0, order.jobs1 if whole else order.jobs0 + 1):
        own = site.links[at] if whole else number
        job, todo = site.jobs[own], board.todo[own]
        if todo.pending:
            continue
        key = 1000 * luck
        if mood.rule == BY_START and not is_out:
            key = genes[CURRENT, job.at + START] + 2 * site.facts[0].usual_duration * luck
        elif mood.rule == BY_DUE:
            key = min(order.due, job.latest, 1 << 28) - job.tail + 4 * site.facts[0].usual_duration * luck
        elif mood.rule == BY_WORTH:
            key = (1 + luck) * (1.0 if course.heat[0].packing else order.labour) / (order.weight + 1e-3)
        elif mood.rule == BY_LENGTH:
            key = -(1 + luck) * order.labour
        take(site, board, own, key + TIER * (tier - (order.missed >= 0 and luck < 0.8)))
        if course.aim[CHANGES].weight and job.published >= 0 and tier >= 0:
            todo.exact, todo.not_before, todo.model, todo.loyalty = 1, job.published, PUBLISHED, LOYAL


@inner
def clear_room(site: Site, board: Board, course: Course, way: Array, start: int, end: int) -> None:
    """Lift what is in the way on enough of a way's candidates, preferring those with little to lift."""
    for need_at in range(way.needs0, way.needs1):
        need = site.needs[need_at]
        size = need.options1 - need.options0
        for _ in range(min(size, need.count + (uniform(board.random) < 0.3))):
            number = site.options[need.options0 + below(board.random, size)].resource
            first = site.resources[number].line
            for _ in range(8):
                at = first_ending_after(board.lines, first, first + board.desks[number].count, start)
                if at == first + board.desks[number].count or board.lines[at].start >= end:
                    break
                requeue(site, board, course, board.lines[at].job, 0.0)


@inner
def troubled_order(site: Site, board: Board, course: Course, left_out: bool) -> int:
    """An order that is left out, or else one that is late or last; any if there is none."""
    count, finish = len(site.orders), 60 * board.totals[CURRENT, MAKESPAN] - site.facts[0].usual_duration
    number = below(board.random, count)
    for step in range(min(count, 2000)):
        number = below(board.random, count) if step < 20 else (number + 1) % count
        order, progress = site.orders[number], board.orders[number]
        if left_out:
            if not progress.placed and order.possible:
                break
        elif progress.placed and order.kind == TASK:
            is_last = course.aim[MAKESPAN].weight > 0 and progress.end > finish
            if is_last or (course.aim[TARDINESS].weight > 0 and progress.end > order.due):
                break
    return number


@inner
def revive(site: Site, board: Board, course: Course, order_number: int, tier: float) -> None:
    """Make a left-out order pending, with the left-out ones that it waits for."""
    order, mood = site.orders[order_number], board.mood[0]
    for rival in range(order.rivals0, order.rivals1):
        drop(site, board, rival)
    looked = mood.touched
    requeue(site, board, course, site.links[order.jobs0], tier)
    while looked < mood.touched:
        job = site.jobs[board.touched[looked]]
        for at in range(job.preds0, job.preds1):
            if board.genes[CURRENT, site.jobs[site.links[at]].at + WAY] < 0:
                requeue(site, board, course, site.links[at], tier)
        looked += 1


@inner
def push_in(site: Site, board: Board, course: Course, order_number: int) -> None:
    """Make room for an order, or a stretch of it, at a chosen time, and let it go first."""
    order, random, genes = site.orders[order_number], board.random, board.genes
    is_out = not board.orders[order_number].placed
    first = order.jobs0 + (below(random, order.jobs1 - order.jobs0) if uniform(random) < 0.3 else 0)
    if order.jobs1 - order.jobs0 > SMALL_ORDER:
        first = order.jobs0 + below(random, order.jobs1 - order.jobs0)
    job = site.jobs[site.links[first]]
    opens, closes = job.release, genes[CURRENT, job.at + START]
    if is_out:
        closes = job.latest - job.shortest
        if not site.facts[0].horizon >= job.latest and order.kind == TASK:
            closes = min(closes, opens + len(site.jobs) * int(site.facts[0].usual_duration))
    elif order.due - job.rest < closes and uniform(random) < 0.5:
        closes = order.due - job.rest
    for at in range(job.preds0, job.preds1):
        other = site.jobs[site.links[at]]
        if genes[CURRENT, other.at + WAY] >= 0 and (other.order != order_number or uniform(random) < 0.7):
            opens = max(opens, genes[CURRENT, other.at + END])
    reach = uniform(random) if is_out or uniform(random) < 0.6 else uniform(random) ** 4
    minute = max(opens, closes - int(reach * (closes - opens)))
    if is_out:
        revive(site, board, course, order_number, -2.0)
    stop = min(order.jobs1, first + (SMALL_ORDER if order.jobs1 - order.jobs0 <= SMALL_ORDER else 1))
    for at in range(first, stop):
        requeue(site, board, course, site.links[at], -2.0)
    for at in range(first, stop):
        job = site.jobs[site.links[at]]
        way, start, end = site.ways[job.ways0], NEVER, NEVER
        for _ in range(1 if at == first else 3):
            other_way = site.ways[job.ways0 + below(random, job.ways1 - job.ways0)]
            other_start, other_end = first_fit(site.spans, site.calendars, other_way, minute)
            if other_start < start:
                way, start, end = other_way, other_start, other_end
        if end > job.latest:
            break
        clear_room(site, board, course, way, start - int(uniform(random) ** 2 * way.duration), end)
        minute = end
