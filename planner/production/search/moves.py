"""Compiled moves. They only decide who runs what where; quantities follow by lot sizing."""

from planner.compiled import Array, below, inner, uniform
from planner.production.problem import SLACK
from planner.production.search.books import lift, put, touch
from planner.production.search.shop import IDLE, NOBODY, PM, Shop


@inner
def free_operator(shop: Shop, number: int, at: int, random: Array) -> int:
    """Someone free to follow a routing in a cell: with a whole shift to spare if possible, or else with the most."""
    routing, cell = shop.routings[number], shop.cells[at]
    best, most = NOBODY, routing.setup_hours + routing.unit_hours - SLACK / 2
    offset = below(random, routing.count)
    for turn in range(routing.count):
        person = shop.able[routing.first + (offset + turn) % routing.count]
        if shop.posts[person, cell.slot] == NOBODY and shop.spare[person, cell.period] >= most:
            best, most = person, shop.spare[person, cell.period]
            if most >= shop.state[0].shift_hours:
                break
    return best


@inner
def _near(shop: Shop, slot: int, random: Array) -> int:
    state = shop.state[0]
    draw = uniform(random)
    reach = state.shifts if draw < 0.55 else 3 * state.shifts if draw < 0.9 else state.slots
    low, high = max(0, slot - reach), min(state.slots - 1, slot + reach)
    return low + below(random, high - low + 1)


@inner
def _start(shop: Shop, number: int, at: int, random: Array) -> int:
    """Open a run in an idle cell, if need be taking its operator off another. Returns a part that lost its run."""
    routing, cell = shop.routings[number], shop.cells[at]
    person, loser = free_operator(shop, number, at, random), NOBODY
    if person == NOBODY or uniform(random) < 0.1:
        person = shop.able[routing.first + below(random, routing.count)]
        other = shop.posts[person, cell.slot]
        if other == NOBODY and shop.spare[person, cell.period] < shop.state[0].shift_hours:
            shifts = shop.state[0].shifts
            other = shop.posts[person, cell.period * shifts + below(random, shifts)]
        if other != NOBODY:
            theirs = shop.cells[other].routing
            relief = free_operator(shop, theirs, other, random)
            loser = lift(shop, other)
            if relief != NOBODY:
                put(shop, other, theirs, relief, 0)
                loser = NOBODY
    touch(shop, routing.part)
    put(shop, at, number, person, 0)
    return loser


@inner
def _house(shop: Shop, number: int, slot: int, depth: int, random: Array) -> None:
    """Give a part a run near a slot. Up to `depth` times it may push out another, which is then housed in turn."""
    state = shop.state[0]
    for level in range(depth + 1):
        if number == NOBODY or not shop.parts[number].count:
            return
        part, routing, at = shop.parts[number], NOBODY, NOBODY
        for attempt in range(1 if level < depth else 8):
            routing = shop.ways[part.first + below(random, part.count)]
            target = slot if level and not attempt and uniform(random) < 0.6 else _near(shop, slot, random)
            at = shop.routings[routing].machine * state.slots + target
            if shop.cells[at].routing == IDLE and free_operator(shop, routing, at, random) != NOBODY:
                break
        was_pm = shop.cells[at].routing == PM
        if was_pm and state.pm_fixed:
            return
        pushed = lift(shop, at)
        loser = _start(shop, routing, at, random)
        if was_pm and uniform(random) < 0.8:
            beside = at - shop.cells[at].slot + _near(shop, shop.cells[at].slot, random)
            if shop.cells[beside].routing == IDLE:
                put(shop, beside, PM, NOBODY, 0)
        number = loser if pushed == NOBODY else pushed


@inner
def _exchange(shop: Shop, at: int, random: Array) -> None:
    """Swap what a machine does in two shifts."""
    other = at - shop.cells[at].slot + _near(shop, shop.cells[at].slot, random)
    first, second = shop.cells[at].routing, shop.cells[other].routing
    if first == second or (shop.state[0].pm_fixed and (first == PM or second == PM)):
        return
    lift(shop, at)
    lift(shop, other)
    for cell, routing in ((at, second), (other, first)):
        if routing == PM:
            put(shop, cell, PM, NOBODY, 0)
        elif routing >= 0:
            _house(shop, _start(shop, routing, cell, random), shop.cells[cell].slot, 0, random)


@inner
def _drop_neighbour(shop: Shop, part: int, slot: int, random: Array) -> None:
    """Drop one of a part's runs, likely the nearest to a slot."""
    best, least, at = NOBODY, 1e18, shop.parts[part].head
    while at != NOBODY:
        distance = (1 + abs(shop.cells[at].slot - slot)) * (0.2 + uniform(random))
        if distance < least:
            best, least = at, distance
        at = shop.cells[at].next
    if best != NOBODY:
        lift(shop, best)


@inner
def _trim(shop: Shop, at: int, random: Array) -> None:
    """Hold a run below its quantity, and offer the hours to the operator's other runs in the period."""
    state, cell = shop.state[0], shop.cells[at]
    state.limited, state.limit = at, cell.quantity - 1 - int(cell.quantity * uniform(random) ** 3)
    touch(shop, shop.routings[cell.routing].part)
    for slot in range(cell.period * state.shifts, (cell.period + 1) * state.shifts):
        other = shop.posts[cell.operator, slot]
        if other != NOBODY:
            touch(shop, shop.routings[shop.cells[other].routing].part)


@inner
def move(shop: Shop, random: Array) -> None:
    """Make one random change."""
    state, at, draw = shop.state[0], below(random, len(shop.cells)), uniform(random)
    if draw > 0.25 and shop.cells[at].routing == IDLE:
        at = below(random, len(shop.cells))
    cell = shop.cells[at]
    if draw < 0.1 or (cell.routing == PM and draw < 0.3):
        if shop.machines[cell.machine].has_wear and not state.pm_fixed:
            was_pm, part = cell.routing == PM, lift(shop, at)
            if not was_pm:
                put(shop, at, PM, NOBODY, 0)
            _house(shop, part, cell.slot, below(random, 2), random)
    elif cell.routing == IDLE:
        _house(shop, below(random, len(shop.parts)), cell.slot, below(random, 2), random)
    elif cell.routing == PM or draw < 0.3:
        _exchange(shop, at, random)
    elif draw < 0.34:
        _trim(shop, at, random)
    else:
        part = lift(shop, at)
        if 0.4 < draw < 0.55:
            _drop_neighbour(shop, part, cell.slot, random)
        for _ in range(0 if draw < 0.4 else 2 if 0.5 < draw < 0.62 else 1):
            _house(shop, part, cell.slot, below(random, 3), random)
