"""The compiled decoder, which makes a feasible plan of any genome, and the annealer that improves it."""

import math

from planner.compiled import Array, below, inner, kernel, uniform
from planner.production.problem import SLACK
from planner.production.search.books import OVER_CAP, put, settle, touch, undo, value, weigh_wear, write
from planner.production.search.lots import size_lots
from planner.production.search.moves import free_operator, move
from planner.production.search.shop import IDLE, NOBODY, PM, Shop


@inner
def _begin(shop: Shop) -> None:
    state = shop.state[0]
    state.logged, state.touched, state.limited = 0, 0, NOBODY


@inner
def _load(shop: Shop, genes: Array, random: Array) -> None:
    """Take over as much of a genome as the operators can do."""
    state = shop.state[0]
    for at in range(len(genes)):
        gene, cell = genes[at], shop.cells[at]
        if gene.routing == PM:
            write(shop, at, PM, NOBODY, 0)
        elif gene.routing >= 0:
            routing, person = shop.routings[gene.routing], gene.operator
            if shop.posts[person, cell.slot] != NOBODY:
                person = free_operator(shop, gene.routing, at, random)
            if person != NOBODY:
                hours = min(state.shift_hours, shop.spare[person, cell.period]) - routing.setup_hours
                quantity = min(gene.quantity, math.floor((hours + SLACK / 2) / routing.unit_hours))
                if quantity > 0:
                    write(shop, at, gene.routing, person, quantity)
    for machine in range(len(shop.machines)):
        weigh_wear(shop, machine)
    for part in range(len(shop.parts)):
        settle(shop, part)


@inner
def _add_run(shop: Shop, number: int, period: int, random: Array) -> bool:
    """Open the cheapest free shift in the latest period that has one, up to `period`. False if that does not help."""
    state, part = shop.state[0], shop.parts[number]
    best, chosen, person, least = NOBODY, NOBODY, NOBODY, math.inf
    for slot in range((period + 1) * state.shifts - 1, -1, -1):
        for way in range(part.first, part.first + part.count):
            routing = shop.routings[shop.ways[way]]
            at = routing.machine * state.slots + slot
            cell = shop.cells[at]
            free = free_operator(shop, shop.ways[way], at, random) if cell.routing == IDLE else NOBODY
            if free != NOBODY:
                hours = min(state.shift_hours, shop.spare[free, cell.period])
                units = (hours - routing.setup_hours) / routing.unit_hours
                cost = state.cost_weight * cell.factor * (routing.shift_cost + routing.unit_cost * units)
                each = (cost + state.price * cell.wear * hours) / units
                if each < least:
                    best, chosen, person, least = at, shop.ways[way], free, each
        if best != NOBODY and slot % state.shifts == 0:
            break
    if best == NOBODY:
        return False
    short, before = state.short, value(shop)
    _begin(shop)
    touch(shop, number)
    put(shop, best, chosen, person, 0)
    size_lots(shop, number)
    if state.short < short or (state.short == short and value(shop) < before - 1e-9 * abs(before)):
        return True
    undo(shop)
    return False


@inner
def _repair(shop: Shop, random: Array) -> None:
    """Size all lots, then add runs where demand is unmet: period by period, and first the parts that cannot wait."""
    count = len(shop.parts)
    offset = below(random, count)
    for part in range(count):
        _begin(shop)
        size_lots(shop, (part + offset) % count)
    for hard in (1, 0):
        for period in range(shop.state[0].periods):
            for turn in range(count):
                part = (turn + offset) % count
                if shop.parts[part].hard == hard:
                    settle(shop, part)
                    while shop.line[period].stock < 0 and _add_run(shop, part, period, random):
                        pass


@inner
def _save(shop: Shop, genes: Array, score: Array) -> None:
    state = shop.state[0]
    for at in range(len(genes)):
        gene, cell = genes[at], shop.cells[at]
        gene.routing, gene.operator, gene.quantity = cell.routing, cell.operator, cell.quantity
    score[0], score[1], score[2], score[3] = state.short, value(shop), state.cost, state.failures


@kernel
def decode(shop: Shop, genes: Array, score: Array, random: Array) -> None:
    """Load `genes` into an idle shop and repair them. `score` gets: units short, value, cost and failures."""
    _load(shop, genes, random)
    _repair(shop, random)
    _save(shop, genes, score)


@kernel
def anneal(shop: Shop, genes: Array, score: Array, random: Array, moves: int, hot: float, cold: float) -> None:
    """Walk on from the shop's plan while cooling, and keep the best plan met in `genes` and `score`.

    The walk may leave demand unmet, at a penalty that rises for as long as it does.
    """
    state = shop.state[0]
    heat, cooling, now = hot, (cold / hot) ** (1 / moves), value(shop)
    for _ in range(moves):
        heat *= cooling
        state.penalty = min(max(state.penalty * (1.002 if state.short else 0.9995), heat * 1e-3), heat * 1e7)
        short = state.short
        _begin(shop)
        if state.cap < math.inf:  # under a cap, lots are sized now for cost and now for wear
            state.price = state.failure_weight * (OVER_CAP if uniform(random) < 0.3 else 1.0)
        move(shop, random)
        offset = 0 if state.limited != NOBODY else below(random, state.touched)
        for turn in range(state.touched):
            size_lots(shop, shop.touched[(turn + offset) % state.touched])
        after = value(shop)
        rise = after - now + state.penalty * (state.short - short)
        if state.short < score[0] or (state.short == score[0] and after < score[1] - 1e-11 * abs(after)):
            _save(shop, genes, score)
        if rise <= 0 or rise < -heat * math.log(1 - uniform(random)):
            now = after
        else:
            undo(shop)
