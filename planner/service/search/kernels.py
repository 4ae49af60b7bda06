"""Compiled: the decoder, and the annealing loop."""

import math

from planner.compiled import Array, below, inner, kernel, uniform
from planner.service.search.board import NONE, Board, Harvest
from planner.service.search.moves import settle, try_chain, value_of
from planner.service.search.rounds import best_place, change, deviation_with, site_has_room, team_has_room, undo, wide


@inner
def _copy(genes: Array, into: Array) -> None:
    for visit in range(len(genes)):
        into[visit].option, into[visit].place = genes[visit].option, genes[visit].place


@inner
def _note_find(board: Board, harvest: Harvest) -> None:
    state, known = board.state[0], harvest.known
    cost, deviation = state.cost + state.cost_penalty + 1e-7, state.deviation + state.deviation_penalty + 1e-8
    low, high = 0, len(known)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if known[middle, 0] <= cost else (low, middle)
    if low and known[low - 1, 1] <= deviation:
        return
    row = state.found
    for earlier in range(state.found):
        if harvest.figures[earlier, 0] <= cost and harvest.figures[earlier, 1] <= deviation:
            return
        if harvest.figures[earlier, 0] >= cost and harvest.figures[earlier, 1] >= deviation:
            row = earlier
    row = min(row, len(harvest.finds) - 1)
    state.found = max(state.found, row + 1)
    harvest.figures[row, 0], harvest.figures[row, 1] = cost - 1e-7, deviation - 1e-8
    _copy(board.genes, harvest.finds[row])


@inner
def _note(board: Board, harvest: Harvest) -> None:
    state = board.state[0]
    better = value_of(board) < state.best_cost + state.price * state.best_deviation - 1e-9
    if state.missing < state.best_missing or (state.missing == state.best_missing and better):
        state.best_missing, state.best_cost, state.best_deviation = state.missing, state.cost, state.deviation
        _copy(board.genes, harvest.best)
    if len(harvest.known) and not state.missing:
        _note_find(board, harvest)


@kernel
def decode(board: Board, harvest: Harvest, wanted: Array, visits: Array) -> None:
    """Fill an empty board: the `wanted` options in order while they fit, then the other `visits` wherever is best."""
    for rank in range(len(wanted)):
        number = wide(wanted[rank])
        option = board.options[number]
        if team_has_room(board, option) and site_has_room(board, option):
            slot = board.slots[option.slot]
            place = wide(slot.count)
            deviation = deviation_with(board, slot, number, place)
            if deviation == math.inf:
                place, deviation = best_place(board, number)
            if deviation < math.inf:
                change(board, number, place, wide(1), deviation)
    for visit in visits:
        if board.genes[visit].option == NONE:
            board.state[0].logged = 0
            settle(board, visit, math.inf)
    _note(board, harvest)


@kernel
def anneal(board: Board, harvest: Harvest, random: Array, moves: int, hot: float, cold: float, growth: float) -> None:
    """`growth` is what each failure to place a visit adds to its urgency."""
    state, visits = board.state[0], len(board.genes)
    heat, cooling = hot, (cold / hot) ** (1 / max(1, moves))
    for _ in range(moves):
        heat *= cooling
        visit = below(random, visits)
        if state.missing and uniform(random) < 0.5:
            while board.genes[visit].option != NONE:
                visit = (visit + 1) % visits
            board.urgency[visit] += growth
        if try_chain(board, visit, -heat * math.log(1 - uniform(random)), random):
            _note(board, harvest)
        else:
            undo(board)
