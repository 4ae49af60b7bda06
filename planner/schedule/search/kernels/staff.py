"""Who is free for a job at one moment, and which of them it takes."""

from planner.compiled import Array, inner, uniform
from planner.schedule.search.kernels.layout import NEVER, WISH, Board, Site
from planner.schedule.search.kernels.timeline import first_ending_after, free_from, qualifies, worked_by

TRIED, CHOSEN, FREE, ROOM, CAME_BY = range(5)  # rows of `board.picks`


@inner
def open_desks(site: Site, board: Board, way: Array, todo: Array, start: int) -> float:
    """Price the way's candidates, per minute of work. Returns what its cheapest crew costs at least."""
    mood, least = board.mood[0], 0.0
    for need_at in range(way.needs0, way.needs1):
        need, cheapest = site.needs[need_at], 1e18
        for at in range(need.options0, need.options1):
            number = site.options[at].resource
            resource, desk = site.resources[number], board.desks[number]
            desk.cursor = first_ending_after(board.lines, resource.line, resource.line + desk.count, start)
            desk.free_from = desk.free_at = -NEVER
            desk.price = mood.scarcity * resource.scarcity + (0.0 if desk.hinted else todo.loyalty)
            if number < site.facts[0].people:
                desk.price += mood.cost * resource.dearness + mood.load * desk.worked
            else:
                desk.price += mood.downtime * resource.dearness
            if number == todo.shunned:
                desk.price += 1000.0
            cheapest = min(cheapest, desk.price)
        least += cheapest * need.count
    return least


@inner
def next_chance(site: Site, board: Board, way: Array, kind: int, start: int, end: int) -> int:
    """`start` if every need has enough free candidates; otherwise a minute before which it cannot have."""
    picks = board.picks
    for need_at in range(way.needs0, way.needs1):
        need, free, busy = site.needs[need_at], 0, 0
        for at in range(need.options0, need.options1):
            option = site.options[at]
            resource, desk = site.resources[option.resource], board.desks[option.resource]
            stop = resource.line + desk.count
            if desk.free_from <= start and desk.free_at != start:
                desk.free_from = free_from(board.lines, stop, desk, start, end, way.duration)
                for away in range(resource.away0, resource.away1 if kind != WISH else 0):
                    if site.away[away].start < max(end, desk.free_from + way.duration):
                        desk.free_from = max(desk.free_from, site.away[away].end)
                if desk.free_from == start:
                    desk.free_at = start
            when = desk.free_from
            if when == start:
                if not option.unsure or qualifies(site, board, option, start):
                    free += 1
                    continue
                when = board.lines[desk.cursor].end if desk.cursor < stop else NEVER
            # Keep the `count` soonest, in order.
            place = min(busy, need.count)
            while place > 0 and picks[FREE, place - 1] > when:
                picks[FREE, place] = picks[FREE, place - 1]
                place -= 1
            picks[FREE, place] = when
            busy += 1
        if free < need.count:
            return picks[FREE, need.count - free - 1] if need.count - free <= busy else NEVER
    return start


@inner
def _idle_change(site: Site, board: Board, person: int, start: int, end: int, duration: int) -> float:
    resource, count = site.resources[person], board.desks[person].count
    if not count:
        return 0.0
    first, last = board.lines[resource.line].start, board.lines[resource.line + count - 1].end
    if first < start < last:
        return -resource.idle_weight * duration
    since, until = (end, first) if start < first else (last, start)
    waited = worked_by(site.spans, site.calendars, resource.presence, until)
    return resource.idle_weight * (waited - worked_by(site.spans, site.calendars, resource.presence, since))


@inner
def _seat(desks: Array, picks: Array, seated: int, newcomer: int) -> bool:
    """Find a need for one more, moving the seated ones between needs if that makes room."""
    reached = desks[newcomer].seats
    need, bits = 0, reached
    while bits:
        if bits & 1:
            if picks[ROOM, need]:
                picks[ROOM, need] -= 1
                desks[newcomer].seat = need
                return True
            picks[CAME_BY, need] = newcomer
        need, bits = need + 1, bits >> 1
    grown = True
    while grown:
        grown = False
        for at in range(seated):
            mover = picks[FREE, at]
            need, bits = 0, desks[mover].seats & ~reached if reached >> desks[mover].seat & 1 else 0
            reached |= bits
            while bits:
                if bits & 1:
                    grown, picks[CAME_BY, need] = True, mover
                    if picks[ROOM, need]:
                        picks[ROOM, need] -= 1
                        while need >= 0:
                            desk = desks[picks[CAME_BY, need]]
                            desk.seat, need = need, desk.seat
                        return True
                need, bits = need + 1, bits >> 1
    return False


@inner
def _list_free(site: Site, board: Board, way: Array, first: int, stop: int, start: int, end: int) -> int:
    """List the free candidates of some competing needs, each with the needs it can fill and how welcome it is."""
    mood, count = board.mood[0], 0
    for need_at in range(first, stop):
        for at in range(site.needs[need_at].options0, site.needs[need_at].options1):
            board.desks[site.options[at].resource].seats = 0
    for need_at in range(first, stop):
        board.picks[ROOM, need_at - first] = site.needs[need_at].count
        for at in range(site.needs[need_at].options0, site.needs[need_at].options1):
            option = site.options[at]
            resource, desk = site.resources[option.resource], board.desks[option.resource]
            if desk.free_at != start or (option.unsure and not qualifies(site, board, option, start)):
                continue
            if not desk.seats:
                board.picks[FREE, count] = option.resource
                count += 1
                # Whoever has only just become free is taken first, which leaves the others their long gaps.
                gap = start - board.lines[desk.cursor - 1].end if desk.cursor > resource.line else abs(start)
                if desk.cursor < resource.line + desk.count:
                    gap = min(gap, board.lines[desk.cursor].start - end)
                liking = mood.fit * gap / (gap + site.facts[0].usual_duration) + mood.noise * uniform(board.random)
                desk.seat, desk.key = -1, desk.price + 0.001 * (resource.scarcity + liking)
                if mood.idle and option.resource < site.facts[0].people:
                    desk.key += (
                        mood.idle * _idle_change(site, board, option.resource, start, end, way.duration) / way.duration
                    )
            desk.seats |= 1 << (need_at - first)
    return count


@inner
def choose(site: Site, board: Board, way: Array, start: int, end: int) -> float:
    """Fill the row TRIED with the most welcome crew that is free. Returns its price per minute, or infinity.

    Taking candidates in order of welcome, each if it can be seated at all, gives the best crew: they form a matroid.
    """
    picks, desks = board.picks, board.desks
    first, slot, price = way.needs0, 0, 0.0
    for last in range(way.needs0, way.needs1):
        if not site.needs[last].closes:
            continue
        count, wanted, seated = _list_free(site, board, way, first, last + 1, start, end), 0, 0
        for need_at in range(first, last + 1):
            wanted += site.needs[need_at].count
        while seated < wanted:
            if count < wanted:
                return 1e18
            best = seated
            for at in range(seated + 1, count):
                if desks[picks[FREE, at]].key < desks[picks[FREE, best]].key:
                    best = at
            newcomer, picks[FREE, best] = picks[FREE, best], picks[FREE, seated]
            if _seat(desks, picks, seated, newcomer):
                picks[FREE, seated] = newcomer
                price += desks[newcomer].key
                seated += 1
            else:
                count -= 1
                picks[FREE, seated] = picks[FREE, count]
        for need_at in range(first, last + 1):
            for at in range(site.needs[need_at].options0, site.needs[need_at].options1):
                desk = desks[site.options[at].resource]
                if desk.seats and desk.seat == need_at - first:
                    picks[TRIED, slot] = at
                    slot += 1
        first = last + 1
    return price


@inner
def next_release(site: Site, board: Board, way: Array, start: int, below_price: float) -> int:
    """When the first busy or unqualified candidate who costs less than this may be had."""
    soonest = NEVER
    for need_at in range(way.needs0, way.needs1):
        for at in range(site.needs[need_at].options0, site.needs[need_at].options1):
            number = site.options[at].resource
            desk = board.desks[number]
            if desk.price < below_price - 1e-9:
                if desk.free_from > start:
                    soonest = min(soonest, desk.free_from)
                elif site.options[at].unsure and desk.cursor < site.resources[number].line + desk.count:
                    soonest = min(soonest, board.lines[desk.cursor].end)
    return soonest
