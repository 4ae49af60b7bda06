"""Compiled: timing a round, and putting visits into rounds and taking them out."""

import math

import numpy as np

from planner.compiled import Array, inner
from planner.service.options import FUZZ
from planner.service.search.board import NONE, Board

wide: Array = np.int64  # numba compiles a function again for every other type of integer that it is given


@inner
def length_of(board: Board, option: Array) -> float:
    return 2 * option.travel + option.hours + board.state[0].confidence * option.spread


@inner
def deviation_with(board: Board, slot: Array, extra: int, place: int) -> float:
    """The round's least deviation with option `extra` at `place`, or infinity. It is `timing.best_ends`, summed."""
    state = board.state[0]
    busy = end = wait = slopes = steepest = total = 0.0
    taken = 0
    for position in range(slot.count + (extra != NONE)):
        number = extra
        if position != place:
            number = board.lines[slot.first + taken]
            taken += 1
        option = board.options[number]
        if option.release - busy > wait:
            total -= (option.release - busy - wait) * steepest
            wait = option.release - busy
        end = busy + option.travel + option.hours + state.confidence * option.spread
        busy = end + option.travel
        total += option.base + option.slope * end
        slopes += option.slope
        steepest = max(steepest, slopes)
    spare = state.period_hours - end
    return math.inf if wait > spare + FUZZ else total + slopes * spare - (spare - wait) * steepest


@inner
def best_place(board: Board, number: int) -> tuple[int, float]:
    """Where in its round an option adds the least deviation, and the round's deviation then."""
    option = board.options[number]
    slot = board.slots[option.slot]
    best, least = 0, math.inf
    for step in range(slot.count + 1):
        # Late work wants the front of the round, and early work the back.
        place = step if option.slope > 0 or (option.slope == 0 and option.release == 0) else slot.count - step
        deviation = deviation_with(board, slot, number, place)
        if deviation < least - 1e-12:
            best, least = place, deviation
            if option.slope == 0 and least <= slot.deviation + 1e-12:
                break
    return best, least


@inner
def site_has_room(board: Board, option: Array) -> bool:
    return board.berths[option.berth] == NONE and board.stops[option.stop].count < board.state[0].site_limit


@inner
def team_has_room(board: Board, option: Array) -> bool:
    """A quick test, which `best_place` may still overrule."""
    slot = board.slots[option.slot]
    return slot.count < slot.size and slot.load + length_of(board, option) <= slot.room


@inner
def change(board: Board, number: int, place: int, sign: int, deviation: float) -> None:
    """Put an option in (`sign` 1) or take it out (-1). `deviation` is the round's afterwards."""
    state, option = board.state[0], board.options[number]
    slot = board.slots[option.slot]
    for step in range(slot.count - place - (sign < 0)):
        source = slot.count - 1 - step if sign > 0 else place + 1 + step
        moved = board.lines[slot.first + source]
        board.lines[slot.first + source + sign] = moved
        board.genes[board.options[moved].visit].place = source + sign
    gene = board.genes[option.visit]
    gene.option, gene.place = number if sign > 0 else NONE, place
    if sign > 0:
        board.lines[slot.first + place] = number
    board.berths[option.berth] = option.visit if sign > 0 else NONE
    board.stops[option.stop].count += sign
    slot.count += sign
    slot.load += sign * length_of(board, option)
    state.missing -= sign
    state.cost += sign * option.cost
    state.deviation += deviation - slot.deviation
    slot.deviation = deviation


@inner
def logged_change(board: Board, number: int, place: int, sign: int, deviation: float) -> None:
    state = board.state[0]
    step = board.log[state.logged]
    step.option, step.place, step.added = number, place, sign
    step.deviation = board.slots[board.options[number].slot].deviation
    state.logged += 1
    change(board, number, place, sign, deviation)


@inner
def take_out(board: Board, visit: int) -> None:
    """The visit joins those waiting for a new place."""
    state, gene = board.state[0], board.genes[visit]
    slot = board.slots[board.options[gene.option].slot]
    logged_change(board, wide(gene.option), wide(gene.place), wide(-1), 0.0)
    slot.deviation = deviation_with(board, slot, wide(NONE), wide(NONE))
    state.deviation += slot.deviation
    board.waiting[state.waiting] = visit
    state.waiting += 1


@inner
def undo(board: Board) -> None:
    for position in range(board.state[0].logged - 1, -1, -1):
        step = board.log[position]
        change(board, wide(step.option), wide(step.place), -wide(step.added), step.deviation)
