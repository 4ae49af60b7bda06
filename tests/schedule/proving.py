"""An exact engine on its own: with no search and no cheap bounds, every proof is the solver's."""

from functools import partial

import pytest

from planner.pareto.context import SolveContext
from planner.pareto.goals import Request
from planner.pareto.limits import Limit
from planner.schedule.bounds.lower_bounds import Bounds
from planner.schedule.bounds.time_windows import TimeWindows
from planner.schedule.checking import check
from planner.schedule.exact import support
from planner.schedule.exact.engine import run_exact
from planner.schedule.model.goals import GOALS

both = pytest.mark.parametrize("engine", support.ENGINES)


def solved(problem, goals, engine, limits=None, earlier=(), **options):
    """The front for a tuple of goals. `options` are the request's."""
    request = Request(objectives=goals, engine=engine, workers=1, **{"time_limit": 300, **options})
    kept = [Limit(GOALS[name], value) for name, value in (limits or {}).items()]
    context = SolveContext(request, [GOALS[goal] for goal in goals], partial(check, problem), limits=kept)
    context.adopt(earlier)
    run_exact(Bounds(TimeWindows(problem), goals), context, engine)
    return context.front()


def proved(problem, goals, engine, **options):
    """The figures of a front that must be whole and proved, for goals joined by commas."""
    front = solved(problem, tuple(goals.split(",")), engine, **options)
    assert front.complete
    assert all(point.proven for point in front.points)
    return [tuple(round(abs(value), 6) for value in vector) for vector in front.vectors()]
