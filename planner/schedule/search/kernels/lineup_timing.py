"""Times a sequence of jobs whose people and machines are given, with each resource's timeline as a row of bits.

Time is counted in grains: the minutes that divide every duration. Each job takes the first gap after its people have
come in. That can express a best plan, since once everyone's arrival is given, starting earlier harms nothing.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe import numbers

from planner.compiled import Array, inner, record
from planner.schedule.search.kernels.board import weigh
from planner.schedule.search.kernels.layout import (
    COMPLETION,
    CURRENT,
    IDLE,
    MAKESPAN,
    NEVER,
    TARDINESS,
    URGENCY,
    Board,
    Course,
    Site,
)

STEP = record("start duration release held0 held1 mark")
STAY = record("first last worked")
trailing_zeros: Any = numbers.trailing_zeros
ONE, TOP, ALL = np.uint64(1), np.uint64(63), ~np.uint64(0)


class Lineup(NamedTuple):
    """`sequence` and `arrivals` have the rows CURRENT and BEFORE, and a third for scratch."""

    sequence: Array
    arrivals: Array
    steps: Array  # per job
    held: Array
    stays: Array  # per resource
    busy: Array
    scale: Array  # the grain in minutes, and the latest arrival


@inner
def _busy_from(lineup: Lineup, step: Array, start: int) -> np.uint64:
    """A bit for each of the next 64 grains, set if any of the job's resources is busy."""
    word, offset, low, high = start >> 6, np.uint64(start & 63), np.uint64(0), np.uint64(0)
    for at in range(step.held0, step.held1):
        low |= lineup.busy[lineup.held[at], word]
        high |= lineup.busy[lineup.held[at], word + 1]
    return low >> offset | high << ONE << TOP - offset


@inner
def _first_gap(lineup: Lineup, step: Array, start: int) -> int:
    head = min(step.duration, 32)
    while True:
        free, run = ~_busy_from(lineup, step, start), 1
        while run < head:  # keep the bits that begin `head` free grains
            more = min(run, head - run)
            free, run = free & free >> np.uint64(more), run + more
        if not free:
            start += 65 - head
            continue
        start += int(np.int64(trailing_zeros(free)))
        while run < step.duration:
            busy = _busy_from(lineup, step, start + run)
            run += int(np.int64(trailing_zeros(busy))) if busy else 64
            if busy:
                break
        if run >= step.duration:
            return start
        start += run


@inner
def _forwards(site: Site, board: Board, lineup: Lineup) -> None:
    steps, stays, busy = lineup.steps, lineup.stays, lineup.busy
    for resource in range(len(stays)):
        for word in range((stays[resource].last >> 6) + 1):
            busy[resource, word] = 0
        stays[resource].last = 0
    for order in range(len(site.orders)):
        board.orders[order].end = 0
    for place in range(len(steps)):
        number = lineup.sequence[CURRENT, place]
        job, step = site.jobs[number], steps[number]
        start = step.release
        for at in range(job.preds0, job.preds1):
            start = max(start, steps[site.links[at]].start + steps[site.links[at]].duration)
        for at in range(step.held0, step.held1):
            start = max(start, lineup.arrivals[CURRENT, lineup.held[at]])
        step.start = start = _first_gap(lineup, step, start)
        end = start + step.duration
        board.orders[job.order].end = max(board.orders[job.order].end, end)
        while start < end:
            length = min(end - start, 64 - (start & 63))
            bits = ALL >> np.uint64(64 - length) << np.uint64(start & 63)
            for at in range(step.held0, step.held1):
                busy[lineup.held[at], start >> 6] |= bits
                stays[lineup.held[at]].last = max(stays[lineup.held[at]].last, end)
            start += length


@inner
def _sort_by_start(lineup: Lineup) -> None:
    """The same plan, but neighbours in the sequence are then neighbours in time."""
    sequence, steps = lineup.sequence, lineup.steps
    for place in range(1, len(steps)):
        number = sequence[CURRENT, place]
        while place and steps[sequence[CURRENT, place - 1]].start > steps[number].start:
            sequence[CURRENT, place] = sequence[CURRENT, place - 1]
            place -= 1
        sequence[CURRENT, place] = number


@inner
def _backwards(site: Site, board: Board, lineup: Lineup, holds_orders: bool) -> None:
    """Start each job as late as it can without anyone leaving later, or any order ending later if that counts."""
    steps, stays, finish = lineup.steps, lineup.stays, 0
    for order in range(len(site.orders)):
        finish = max(finish, board.orders[order].end)
    for resource in range(len(stays)):
        stay = stays[resource]
        stay.first = stay.last if site.resources[resource].idle_weight else NEVER
    for place in range(len(steps) - 1, -1, -1):
        number = lineup.sequence[CURRENT, place]
        job, step = site.jobs[number], steps[number]
        end = board.orders[job.order].end if holds_orders else finish
        for at in range(job.succs0, job.succs1):
            end = min(end, steps[site.links[at]].start)
        for at in range(step.held0, step.held1):
            end = min(end, stays[lineup.held[at]].first)
        step.start = end - step.duration
        for at in range(step.held0, step.held1):
            stays[lineup.held[at]].first = step.start


@inner
def score(site: Site, board: Board, course: Course, lineup: Lineup) -> None:
    _forwards(site, board, lineup)
    _sort_by_start(lineup)
    _backwards(site, board, lineup, course.aim[COMPLETION].watched + course.aim[TARDINESS].watched > 0)
    grain, finish, completion, tardiness, idle = lineup.scale[0], 0, 0.0, 0.0, 0.0
    for number in range(len(site.orders)):
        order, end = site.orders[number], board.orders[number].end * grain
        finish, completion = max(finish, end), completion + order.weight * end
        tardiness += order.weight * max(0, end - order.due)
    for person in range(site.facts[0].people):
        stay = lineup.stays[person]
        idle += site.resources[person].idle_weight * (stay.last - stay.first - stay.worked) * grain
    totals = board.totals
    totals[CURRENT, MAKESPAN], totals[CURRENT, IDLE], totals[CURRENT, TARDINESS] = (
        finish / 60,
        idle / 60,
        tardiness / 60,
    )
    totals[CURRENT, COMPLETION] = totals[CURRENT, URGENCY] = completion / 60
    weigh(totals, course.aim)
