"""The ways to ruin part of a plan. Each lifts some jobs and says in what order and manner they are to return."""

import math

from planner.compiled import Array, below, inner, uniform
from planner.schedule.search.kernels.layout import (
    BACKLOG,
    BALANCE,
    BEFORE,
    CHANGES,
    COMPLETION,
    COST,
    CURRENT,
    DOWNTIME,
    END,
    FROZEN,
    HELD,
    IDLE,
    MAKESPAN,
    MUSTS,
    NEVER,
    NONE,
    PM,
    PMS,
    PUBLISHED,
    START,
    TARDINESS,
    TASK,
    TRAINING,
    VARIANT,
    WISH,
    Board,
    Course,
    Site,
)
from planner.schedule.search.kernels.rebuild import TIER, drop, take
from planner.schedule.search.kernels.timeline import first_ending_after, first_fit, minute_at, worked_by

BY_START, BY_CHANCE, BY_DUE, BY_WORTH, BY_LENGTH = range(5)
SMALL_ORDER = 6  # jobs: such an order is mostly lifted whole
LOYAL = 1000.0


@inner
def _spread(random: Array, low: float, high: float) -> float:
    return low * math.exp(uniform(random) * math.log(high / low))


@inner
def draw_mood(site: Site, board: Board, course: Course) -> None:
    """How much waiting a cheaper or less needed person is worth is not known, so each move tries another amount."""
    mood, aim, random, totals = board.mood[0], course.aim, board.random, board.totals
    mood.rule = below(random, 5) if uniform(random) < 0.7 else BY_START
    mood.whole, mood.strict = uniform(random) < 0.7, 1
    mood.cost = _spread(random, 0.05, 100.0) if aim[COST].weight and uniform(random) < 0.85 else 0.0
    mood.downtime = _spread(random, 0.1, 100.0) if aim[DOWNTIME].weight else 0.0
    mood.idle = _spread(random, 0.1, 30.0) if aim[IDLE].weight and uniform(random) < 0.7 else 0.0
    mood.scarcity = _spread(random, 0.1, 10.0) if uniform(random) < 0.6 else 0.0
    mood.training = _spread(random, 0.1, 30.0) if aim[TRAINING].weight and uniform(random) < 0.8 else -0.01
    mood.load = _spread(random, 0.01, 10.0) / site.facts[0].usual_duration if aim[BALANCE].weight else 0.0
    mood.fit, mood.noise = _spread(random, 0.3, 10.0), _spread(random, 0.05, 3.0)
    mood.blur = _spread(random, 0.05, 4.0) if uniform(random) < 0.4 else 0.0
    mood.haste = 1.0 if uniform(random) < (0.7 if aim[COMPLETION].weight else 0.4) else _spread(random, 0.003, 0.5)
    mood.use_due = aim[TARDINESS].weight > 0
    finish = min(totals[CURRENT, MAKESPAN], aim[MAKESPAN].cap) if aim[MAKESPAN].weight else 1e9
    mood.finish_by = int(60 * (aim[MAKESPAN].cap if aim[MAKESPAN].steepness else finish))


@inner
def _requeue(site: Site, board: Board, course: Course, number: int, tier: float) -> None:
    """Lift a job, or its whole order, with a key by this move's rule."""
    mood, random, genes = board.mood[0], board.random, board.genes
    if board.todo[number].pending:
        return
    job = site.jobs[number]
    order = site.orders[job.order]
    is_out = genes[CURRENT, job.at + VARIANT] < 0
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
def _clear_room(site: Site, board: Board, course: Course, way: Array, start: int, end: int) -> None:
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
                _requeue(site, board, course, board.lines[at].job, 0.0)


@inner
def _troubled_order(site: Site, board: Board, course: Course, left_out: bool) -> int:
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
def _revive(site: Site, board: Board, course: Course, order_number: int, tier: float) -> None:
    """Make a left-out order pending, with the left-out ones that it waits for."""
    order, mood = site.orders[order_number], board.mood[0]
    for rival in range(order.rivals0, order.rivals1):
        drop(site, board, rival)
    looked = mood.touched
    _requeue(site, board, course, site.links[order.jobs0], tier)
    while looked < mood.touched:
        job = site.jobs[board.touched[looked]]
        for at in range(job.preds0, job.preds1):
            if board.genes[CURRENT, site.jobs[site.links[at]].at + VARIANT] < 0:
                _requeue(site, board, course, site.links[at], tier)
        looked += 1


@inner
def _push_in(site: Site, board: Board, course: Course, order_number: int) -> None:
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
        if genes[CURRENT, other.at + VARIANT] >= 0 and (other.order != order_number or uniform(random) < 0.7):
            opens = max(opens, genes[CURRENT, other.at + END])
    reach = uniform(random) if is_out or uniform(random) < 0.6 else uniform(random) ** 4
    minute = max(opens, closes - int(reach * (closes - opens)))
    if is_out:
        _revive(site, board, course, order_number, -2.0)
    stop = min(order.jobs1, first + (SMALL_ORDER if order.jobs1 - order.jobs0 <= SMALL_ORDER else 1))
    for at in range(first, stop):
        _requeue(site, board, course, site.links[at], -2.0)
    for at in range(first, stop):
        job = site.jobs[site.links[at]]
        way, start, end = site.ways[job.variants0], NEVER, NEVER
        for _ in range(1 if at == first else 3):
            other_way = site.ways[job.variants0 + below(random, job.variants1 - job.variants0)]
            other_start, other_end = first_fit(site.spans, site.calendars, other_way, minute)
            if other_start < start:
                way, start, end = other_way, other_start, other_end
        if end > job.latest:
            break
        _clear_room(site, board, course, way, start - int(uniform(random) ** 2 * way.duration), end)
        minute = end


@inner
def _strings(site: Site, board: Board, course: Course, number: int) -> None:
    """Lift a few jobs in a row, near this one, from some of the resources that could do it."""
    job, random = site.jobs[number], board.random
    way, minute = site.ways[board.genes[CURRENT, job.at + VARIANT]], board.genes[CURRENT, job.at + START]
    _requeue(site, board, course, number, 0.0)
    for _ in range(1 + below(random, 3) if way.slots else 0):
        if uniform(random) < 0.2:
            way = site.ways[job.variants0 + below(random, job.variants1 - job.variants0)]
        if not way.slots:
            break
        need = site.needs[way.needs0 + below(random, way.needs1 - way.needs0)]
        resource = site.options[need.options0 + below(random, need.options1 - need.options0)].resource
        first, desk = site.resources[resource].line, board.desks[resource]
        for _ in range(1 + below(random, 3)):
            if desk.count:
                at = first_ending_after(board.lines, first, first + desk.count, minute) - below(random, 2)
                _requeue(site, board, course, board.lines[max(first, min(at, first + desk.count - 1))].job, 0.0)


@inner
def _resequence(site: Site, board: Board, number: int, to_the_end: bool) -> None:
    """Plan a stretch of time again in nearly the same order, so that everything closes up behind one change."""
    genes, random, usual = board.genes, board.random, site.facts[0].usual_duration
    own = genes[CURRENT, site.jobs[number].at + START]
    moved = own + (uniform(random) - 0.6) * usual * _spread(random, 1.0, 20.0)
    opens = min(own, moved) - usual * uniform(random)
    closes = 1e18 if to_the_end else max(own, moved) + usual * _spread(random, 0.5, 4.0)
    loyalty = LOYAL if uniform(random) < 0.3 else _spread(random, 0.001, 0.5) if uniform(random) < 0.6 else 0.0
    for other in range(len(site.jobs)):
        at = site.jobs[other].at
        way = genes[CURRENT, at + VARIANT]
        if way >= 0 and opens <= genes[CURRENT, at + START] <= closes:
            take(site, board, other, moved if other == number else float(genes[CURRENT, at + START]))
            if other != number:
                board.todo[other].model, board.todo[other].loyalty = BEFORE, loyalty
                if loyalty == LOYAL or site.ways[way].trainees:
                    board.todo[other].way = way
    _unsettle(site, board, number)


@inner
def _unsettle(site: Site, board: Board, number: int) -> None:
    """Now and then, make a lifted job change its way or give up one of its resources."""
    job, todo, draw = site.jobs[number], board.todo[number], uniform(board.random)
    way = site.ways[board.genes[BEFORE, job.at + VARIANT]]
    if draw < 0.3:
        todo.way = job.variants0 + below(board.random, job.variants1 - job.variants0)
    elif draw < 0.5 and way.slots:
        todo.shunned = site.options[board.genes[BEFORE, job.at + HELD + below(board.random, way.slots)]].resource


@inner
def _delay(site: Site, board: Board, course: Course, number: int) -> None:
    """Start a job later on purpose: next to another job of someone who could do it, or at any time."""
    job, todo, random = site.jobs[number], board.todo[number], board.random
    way = site.ways[job.variants0 + below(random, job.variants1 - job.variants0)]
    minute = board.genes[CURRENT, job.at + START] + int(site.facts[0].usual_duration * _spread(random, 0.1, 30.0))
    board.mood[0].whole = 0
    _requeue(site, board, course, number, -2.0)
    if way.slots and uniform(random) < 0.8:
        need = site.needs[way.needs1 - 1]
        resource = site.options[need.options0 + below(random, need.options1 - need.options0)].resource
        if board.desks[resource].count:
            at = below(random, board.desks[resource].count) if uniform(random) < 0.6 else 0
            entry = board.lines[site.resources[resource].line + at]
            worked = worked_by(site.spans, site.calendars, way.calendar, entry.start) - way.duration
            before = minute_at(site.spans, site.calendars, way.calendar, max(0, worked))
            minute = entry.end if uniform(random) < 0.4 else before
    todo.not_before = minute
    if uniform(random) < 0.3:
        _clear_room(site, board, course, way, minute, minute + way.duration)


@inner
def _close_up(site: Site, board: Board, person: int) -> None:
    """Let someone come in later, so that their first jobs run into the next without a wait."""
    resource, count = site.resources[person], board.desks[person].count
    if count < 2:
        return
    stop = resource.line + 1 + below(board.random, min(count - 1, 8))
    worked = worked_by(site.spans, site.calendars, resource.presence, board.lines[stop].start)
    for at in range(stop - 1, resource.line - 1, -1):
        number, start = board.lines[at].job, board.lines[at].start
        worked -= site.ways[board.genes[CURRENT, site.jobs[number].at + VARIANT]].duration
        take(site, board, number, start - 2 * TIER)
        todo = board.todo[number]
        todo.not_before = minute_at(site.spans, site.calendars, resource.presence, max(0, worked))
        todo.model, todo.loyalty = BEFORE, LOYAL


@inner
def ruin(site: Site, board: Board, course: Course) -> None:
    aim, random, totals, jobs = course.aim, board.random, board.totals, len(site.jobs)
    draw_mood(site, board, course)
    number = below(random, jobs)
    is_short = (
        totals[CURRENT, BACKLOG] > 1e-7 or totals[CURRENT, MUSTS] + totals[CURRENT, FROZEN] + totals[CURRENT, PMS] > 0
    )
    if uniform(random) < (0.5 if course.heat[0].packing else 0.1 if is_short else 0.0):
        number = site.links[site.orders[_troubled_order(site, board, course, is_short)].jobs0]
    elif aim[CHANGES].weight and uniform(random) < 0.7:
        for _ in range(min(jobs, 200)):
            if site.jobs[number].published != board.genes[CURRENT, site.jobs[number].at + START]:
                break
            number = below(random, jobs)
    job, draw = site.jobs[number], uniform(random)
    if not site.orders[job.order].possible:
        return
    if board.genes[CURRENT, job.at + VARIANT] < 0:
        board.mood[0].strict = job.kind == WISH
        _push_in(site, board, course, job.order)
    elif (job.kind == WISH or (aim[BACKLOG].weight and not course.heat[0].ranks_backlog)) and draw < 0.2:
        drop(site, board, job.order)
        board.mood[0].dropped = 0
    elif (aim[IDLE].weight or site.facts[0].has_unsure or job.kind > TASK) and uniform(random) < 0.3:
        if aim[IDLE].weight and draw < 0.4 and site.facts[0].people:
            _close_up(site, board, below(random, site.facts[0].people))
        else:
            _delay(site, board, course, number)
    elif draw < (20.0 if aim[MAKESPAN].weight or aim[COMPLETION].weight else 4.0) / (jobs + 30):
        _resequence(site, board, number, jobs < 400 and uniform(random) < 0.6)
    elif uniform(random) < 0.5:
        is_pressed = totals[CURRENT, TARDINESS] * aim[TARDINESS].weight + aim[MAKESPAN].weight > 1e-9
        order = _troubled_order(site, board, course, not is_pressed) if is_pressed and draw < 0.6 else job.order
        if site.orders[order].possible:
            _push_in(site, board, course, order)
    else:
        _strings(site, board, course, number)
        _unsettle(site, board, number)
    if is_short and (course.heat[0].packing or not board.mood[0].strict):
        board.mood[0].strict = 0
        for _ in range(1 + below(random, 4)):
            order = _troubled_order(site, board, course, is_short)
            if not board.orders[order].placed and site.orders[order].possible and site.orders[order].kind <= PM:
                _revive(site, board, course, order, float(below(random, 2)))
