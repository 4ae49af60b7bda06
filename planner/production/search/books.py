"""Compiled bookkeeping: changes one cell at a time, keeps the totals right, and can take a move back."""

import math

from planner.compiled import inner
from planner.production.search.shop import IDLE, NOBODY, PM, Shop

OVER_CAP = 200.0  # how much more failures weigh above the aim's cap


@inner
def value(shop: Shop) -> float:
    """What the search minimises, unmet demand aside."""
    state = shop.state[0]
    failures = state.failures + OVER_CAP * max(0.0, state.failures - state.cap)
    risk = -state.risk_weight * math.exp(-state.failures) if state.risk_weight > 0 else 0.0
    return state.cost_weight * state.cost + state.failure_weight * failures + risk


@inner
def weigh_wear(shop: Shop, number: int) -> None:
    """Work back from the horizon to find what an hour in each shift adds to the machine's failures."""
    state, machine = shop.state[0], shop.machines[number]
    failures, wear, period = machine.rate * state.periods, 0.0, state.periods
    for slot in range(state.slots - 1, -1, -1):
        cell = shop.cells[number * state.slots + slot]
        if cell.period != period:
            wear, period = wear + machine.slope, cell.period
        cell.wear = wear
        failures += wear * cell.hours
        if cell.routing == PM:
            wear *= machine.keep
    failures += wear * machine.age
    state.failures += failures - machine.failures
    machine.failures = failures


@inner
def write(shop: Shop, at: int, routing: int, operator: int, quantity: int) -> None:
    """Set a cell. A run of 0 units is a place held while lots are sized: it takes no hours and costs nothing."""
    state, cell = shop.state[0], shop.cells[at]
    machine, hours = shop.machines[cell.machine], 0.0
    pm_change = int(routing == PM) - int(cell.routing == PM)
    if cell.routing >= 0:
        old = shop.routings[cell.routing]
        shop.spare[cell.operator, cell.period] += cell.hours
        shop.posts[cell.operator, cell.slot] = NOBODY
        if cell.quantity:
            state.cost -= cell.factor * (old.shift_cost + old.unit_cost * cell.quantity)
        if cell.previous == NOBODY:
            shop.parts[old.part].head = cell.next
        else:
            shop.cells[cell.previous].next = cell.next
        if cell.next != NOBODY:
            shop.cells[cell.next].previous = cell.previous
    if routing >= 0:
        new = shop.routings[routing]
        if quantity:
            hours = new.setup_hours + new.unit_hours * quantity
            state.cost += cell.factor * (new.shift_cost + new.unit_cost * quantity)
        shop.spare[operator, cell.period] -= hours
        shop.posts[operator, cell.slot] = at
        cell.previous, cell.next = NOBODY, shop.parts[new.part].head
        if cell.next != NOBODY:
            shop.cells[cell.next].previous = at
        shop.parts[new.part].head = at
    worn = cell.wear * (hours - cell.hours)
    machine.failures += worn
    state.failures += worn
    cell.routing, cell.operator, cell.quantity, cell.hours = routing, operator, quantity, hours
    if pm_change:
        state.cost += pm_change * cell.factor * machine.pm_cost
        weigh_wear(shop, cell.machine)


@inner
def put(shop: Shop, at: int, routing: int, operator: int, quantity: int) -> None:
    """Set a cell, so that `undo` can take it back."""
    state, cell = shop.state[0], shop.cells[at]
    entry = shop.log[state.logged]
    entry.cell, entry.routing, entry.operator, entry.quantity = at, cell.routing, cell.operator, cell.quantity
    state.logged += 1
    write(shop, at, routing, operator, quantity)


@inner
def touch(shop: Shop, part: int) -> None:
    state = shop.state[0]
    for position in range(state.touched):
        if shop.touched[position] == part:
            return
    shop.touched[state.touched] = part
    state.touched += 1


@inner
def lift(shop: Shop, at: int) -> int:
    """Empty a cell. Returns the part that was made there, or NOBODY."""
    routing, part = shop.cells[at].routing, NOBODY
    if routing >= 0:
        part = shop.routings[routing].part
        touch(shop, part)
    if routing != IDLE:
        put(shop, at, IDLE, NOBODY, 0)
    return part


@inner
def settle(shop: Shop, number: int) -> None:
    """Bring a part's holding and shortage up to date. Leaves its stock by period in `line`."""
    state, part, line = shop.state[0], shop.parts[number], shop.line
    for period in range(state.periods):
        line[period].stock = 0.0
    at = part.head
    while at != NOBODY:
        line[shop.cells[at].period].stock += shop.cells[at].quantity
        at = shop.cells[at].next
    made = cost = short = 0.0
    for period in range(state.periods):
        made += line[period].stock
        stock = line[period].stock = made - shop.needs[number, period]
        if stock >= 0:
            cost += part.holding * stock
        elif part.hard:
            short += math.ceil(-stock)
        else:
            cost -= part.shortage * stock
    state.cost += cost - part.cost
    state.short += short - part.short
    part.cost, part.short = cost, short


@inner
def undo(shop: Shop) -> None:
    state = shop.state[0]
    for position in range(state.logged - 1, -1, -1):
        entry = shop.log[position]
        write(shop, entry.cell, entry.routing, entry.operator, entry.quantity)
    for position in range(state.touched):
        settle(shop, shop.touched[position])
