"""Putting jobs on the board and lifting them off, with the totals kept up to date and a way back."""

from planner.compiled import Array, inner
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
    GUIDE,
    HELD,
    IDLE,
    LOAD,
    MAKESPAN,
    NO,
    NONE,
    PM,
    SCARCE,
    SQUARES,
    START,
    TARDINESS,
    TASK,
    TOTALS,
    TRAINING,
    UNPUBLISHED,
    URGENCY,
    VALUE,
    WAY,
    WISHES,
    YES,
    Board,
    Site,
)
from planner.schedule.search.kernels.timeline import book, unbook, worked_by


@inner
def copy_row(source: Array, from_row: int, target: Array, to_row: int) -> None:
    for at in range(source.width):
        target[to_row, at] = source[from_row, at]


@inner
def _count_order(order: Array, end: int, totals: Array, sign: float) -> None:
    totals[CURRENT, BACKLOG] -= sign * order.backlog
    if order.missed >= 0:
        totals[CURRENT, order.missed] -= sign
    if order.kind <= PM:
        totals[CURRENT, URGENCY] += sign * order.weight * end / 60
    if order.kind == TASK:
        totals[CURRENT, COMPLETION] += sign * order.weight * end / 60
        totals[CURRENT, TARDINESS] += sign * order.weight * max(0, end - order.due) / 60


@inner
def toggle(site: Site, board: Board, number: int, on: int) -> None:
    """Book the job as its genes say, or unbook it and mark it as left out."""
    job, genes, totals = site.jobs[number], board.genes, board.totals
    start, end, way = (
        genes[CURRENT, job.at + START],
        genes[CURRENT, job.at + END],
        site.ways[genes[CURRENT, job.at + WAY]],
    )
    sign = 1.0 if on else -1.0
    hours = sign * way.duration / 60 if job.kind <= PM else 0.0
    people = kept = 0
    for slot in range(way.slots):
        held = genes[CURRENT, job.at + HELD + slot]
        option = site.options[held]
        resource, desk = site.resources[option.resource], board.desks[option.resource]
        if on:
            book(board.lines, resource.line, desk, start, end, number, held)
        else:
            unbook(board.lines, resource.line, desk, start)
        if option.resource >= site.facts[0].people:
            totals[CURRENT, DOWNTIME] += sign * resource.rate * (end - start) / 60
        elif job.kind <= PM:
            desk.worked += way.duration if on else -way.duration
            totals[CURRENT, COST] += resource.rate * hours
            totals[CURRENT, SCARCE] += resource.scarcity * hours
            if not option.trainee:
                people += 1
                for at in range(job.people0, job.people1):
                    kept += site.links[at] == option.resource
    totals[CURRENT, TRAINING] += way.trainees * hours
    totals[CURRENT, WISHES] += sign * job.worth
    totals[CURRENT, LOAD] += max(1, way.slots) * hours * end / 60
    if job.published == NONE:
        totals[CURRENT, CHANGES] += sign
    elif job.published == start and kept == people and kept == job.people1 - job.people0:
        totals[CURRENT, CHANGES] -= sign
    order, progress = site.orders[job.order], board.orders[job.order]
    if on:
        progress.placed += 1
    if progress.placed == order.jobs1 - order.jobs0:
        if on:
            progress.end = end
            for at in range(order.jobs0, order.jobs1):
                progress.end = max(progress.end, genes[CURRENT, site.jobs[site.links[at]].at + END])
        _count_order(order, progress.end, totals, sign)
    if not on:
        progress.placed -= 1
        progress.end = NONE
        genes[CURRENT, job.at + WAY] = NONE


@inner
def clear(site: Site, board: Board) -> None:
    """Leave everything out."""
    for total in range(TOTALS):
        board.totals[CURRENT, total] = 0
    for resource in range(len(board.desks)):
        board.desks[resource].count = board.desks[resource].worked = 0
    for number in range(len(site.orders)):
        board.orders[number].placed, board.orders[number].end = 0, NONE
        _count_order(site.orders[number], 0, board.totals, -1.0)
    board.totals[CURRENT, TARDINESS] = 0
    for number in range(len(site.jobs)):
        job = site.jobs[number]
        board.genes[CURRENT, job.at + WAY] = NONE
        todo = board.todo[number]
        todo.pending = todo.queued = todo.logged = 0
        board.totals[CURRENT, CHANGES] += job.published != UNPUBLISHED and job.published != NONE
    board.mood[0].queued = board.mood[0].touched = 0


@inner
def put_back(site: Site, board: Board, number: int, row: int) -> None:
    """Place a job where another row of genes has it."""
    at = site.jobs[number].at
    if board.genes[row, at + WAY] >= 0:
        for gene in range(at, at + HELD + site.ways[board.genes[row, at + WAY]].slots):
            board.genes[CURRENT, gene] = board.genes[row, gene]
        toggle(site, board, number, YES)


@inner
def lift(site: Site, board: Board, number: int) -> None:
    """Take a job off, if it is on, and remember for `undo` where it was."""
    at, mood = site.jobs[number].at, board.mood[0]
    way = board.genes[CURRENT, at + WAY]
    if not board.todo[number].logged:
        board.todo[number].logged = 1
        board.touched[mood.touched] = number
        mood.touched += 1
        for gene in range(at, at + HELD + (site.ways[way].slots if way >= 0 else 0)):
            board.genes[BEFORE, gene] = board.genes[CURRENT, gene]
    if way >= 0:
        toggle(site, board, number, NO)


@inner
def commit(board: Board) -> None:
    mood = board.mood[0]
    for at in range(mood.touched):
        todo = board.todo[board.touched[at]]
        todo.pending = todo.queued = todo.logged = 0
    mood.touched = mood.queued = mood.dropped = 0
    copy_row(board.totals, CURRENT, board.totals, BEFORE)


@inner
def undo(site: Site, board: Board) -> None:
    for at in range(board.mood[0].touched):
        lift(site, board, board.touched[at])
    for at in range(board.mood[0].touched):
        put_back(site, board, board.touched[at], BEFORE)
    copy_row(board.totals, BEFORE, board.totals, CURRENT)
    commit(board)


@inner
def _idle_minutes(site: Site, board: Board, person: int) -> int:
    resource, lines, spans, calendars = site.resources[person], board.lines, site.spans, site.calendars
    first, last = resource.line, resource.line + board.desks[person].count - 1
    while site.jobs[lines[first].job].kind > PM:
        first += 1
    while site.jobs[lines[last].job].kind > PM:
        last -= 1
    idle = worked_by(spans, calendars, resource.presence, lines[last].end) - board.desks[person].worked
    idle -= worked_by(spans, calendars, resource.presence, lines[first].start)
    for at in range(first, last if site.facts[0].has_leaves else first):
        if site.jobs[lines[at].job].kind > PM:
            idle -= worked_by(spans, calendars, resource.presence, lines[at].end)
            idle += worked_by(spans, calendars, resource.presence, lines[at].start)
    return idle


@inner
def measure(site: Site, board: Board, aim: Array) -> None:
    """Work out the watched totals that are not sums over jobs, and then the aim's value and guide."""
    totals, facts = board.totals, site.facts[0]
    finish = last = 0
    if aim[MAKESPAN].watched or (aim[BALANCE].watched and facts.horizon < 0):
        for number in range(len(site.orders)):
            if site.orders[number].kind == TASK:
                finish = max(finish, board.orders[number].end)
            elif site.orders[number].kind == PM:
                last = max(last, board.orders[number].end)
    totals[CURRENT, MAKESPAN] = finish / 60
    idle = peak = squares = 0.0
    horizon = max(finish, last) if facts.horizon < 0 else facts.horizon
    for person in range(facts.people if aim[IDLE].watched or aim[BALANCE].watched else 0):
        resource, worked = site.resources[person], board.desks[person].worked
        if worked and aim[IDLE].watched:
            idle += resource.idle_weight * _idle_minutes(site, board, person)
        if worked and aim[BALANCE].watched:
            present = worked_by(site.spans, site.calendars, resource.calendar, horizon) if facts.has_shifts else 60
            peak, squares = max(peak, worked / present), squares + (worked / present) ** 2
    totals[CURRENT, IDLE], totals[CURRENT, BALANCE] = idle / 60, peak
    totals[CURRENT, SQUARES] = (squares / max(1, facts.people)) ** 0.5
    weigh(totals, aim)


@inner
def weigh(totals: Array, aim: Array) -> None:
    value = guide = 0.0
    for total in range(VALUE):
        own = aim[total].sign * totals[CURRENT, total]
        value += aim[total].weight * own + aim[total].steepness * max(0.0, own - aim[total].cap)
        guide += aim[total].guide * own
    totals[CURRENT, VALUE], totals[CURRENT, GUIDE] = value, guide
