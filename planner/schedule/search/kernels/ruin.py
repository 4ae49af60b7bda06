"""Picks the next move, by what the walk aims at and what is wrong with its plan."""

from planner.compiled import below, inner, uniform
from planner.schedule.search.kernels.layout import (
    BACKLOG,
    BALANCE,
    CHANGES,
    COMPLETION,
    COST,
    CURRENT,
    DOWNTIME,
    FROZEN,
    IDLE,
    MAKESPAN,
    MUSTS,
    PM,
    PMS,
    START,
    TARDINESS,
    TASK,
    TRAINING,
    WAY,
    WISH,
    Board,
    Course,
    Site,
)
from planner.schedule.search.kernels.lifting import BY_START, push_in, revive, spread, troubled_order
from planner.schedule.search.kernels.moves import close_up, delay, resequence, strings, unsettle
from planner.schedule.search.kernels.rebuild import drop


@inner
def draw_mood(site: Site, board: Board, course: Course) -> None:
    """How much waiting a cheaper or less needed person is worth is not known, so each move tries another amount."""
    mood, aim, random, totals = board.mood[0], course.aim, board.random, board.totals
    mood.rule = below(random, 5) if uniform(random) < 0.7 else BY_START
    mood.whole, mood.strict = uniform(random) < 0.7, 1
    mood.cost = spread(random, 0.05, 100.0) if aim[COST].weight and uniform(random) < 0.85 else 0.0
    mood.downtime = spread(random, 0.1, 100.0) if aim[DOWNTIME].weight else 0.0
    mood.idle = spread(random, 0.1, 30.0) if aim[IDLE].weight and uniform(random) < 0.7 else 0.0
    mood.scarcity = spread(random, 0.1, 10.0) if uniform(random) < 0.6 else 0.0
    mood.training = spread(random, 0.1, 30.0) if aim[TRAINING].weight and uniform(random) < 0.8 else -0.01
    mood.load = spread(random, 0.01, 10.0) / site.facts[0].usual_duration if aim[BALANCE].weight else 0.0
    mood.fit, mood.noise = spread(random, 0.3, 10.0), spread(random, 0.05, 3.0)
    mood.blur = spread(random, 0.05, 4.0) if uniform(random) < 0.4 else 0.0
    mood.haste = 1.0 if uniform(random) < (0.7 if aim[COMPLETION].weight else 0.4) else spread(random, 0.003, 0.5)
    mood.use_due = aim[TARDINESS].weight > 0
    finish = min(totals[CURRENT, MAKESPAN], aim[MAKESPAN].cap) if aim[MAKESPAN].weight else 1e9
    mood.finish_by = int(60 * (aim[MAKESPAN].cap if aim[MAKESPAN].steepness else finish))


@inner
def ruin(site: Site, board: Board, course: Course) -> None:
    aim, random, totals, jobs = course.aim, board.random, board.totals, len(site.jobs)
    draw_mood(site, board, course)
    number = below(random, jobs)
    is_short = (
        totals[CURRENT, BACKLOG] > 1e-7 or totals[CURRENT, MUSTS] + totals[CURRENT, FROZEN] + totals[CURRENT, PMS] > 0
    )
    if uniform(random) < (0.5 if course.heat[0].packing else 0.1 if is_short else 0.0):
        number = site.links[site.orders[troubled_order(site, board, course, is_short)].jobs0]
    elif aim[CHANGES].weight and uniform(random) < 0.7:
        for _ in range(min(jobs, 200)):
            if site.jobs[number].published != board.genes[CURRENT, site.jobs[number].at + START]:
                break
            number = below(random, jobs)
    job, draw = site.jobs[number], uniform(random)
    if not site.orders[job.order].possible:
        return
    if board.genes[CURRENT, job.at + WAY] < 0:
        board.mood[0].strict = job.kind == WISH
        push_in(site, board, course, job.order)
    elif (job.kind == WISH or (aim[BACKLOG].weight and not course.heat[0].ranks_backlog)) and draw < 0.2:
        drop(site, board, job.order)
        board.mood[0].dropped = 0
    elif (aim[IDLE].weight or site.facts[0].has_unsure or job.kind > TASK) and uniform(random) < 0.3:
        if aim[IDLE].weight and draw < 0.4 and site.facts[0].people:
            close_up(site, board, below(random, site.facts[0].people))
        else:
            delay(site, board, course, number)
    elif draw < (20.0 if aim[MAKESPAN].weight or aim[COMPLETION].weight else 4.0) / (jobs + 30):
        resequence(site, board, number, jobs < 400 and uniform(random) < 0.6)
    elif uniform(random) < 0.5:
        is_pressed = totals[CURRENT, TARDINESS] * aim[TARDINESS].weight + aim[MAKESPAN].weight > 1e-9
        order = troubled_order(site, board, course, not is_pressed) if is_pressed and draw < 0.6 else job.order
        if site.orders[order].possible:
            push_in(site, board, course, order)
    else:
        strings(site, board, course, number)
        unsettle(site, board, number)
    if is_short and (course.heat[0].packing or not board.mood[0].strict):
        board.mood[0].strict = 0
        for _ in range(1 + below(random, 4)):
            order = troubled_order(site, board, course, is_short)
            if not board.orders[order].placed and site.orders[order].possible and site.orders[order].kind <= PM:
                revive(site, board, course, order, float(below(random, 2)))
