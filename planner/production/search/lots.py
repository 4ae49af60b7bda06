"""Compiled lot sizing: the best quantities for the shifts in which a part is run.

Holding and shortage are convex in what has been made so far, so adding units where they gain most is optimal.
"""

import math

from planner.compiled import inner
from planner.production.problem import SLACK
from planner.production.search.books import put, settle
from planner.production.search.shop import IDLE, NOBODY, Shop

ENDLESS = 1 << 60
MUST = 1e4  # demand that must be met is met wherever a run has room, whatever the walk's penalty


@inner
def _slopes(shop: Shop, number: int) -> None:
    """For one more unit made in each period: what it does to stock costs, and for how many units that holds."""
    state, part = shop.state[0], shop.parts[number]
    holding = state.cost_weight * part.holding
    shortage = MUST * state.penalty if part.hard else state.cost_weight * part.shortage
    slope, step = 0.0, ENDLESS
    for period in range(state.periods - 1, -1, -1):
        point = shop.line[period]
        if point.stock >= 0:
            slope += holding
        elif point.stock <= -1:
            slope, step = slope - shortage, min(step, int(-point.stock))
        else:
            slope += holding * (1 + point.stock) + shortage * (-1.0 if part.hard else point.stock)
            step = 1
        point.slope, point.step = slope, step


@inner
def _gather(shop: Shop, number: int) -> int:
    """List a part's runs in `lots`, empty, and hand their hours back to the operators."""
    state, count, at = shop.state[0], 0, shop.parts[number].head
    while at != NOBODY:
        cell, lot = shop.cells[at], shop.lots[count]
        routing = shop.routings[cell.routing]
        lot.cell, lot.period, lot.quantity, lot.open = at, cell.period, 0, 1
        lot.cost = state.cost_weight * routing.unit_cost * cell.factor + state.price * routing.unit_hours * cell.wear
        shop.spare[cell.operator, cell.period] += cell.hours
        count, at = count + 1, cell.next
    return count


@inner
def size_lots(shop: Shop, number: int) -> None:
    """Runs that are left with nothing to make are dropped."""
    state, lots, line = shop.state[0], shop.lots, shop.line
    count = _gather(shop, number)
    for period in range(state.periods):
        line[period].stock = -shop.needs[number, period]
    stale = True
    while True:
        if stale:
            _slopes(shop, number)
        best, gain = NOBODY, 0.0
        for position in range(count):
            lot = lots[position]
            if lot.open and lot.cost + line[lot.period].slope < gain:
                best, gain = position, lot.cost + line[lot.period].slope
        if best == NOBODY:
            break
        lot = lots[best]
        cell = shop.cells[lot.cell]
        routing = shop.routings[cell.routing]
        setup = 0.0 if lot.quantity else routing.setup_hours
        in_shift = state.shift_hours - routing.setup_hours - routing.unit_hours * lot.quantity
        hours = min(in_shift, shop.spare[cell.operator, cell.period] - setup)
        room = math.floor((hours + SLACK / 2) / routing.unit_hours)
        if lot.cell == state.limited:
            room = min(room, state.limit - lot.quantity)
        units = min(room, line[lot.period].step)
        lot.open, stale = units < room, units > 0
        if units > 0:
            lot.quantity += units
            shop.spare[cell.operator, cell.period] -= setup + routing.unit_hours * units
            for period in range(lot.period, state.periods):
                line[period].stock += units
    for position in range(count):
        lot = lots[position]
        cell = shop.cells[lot.cell]
        routing = shop.routings[cell.routing]
        taken = routing.setup_hours + routing.unit_hours * lot.quantity if lot.quantity else 0.0
        shop.spare[cell.operator, cell.period] += taken - cell.hours
        if not lot.quantity:
            put(shop, lot.cell, IDLE, NOBODY, 0)
        elif lot.quantity != cell.quantity:
            put(shop, lot.cell, cell.routing, cell.operator, lot.quantity)
    settle(shop, number)
