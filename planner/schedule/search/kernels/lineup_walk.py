"""A much quicker walk for small problems without calendars, in which waiting counts.

It keeps every job's people and machines, and varies the jobs' sequence and the time at which each person comes in.
"""

from planner.compiled import below, inner, kernel, uniform
from planner.schedule.search.kernels.board import copy_row
from planner.schedule.search.kernels.judge import accepts, keep
from planner.schedule.search.kernels.layout import BEFORE, CURRENT, END, START, VALUE, Board, Course, Site
from planner.schedule.search.kernels.lineup_timing import Lineup, score

SEEN = 2  # the row of `arrivals` with the times at which people really start
NEAR = 8  # places in the sequence


@inner
def _shift(site: Site, lineup: Lineup, source: int, target: int, clock: int) -> None:
    """Move a job in the sequence. Jobs on the way that must stay on its far side go with it."""
    sequence, steps, direction = lineup.sequence, lineup.steps, 1 if target > source else -1
    kept, moved = source, 0
    for place in range(source, target + direction, direction):
        number = sequence[CURRENT, place]
        job, goes = site.jobs[number], place == source
        for at in range(job.preds0 if direction > 0 else job.succs0, job.preds1 if direction > 0 else job.succs1):
            goes |= steps[site.links[at]].mark == clock
        if goes:
            steps[number].mark, sequence[2, moved] = clock, number
            moved += 1
        else:
            sequence[CURRENT, kept] = number
            kept += direction
    for at in range(moved):
        sequence[CURRENT, kept + at * direction] = sequence[2, at]


@inner
def _place_of(lineup: Lineup, number: int) -> int:
    place = 0
    while lineup.sequence[CURRENT, place] != number:
        place += 1
    return place


@inner
def _shift_by(site: Site, board: Board, lineup: Lineup, number: int, places: int, whole_order: bool) -> None:
    order, count = site.orders[site.jobs[number].order], len(lineup.steps)
    for at in range(order.jobs1 - order.jobs0 if whole_order else 1):
        own = site.links[order.jobs1 - 1 - at if places > 0 else order.jobs0 + at] if whole_order else number
        source = _place_of(lineup, own)
        board.mood[0].clock += 1
        _shift(site, lineup, source, min(count - 1, max(0, source + places)), board.mood[0].clock)


@inner
def _vary_sequence(site: Site, board: Board, lineup: Lineup) -> None:
    """Move a job or its whole order, or swap it with another."""
    random, count = board.random, len(lineup.steps)
    source, whole_order = below(random, count), uniform(random) < 0.3
    reach = count if uniform(random) < 0.6 else NEAR
    low = max(0, source - reach)
    target = low + below(random, min(count, source + reach + 1) - low)
    own, other = lineup.sequence[CURRENT, source], lineup.sequence[CURRENT, target]
    if uniform(random) < 0.3:
        _shift_by(site, board, lineup, other, source - target, whole_order)
    _shift_by(site, board, lineup, own, target - source, whole_order)
    for at in range(lineup.steps[own].held0, lineup.steps[own].held1 if uniform(random) < 0.2 else 0):
        lineup.arrivals[CURRENT, lineup.held[at]] = 0  # or the job could never get to the front


@inner
def _vary_arrival(site: Site, board: Board, lineup: Lineup) -> None:
    random, person = board.random, below(board.random, site.facts[0].people)
    change = 1 + int(uniform(random) ** 3 * 6 * site.facts[0].usual_duration / lineup.scale[0])
    arrival = lineup.arrivals[SEEN, person] + (change if uniform(random) < 0.5 else 1 - change)
    lineup.arrivals[CURRENT, person] = min(max(0, arrival), lineup.scale[1]) if uniform(random) < 0.85 else 0


@kernel
def anneal_lineup(site: Site, board: Board, course: Course, lineup: Lineup, steps: int) -> None:
    """The board must hold the walk's first plan. Afterwards only its best plan and totals mean anything."""
    totals, genes, grain = board.totals, board.genes, lineup.scale[0]
    for step in range(steps):
        draw = uniform(board.random)
        if step and draw > 0.12:
            _vary_sequence(site, board, lineup)
        if step and draw < 0.2 and site.facts[0].people:
            _vary_arrival(site, board, lineup)
        score(site, board, course, lineup)
        if step and not accepts(totals, course.heat[0], board.random):
            copy_row(lineup.sequence, BEFORE, lineup.sequence, CURRENT)
            copy_row(lineup.arrivals, BEFORE, lineup.arrivals, CURRENT)
            continue
        if not step or totals[CURRENT, VALUE] != totals[BEFORE, VALUE]:
            for number in range(len(lineup.steps)):
                at, own = site.jobs[number].at, lineup.steps[number]
                genes[CURRENT, at + START], genes[CURRENT, at + END] = (
                    own.start * grain,
                    (own.start + own.duration) * grain,
                )
            keep(genes, totals, course)
        for person in range(site.facts[0].people):
            lineup.arrivals[SEEN, person] = min(lineup.stays[person].first, lineup.stays[person].last)
        copy_row(totals, CURRENT, totals, BEFORE)
        copy_row(lineup.sequence, CURRENT, lineup.sequence, BEFORE)
        copy_row(lineup.arrivals, CURRENT, lineup.arrivals, BEFORE)
