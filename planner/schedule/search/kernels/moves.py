"""The moves that rearrange planned work. Each lifts some jobs, and says in what order and manner they return."""

from planner.compiled import below, inner, uniform
from planner.schedule.search.kernels.layout import (
    BEFORE,
    CURRENT,
    HELD,
    START,
    WAY,
    Board,
    Course,
    Site,
)
from planner.schedule.search.kernels.lifting import LOYAL, clear_room, requeue, spread
from planner.schedule.search.kernels.rebuild import TIER, take
from planner.schedule.search.kernels.timeline import first_ending_after, minute_at, worked_by


@inner
def strings(site: Site, board: Board, course: Course, number: int) -> None:
    """Lift a few jobs in a row, near this one, from some of the resources that could do it."""
    job, random = site.jobs[number], board.random
    way, minute = site.ways[board.genes[CURRENT, job.at + WAY]], board.genes[CURRENT, job.at + START]
    requeue(site, board, course, number, 0.0)
    for _ in range(1 + below(random, 3) if way.slots else 0):
        if uniform(random) < 0.2:
            way = site.ways[job.ways0 + below(random, job.ways1 - job.ways0)]
        if not way.slots:
            break
        need = site.needs[way.needs0 + below(random, way.needs1 - way.needs0)]
        resource = site.options[need.options0 + below(random, need.options1 - need.options0)].resource
        first, desk = site.resources[resource].line, board.desks[resource]
        for _ in range(1 + below(random, 3)):
            if desk.count:
                at = first_ending_after(board.lines, first, first + desk.count, minute) - below(random, 2)
                requeue(site, board, course, board.lines[max(first, min(at, first + desk.count - 1))].job, 0.0)


@inner
def resequence(site: Site, board: Board, number: int, to_the_end: bool) -> None:
    """Plan a stretch of time again in nearly the same order, so that everything closes up behind one change."""
    genes, random, usual = board.genes, board.random, site.facts[0].usual_duration
    own = genes[CURRENT, site.jobs[number].at + START]
    moved = own + (uniform(random) - 0.6) * usual * spread(random, 1.0, 20.0)
    opens = min(own, moved) - usual * uniform(random)
    closes = 1e18 if to_the_end else max(own, moved) + usual * spread(random, 0.5, 4.0)
    loyalty = LOYAL if uniform(random) < 0.3 else spread(random, 0.001, 0.5) if uniform(random) < 0.6 else 0.0
    for other in range(len(site.jobs)):
        at = site.jobs[other].at
        way = genes[CURRENT, at + WAY]
        if way >= 0 and opens <= genes[CURRENT, at + START] <= closes:
            take(site, board, other, moved if other == number else float(genes[CURRENT, at + START]))
            if other != number:
                board.todo[other].model, board.todo[other].loyalty = BEFORE, loyalty
                if loyalty == LOYAL or site.ways[way].trainees:
                    board.todo[other].way = way
    unsettle(site, board, number)


@inner
def unsettle(site: Site, board: Board, number: int) -> None:
    """Now and then, make a lifted job change its way or give up one of its resources."""
    job, todo, draw = site.jobs[number], board.todo[number], uniform(board.random)
    way = site.ways[board.genes[BEFORE, job.at + WAY]]
    if draw < 0.3:
        todo.way = job.ways0 + below(board.random, job.ways1 - job.ways0)
    elif draw < 0.5 and way.slots:
        todo.shunned = site.options[board.genes[BEFORE, job.at + HELD + below(board.random, way.slots)]].resource


@inner
def delay(site: Site, board: Board, course: Course, number: int) -> None:
    """Start a job later on purpose: next to another job of someone who could do it, or at any time."""
    job, todo, random = site.jobs[number], board.todo[number], board.random
    way = site.ways[job.ways0 + below(random, job.ways1 - job.ways0)]
    minute = board.genes[CURRENT, job.at + START] + int(site.facts[0].usual_duration * spread(random, 0.1, 30.0))
    board.mood[0].whole = 0
    requeue(site, board, course, number, -2.0)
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
        clear_room(site, board, course, way, minute, minute + way.duration)


@inner
def close_up(site: Site, board: Board, person: int) -> None:
    """Let someone come in later, so that their first jobs run into the next without a wait."""
    resource, count = site.resources[person], board.desks[person].count
    if count < 2:
        return
    stop = resource.line + 1 + below(board.random, min(count - 1, 8))
    worked = worked_by(site.spans, site.calendars, resource.presence, board.lines[stop].start)
    for at in range(stop - 1, resource.line - 1, -1):
        number, start = board.lines[at].job, board.lines[at].start
        worked -= site.ways[board.genes[CURRENT, site.jobs[number].at + WAY]].duration
        take(site, board, number, start - 2 * TIER)
        todo = board.todo[number]
        todo.not_before = minute_at(site.spans, site.calendars, resource.presence, max(0, worked))
        todo.model, todo.loyalty = BEFORE, LOYAL
