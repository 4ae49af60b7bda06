"""What Python calls: load a plan, build one, and the two walks that work on any problem."""

from planner.compiled import below, inner, kernel, uniform
from planner.schedule.search.kernels.board import clear, commit, copy_row, measure, put_back, undo
from planner.schedule.search.kernels.judge import accepts, keep
from planner.schedule.search.kernels.layout import (
    BEFORE,
    BEST,
    CURRENT,
    END,
    MAKESPAN,
    MODEL,
    NEVER,
    SPARE,
    START,
    WAY,
    Board,
    Course,
    Site,
)
from planner.schedule.search.kernels.rebuild import rebuild, take
from planner.schedule.search.kernels.ruin import ruin

LOAD, BUILD, ANNEAL, JUSTIFY = range(4)


@inner
def _load(site: Site, board: Board, course: Course, row: int) -> None:
    clear(site, board)
    for number in range(len(site.jobs)):
        put_back(site, board, number, row)
    measure(site, board, course.aim)
    commit(board)


@inner
def _build(site: Site, board: Board, course: Course) -> None:
    """Place the jobs that `board.wanted` has as pending, each as it says there."""
    clear(site, board)
    board.mood[0].strict = 0
    for number in range(len(site.jobs)):
        wish, todo = board.wanted[number], board.todo[number]
        if wish.pending and site.orders[site.jobs[number].order].possible:
            take(site, board, number, wish.key)
            todo.not_before, todo.way, todo.model = wish.not_before, wish.way, wish.model
            todo.exact, todo.loyalty = wish.exact, wish.loyalty
    rebuild(site, board)
    measure(site, board, course.aim)


@inner
def _anneal(site: Site, board: Board, course: Course) -> None:
    """Ruin a part of the plan, and build it again."""
    ruin(site, board, course)
    if rebuild(site, board):
        measure(site, board, course.aim)
        keep(board.genes, board.totals, course)
        if accepts(board.totals, course.heat[0], board.random):
            commit(board)
            return
    undo(site, board)


@inner
def _justify(site: Site, mirror: Site, board: Board, course: Course) -> None:
    """Pack the plan against its end, in the mirrored problem, and then against its start again.

    The plan that the walk stands on is in the row MODEL, as the board is cleared for each pass.
    """
    random, genes, mood, jobs = board.random, board.genes, board.mood[0], len(site.jobs)
    finish = int(60 * board.totals[BEFORE, MAKESPAN] + 0.5)
    usual = site.facts[0].usual_duration
    mood.fit, mood.noise = 3 * uniform(random) ** 2, 2 * uniform(random) ** 3
    shaken, reach = (0.5 + 4 * uniform(random) ** 2) / jobs**0.8, usual * (1 + 8 * uniform(random) ** 2)
    loyalty = 0.0 if uniform(random) < 0.5 else 0.002 * uniform(random)
    shaken_pass = below(random, 2)
    for backwards in (1, 0):
        if not backwards:
            copy_row(genes, CURRENT, genes, SPARE)
        row = MODEL if backwards else SPARE
        for number in range(jobs):
            at, wish = site.jobs[number].at, board.wanted[number]
            wish.pending, wish.model, wish.loyalty = genes[MODEL, at + WAY] >= 0, row, loyalty
            wish.key = -genes[row, at + END] - 0.01 * genes[row, at + START] + 0.001 * usual * uniform(random)
            if backwards == shaken_pass and uniform(random) < shaken:
                wish.key += reach * (2 * uniform(random) - 1)
            wish.not_before = -max(finish, genes[row, at + END]) if backwards else -NEVER
        _build(mirror if backwards else site, board, course)
    keep(genes, board.totals, course)
    if accepts(board.totals, course.heat[0], random):
        copy_row(genes, CURRENT, genes, MODEL)
        copy_row(board.totals, CURRENT, board.totals, BEFORE)


@kernel
def walk(site: Site, mirror: Site, board: Board, course: Course, action: int, steps: int) -> None:
    """One entry for all actions, because each entry would compile all that it calls again."""
    for _ in range(steps):
        if action == ANNEAL:
            _anneal(site, board, course)
        elif action == JUSTIFY:
            _justify(site, mirror, board, course)
        else:
            if action == LOAD:
                _load(site, board, course, MODEL)
            else:
                _build(site, board, course)
                commit(board)
            copy_row(board.genes, CURRENT, board.genes, BEST)
            copy_row(board.totals, CURRENT, board.totals, BEST)
