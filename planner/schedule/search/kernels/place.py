"""Finds a job its best spot on the board: early, and with people who are cheap and not needed elsewhere."""

from planner.compiled import Array, below, inner, uniform
from planner.schedule.search.kernels.board import toggle
from planner.schedule.search.kernels.layout import CURRENT, END, HELD, NEVER, NO, NONE, START, WAY, YES, Board, Site
from planner.schedule.search.kernels.staff import CHOSEN, TRIED, choose, next_chance, next_release, open_desks
from planner.schedule.search.kernels.timeline import first_ending_after, first_fit

MOST_LOOKS = 12  # later moments tried, per way, in the hope of a better crew


@inner
def _mark_model(site: Site, board: Board, job: Array, model: int, mark: int) -> None:
    if model >= 0 and board.genes[model, job.at + WAY] >= 0:
        for slot in range(site.ways[board.genes[model, job.at + WAY]].slots):
            board.desks[site.options[board.genes[model, job.at + HELD + slot]].resource].hinted = mark


@inner
def _uses_all_shifts(site: Site, board: Board, way: Array) -> bool:
    """A crew from fewer shifts than the way's calendar joins would not pause where that calendar does."""
    shifts = 0
    for slot in range(way.slots):
        shift = site.resources[site.options[board.picks[TRIED, slot]].resource].shift
        is_new = shift >= 0
        for other in range(slot):
            is_new &= shift != site.resources[site.options[board.picks[TRIED, other]].resource].shift
        shifts += is_new
    return shifts == way.shifts


@inner
def _window(site: Site, board: Board, number: int) -> tuple[int, int]:
    """When the job can start, and until when its ending later harms nothing."""
    job, mood, genes = site.jobs[number], board.mood[0], board.genes
    ready = max(job.release, board.todo[number].not_before if not job.pinned else -NEVER)
    for at in range(job.preds0, job.preds1):
        other = site.jobs[site.links[at]].at
        if genes[CURRENT, other + WAY] >= 0:
            ready = max(ready, genes[CURRENT, other + END])
        elif not board.todo[site.links[at]].pending:
            return NEVER, NEVER
    harmless = min(mood.finish_by - job.tail, site.orders[job.order].due - job.rest if mood.use_due else NEVER)
    for at in range(job.succs0, job.succs1):
        other = site.jobs[site.links[at]].at
        if genes[CURRENT, other + WAY] >= 0:
            harmless = min(harmless, genes[CURRENT, other + START])
    order = site.orders[job.order]
    for rival in range(order.rivals0, order.rivals1):
        if board.orders[rival].placed:
            return NEVER, NEVER
    return ready, max(harmless, ready)


@inner
def place(site: Site, board: Board, number: int) -> bool:
    job, todo, mood, picks = site.jobs[number], board.todo[number], board.mood[0], board.picks
    ready, harmless = _window(site, board, number)
    last_start = job.release if job.pinned else todo.not_before if todo.exact else NEVER - 1
    ways = job.ways1 - job.ways0 if todo.way < 0 else 1
    turn = below(board.random, ways) if ways > 1 else 0
    best, best_way, best_start, best_end = 1e17, NONE, NONE, NONE
    _mark_model(site, board, job, todo.model, YES)
    for step in range(ways if ready <= last_start else 0):
        way_number = job.ways0 + (turn + step) % ways if todo.way < 0 else todo.way
        way = site.ways[way_number]
        base = -mood.training * way.trainees * way.duration
        if ways > 1:
            base += mood.blur * uniform(board.random) * way.duration
        least, is_open, start, looks = -mood.idle * way.slots, False, ready, 0
        while looks < MOST_LOOKS:
            start, end = first_fit(site.spans, site.calendars, way, start)
            if end > job.latest or start > last_start:
                break
            delay = base + mood.haste * (end - ready) + (1 - mood.haste) * max(0, end - harmless)
            if delay + least * way.duration >= best:
                break
            if not is_open:
                least, is_open = least + open_desks(site, board, way, todo, start), True
            chance = next_chance(site, board, way, job.kind, start, end)
            if chance > start:
                start = chance
                continue
            price = choose(site, board, way, start, end)
            if price >= 1e18:
                start = next_release(site, board, way, start, 1e18)
                continue
            pause, dearest = end - start - way.duration, 0.0
            score = delay + price * way.duration + mood.downtime * pause
            is_sound = not pause or _uses_all_shifts(site, board, way)
            if score < best and is_sound:
                best, best_way, best_start, best_end = score, way_number, start, end
                for slot in range(way.slots):
                    picks[CHOSEN, slot] = picks[TRIED, slot]
            for slot in range(way.slots):
                dearest = max(dearest, board.desks[site.options[picks[TRIED, slot]].resource].price)
            later = NEVER
            if mood.idle or price > least + 0.01:
                later = next_release(site, board, way, start, 1e18 if mood.idle else dearest)
            if pause and (mood.downtime or not is_sound):
                first, stop = site.calendars[way.calendar], site.calendars[way.calendar + 1]
                later = min(later, site.spans[first_ending_after(site.spans, first, stop, start)].end)
            start, looks = later, looks + (mood.haste > 0)
    _mark_model(site, board, job, todo.model, NO)
    if best_way < 0:
        return False
    genes = board.genes
    genes[CURRENT, job.at + START], genes[CURRENT, job.at + END] = best_start, best_end
    genes[CURRENT, job.at + WAY] = best_way
    for slot in range(site.ways[best_way].slots):
        genes[CURRENT, job.at + HELD + slot] = picks[CHOSEN, slot]
    toggle(site, board, number, YES)
    return True
