"""Whether a walk moves on to a plan, and which of the plans it passes are kept."""

import math

from planner.compiled import Array, inner, uniform
from planner.schedule.search.kernels.board import copy_row
from planner.schedule.search.kernels.layout import (
    BACKLOG,
    BEFORE,
    BEST,
    CURRENT,
    GOAL_NAMES,
    GUIDE,
    MUSTS,
    PMS,
    VALUE,
    Course,
)

GOALS = len(GOAL_NAMES)
SAME = 1e-7
SLIGHT = 0.3
AGILITY = 0.05  # how fast a temperature follows the wanted chance


@inner
def _rank_change(totals: Array, others: Array, row: int, heat: Array) -> float:
    """How much more the current plan leaves out than another, in the first thing in which they differ."""
    for total in range(MUSTS, PMS + 1):
        if totals[CURRENT, total] != others[row, total]:
            return 1e12 * (totals[CURRENT, total] - others[row, total])
    change = totals[CURRENT, BACKLOG] - others[row, BACKLOG]
    return change if heat.ranks_backlog and abs(change) > SAME else 0.0


@inner
def _tries_luck(rise: float, temperature: float, chance: float, random: Array) -> tuple[bool, float]:
    """Whether a worse plan is taken, and the temperature nudged towards taking that share of them."""
    temperature = temperature or min(0.1, 2 * chance) * rise
    is_taken = rise < -temperature * math.log(1.0 - uniform(random))
    if rise < SLIGHT * temperature:  # as good as level: counting these would freeze the walk at their scale
        return is_taken, temperature
    return is_taken, temperature * math.exp(AGILITY * (chance - is_taken))


@inner
def accepts(totals: Array, heat: Array, random: Array) -> bool:
    rank = _rank_change(totals, totals, BEFORE, heat)
    if rank < 0 or rank > 1e11 or (rank > 0 and not heat.packing):
        return rank < 0
    if rank > 0:
        is_taken, heat.backlog_temperature = _tries_luck(rank, heat.backlog_temperature, heat.chance, random)
        return is_taken
    rise = totals[CURRENT, GUIDE] - totals[BEFORE, GUIDE]
    change = 0.0 if heat.packing else totals[CURRENT, VALUE] - totals[BEFORE, VALUE]
    if rise + change <= 1e-12:
        return True
    if heat.flat:
        return uniform(random) < heat.chance
    is_taken, temperature = _tries_luck(rise + change, heat.temperature, heat.chance, random)
    if heat.packing or change > SAME * abs(totals[BEFORE, VALUE]):  # the guide's small steps must not cool the walk
        heat.temperature = temperature
    return is_taken


@inner
def is_new_best(totals: Array, heat: Array) -> bool:
    rank, change = _rank_change(totals, totals, BEST, heat), totals[CURRENT, VALUE] - totals[BEST, VALUE]
    if rank:
        return rank < 0
    if abs(change) > 1e-10 * (1 + abs(totals[BEST, VALUE])):
        return change < 0
    return totals[CURRENT, GUIDE] < totals[BEST, GUIDE] - 1e-12


@inner
def shelf_for(totals: Array, course: Course) -> int:
    """Where among the found plans the current one belongs, having removed those it beats; -1 if nowhere."""
    heat, found, at = course.heat[0], course.found_totals, 0
    while at < heat.found:
        rank = _rank_change(totals, found, at, heat)
        better, worse = rank < 0, rank > 0
        for goal in range(0 if rank else GOALS):
            if course.aim[goal].watched:
                change = course.aim[goal].sign * (totals[CURRENT, goal] - found[at, goal])
                better, worse = better or change < -SAME, worse or change > SAME
        if not better:
            return -1
        if worse:
            at += 1
        else:
            heat.found -= 1
            copy_row(found, heat.found, found, at)
            copy_row(course.found_genes, heat.found, course.found_genes, at)
    if heat.found == len(found):
        return -1
    copy_row(totals, CURRENT, found, heat.found)
    heat.found += 1
    return heat.found - 1


@inner
def keep(genes: Array, totals: Array, course: Course) -> None:
    """Keep the current plan if it is the best for the aim, or a new trade-off."""
    if is_new_best(totals, course.heat[0]):
        copy_row(genes, CURRENT, genes, BEST)
        copy_row(totals, CURRENT, totals, BEST)
    shelf = shelf_for(totals, course) if len(course.found_totals) else -1
    if shelf >= 0:
        copy_row(genes, CURRENT, course.found_genes, shelf)
