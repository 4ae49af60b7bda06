"""Runs the engine that was asked for. `auto` searches and, on a small problem, lets CP-SAT try for a proof."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from importlib import import_module

from planner.pareto.context import SolveContext
from planner.schedule.bounds.lower_bounds import Bounds
from planner.schedule.bounds.time_windows import TimeWindows
from planner.schedule.exact import support
from planner.schedule.exact.engine import run_exact
from planner.schedule.exact.frame import has_sliding_front
from planner.schedule.exact.program import TooLargeError
from planner.schedule.finishing.overdue import draw_forward
from planner.schedule.model.problem import Plan, Problem
from planner.schedule.search import warm
from planner.schedule.search.engine import Search

TINY, SMALL, MEDIUM = 12, 30, 120  # jobs
MOST_CHOICES = 4_000  # in a model that `auto` builds
BOUNDED_PER_SECOND = 25_000  # jobs


@cache
def warm_up() -> None:
    warm.warm_up()
    for solver in support.ENGINES:
        import_module(f"planner.schedule.exact.{solver}")


def run_engines(problem: Problem, context: SolveContext[Plan], earlier: Sequence[Plan]) -> None:
    request, search = context.request, Search(problem, context, earlier)
    is_exact = request.engine in support.ENGINES
    if is_exact and (error := support.objection(problem, request.objectives, request.engine)):
        raise error
    if not is_exact and request.evaluations:  # nothing that depends on the clock may touch a counted search
        search.run()
        _note_least_backlog(_bound(problem, context), context)
    elif not is_exact and len(problem.jobs) > 0.1 * BOUNDED_PER_SECOND * context.remaining():
        search.run()
    else:
        bounds = _bound(problem, context)
        if is_exact:
            _exact(bounds, context, search)
        elif request.engine == "auto":
            _try_for_proof(bounds, context, search)
        if not context.entries or not (is_exact or context.over()):
            search.run()
        _note_least_backlog(bounds, context)
    draw_forward(problem, context)


def solve_without_search(problem: Problem, context: SolveContext[Plan]) -> None:
    """The request's exact engine on its own, as a yardstick for the search. It may find no plan."""
    if error := support.objection(problem, context.request.objectives, context.request.engine):
        raise error
    with suppress(TooLargeError):
        run_exact(_bound(problem, context), context, context.request.engine)


def _bound(problem: Problem, context: SolveContext[Plan]) -> Bounds:
    bounds = Bounds(TimeWindows(problem), context.request.objectives)
    context.floor(bounds.rank, bounds.values)
    return bounds


def _exact(bounds: Bounds, context: SolveContext[Plan], search: Search) -> None:
    engine, problem = context.request.engine, bounds.problem
    if not context.stopped():
        opening = (0.05 + len(problem.jobs) / 50) * (1 if context.weights else 3)
        search.run(min(0.15 * context.remaining(), opening), insist=False)
    if context.weights and len(problem.jobs) <= SMALL and not context.over():
        # Most small cases are proved at once. The others are proved far sooner from the best plan than from a good one.
        with suppress(TooLargeError):
            run_exact(bounds, context, engine, min(0.25 * context.remaining(), 3.0))
        if not context.over():
            search.run(min(0.1 * context.remaining(), 10.0), insist=False)
    if context.stopped():
        return
    with suppress(TooLargeError):
        if support.size(problem, engine) < support.BUILT_PER_SECOND[engine] * context.remaining():
            run_exact(bounds, context, engine)
            return
    if not context.stopped():
        context.note("The exact model is too large to build in this time, so these plans are the search's.")
        search.run()


def _try_for_proof(bounds: Bounds, context: SolveContext[Plan], search: Search) -> None:
    problem, goals, whole = bounds.problem, bounds.goals, context.remaining()
    jobs = len(problem.jobs)
    if jobs > (MEDIUM if context.weights and "idle" not in goals else SMALL) or context.stopped():
        return
    if support.objection(problem, goals, "cpsat") or support.size(problem, "cpsat") > MOST_CHOICES:
        return
    search.run(min(0.1 * whole, jobs / 30) if jobs <= SMALL else min(0.15 * whole, 3.0), insist=False)
    # A sliding front has a plan for every minute; the search picks among them better than a sweep does.
    ends_only = not context.weights and has_sliding_front(problem, goals)
    share = 0.15 if ends_only else 0.3 if jobs > TINY else 0.6
    if jobs > SMALL:
        share = 0.55 if _has_stalled(context, search, min(0.12 * whole, 3.0)) else 0.1
    if not context.over():
        with suppress(TooLargeError):
            run_exact(bounds, context, "cpsat", share * whole, ends_only)


def _has_stalled(context: SolveContext[Plan], search: Search, seconds: float) -> bool:
    before = [(entry.rank, entry.vector) for entry in context.entries]
    if not context.over():
        search.run(seconds, insist=False)
    return before == [(entry.rank, entry.vector) for entry in context.entries]


def _note_least_backlog(bounds: Bounds, context: SolveContext[Plan]) -> None:
    """A plan that leaves work out has no bound on its goals, but there is one on how much it leaves."""
    if context.complete or "backlog" not in bounds.ranks or len(bounds.problem.jobs) > BOUNDED_PER_SECOND / 5:
        return
    place, rank = list(bounds.ranks).index("backlog"), context.entries[0].rank
    if rank[:place] == bounds.rank[:place] and rank[place] > bounds.rank[place] and (least := bounds.backlog()):
        context.note(
            f"The backlog is {rank[place]:,.1f} h, and no plan can have less than {int(10 * least) / 10:,.1f} h."
        )
