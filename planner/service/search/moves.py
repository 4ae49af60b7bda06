"""Compiled: the one move of the local search, a chain of visits that push each other out."""

import math

from planner.compiled import Array, below, inner, uniform
from planner.service.search.board import LONGEST_CHAIN, NONE, Board
from planner.service.search.rounds import best_place, logged_change, site_has_room, take_out, team_has_room, wide


@inner
def value_of(board: Board) -> float:
    state = board.state[0]
    return state.cost + state.price * state.deviation


@inner
def settle(board: Board, visit: int, most: float) -> bool:
    """Put a visit where it adds the least without pushing another out, if that is less than `most`."""
    price = board.state[0].price
    chosen, chosen_place, chosen_deviation = wide(NONE), wide(0), 0.0
    for rank in range(board.first[visit], board.first[visit + 1]):
        number = wide(board.ranked[rank])
        if board.worth[number] < most:
            option = board.options[number]
            if team_has_room(board, option) and site_has_room(board, option):
                place, deviation = best_place(board, number)
                added = option.cost + price * (deviation - board.slots[option.slot].deviation)
                if added < most:
                    most, chosen, chosen_place, chosen_deviation = added - 1e-9, number, place, deviation
    if chosen != NONE:
        logged_change(board, chosen, chosen_place, wide(1), chosen_deviation)
    return chosen != NONE


@inner
def _regret(board: Board, visit: int) -> float:
    """About what it would cost to move a visit to some other place that is free."""
    own, least = board.genes[visit].option, 1e300
    here = board.options[own]
    for number in range(board.first[visit], board.first[visit + 1]):
        if board.worth[number] < least and number != own:
            option = board.options[number]
            if team_has_room(board, option) and (option.stop == here.stop or site_has_room(board, option)):
                least = board.worth[number]
    return least - board.worth[own]


@inner
def _in_the_way(board: Board, option: Array, random: Array) -> int:
    """A visit that keeps an option from being taken."""
    if board.berths[option.berth] != NONE:
        return wide(board.berths[option.berth])
    stop, slot = board.stops[option.stop], board.slots[option.slot]
    at_site, shrewd = stop.count >= board.state[0].site_limit, uniform(random) < 0.5
    size = stop.size if at_site else slot.count
    start, chosen, least = below(random, wide(size)), wide(NONE), math.inf
    for step in range(size):
        index = (start + step) % size
        if at_site:
            visit = wide(board.berths[stop.first + index])
        else:
            visit = wide(board.options[board.lines[slot.first + index]].visit)
        if visit != NONE:
            if not shrewd:
                return visit
            regret = _regret(board, visit)
            if regret < least:
                chosen, least = visit, regret
    return chosen


@inner
def _push_in(board: Board, visit: int, former: int, pushes: int, random: Array) -> int:
    """Give a visit a promising option, taking out what is in its way. Returns the pushes left, or -1 on failure."""
    first = board.first[visit]
    count = board.first[visit + 1] - first
    rank = int(uniform(random) ** 3 * count)
    if board.ranked[first + rank] == former:
        rank = (rank + 1) % count
    number = wide(board.ranked[first + rank])
    option = board.options[number]
    while True:
        if team_has_room(board, option) and site_has_room(board, option):
            place, deviation = best_place(board, number)
            if deviation < math.inf:
                logged_change(board, number, place, wide(1), deviation)
                return pushes
        other = _in_the_way(board, option, random) if pushes else NONE
        if other == NONE:
            return -1
        take_out(board, other)
        pushes -= 1


@inner
def _former(board: Board, visit: int) -> int:
    """The option that this move last took a visit out of."""
    for position in range(board.state[0].logged - 1, -1, -1):
        if board.options[board.log[position].option].visit == visit:
            return board.log[position].option
    return NONE


@inner
def try_chain(board: Board, visit: int, allowance: float, random: Array) -> bool:
    """Move or place a visit. False if the plan got worse by more than `allowance`, and the log must be undone.

    Only a chain that starts from a visit left out may leave others out, at the cost of their urgency.
    """
    state = board.state[0]
    state.logged = state.waiting = 0
    ceiling = value_of(board) + allowance
    mending = board.genes[visit].option == NONE
    if mending:
        ceiling += board.urgency[visit]
        board.waiting[0], state.waiting = visit, 1
    else:
        take_out(board, visit)
    pushes = int(uniform(random) ** 2 * (LONGEST_CHAIN - 2)) + 1
    gently = mending or uniform(random) < 0.15
    while state.waiting:
        state.waiting -= 1
        visit = wide(board.waiting[state.waiting])
        most = ceiling - value_of(board)
        for other in board.waiting[: state.waiting]:
            most -= board.cheapest[other]
        if most <= board.cheapest[visit]:
            return False
        if not (gently and settle(board, visit, most)):
            if mending and not pushes:
                ceiling -= board.urgency[visit]
            else:
                pushes = _push_in(board, visit, _former(board, visit), pushes, random)
                if pushes < 0:
                    return False
        gently = True
    return value_of(board) <= ceiling
