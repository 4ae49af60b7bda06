"""The dashboard's work for a warm worker. The searches release the GIL, so it runs them in threads."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

from planner.pareto.goals import Request, default_workers
from planner.whatif.basis import Basis
from planner.whatif.executors import dask_cluster
from planner.whatif.moves import fewest_changes, moves
from planner.whatif.prices import Priced
from planner.whatif.results import TODAY, Found, Key, Results
from planner.whatif.study import Outcome
from planner.whatif.variant import Variant
from planner.whatif.weighing import Method, Weighing

DASK_ADDRESS = "PLANNER_DASK_ADDRESS"


@dataclass(frozen=True)
class PaceParams:
    """How long the dashboard searches."""

    round_seconds: float = 1.2  # for one scenario
    rows_in_that_time: int = 300  # a plan with more rows gets longer rounds
    longest_round: float = 20.0
    first_look_seconds: float = 0.15
    batch_per_core: int = 3  # scenarios in a round
    tidying_rounds: float = 2.5  # for the fewest changes


PACE = PaceParams()


@dataclass(frozen=True)
class Moved:
    """The plan with the fewest changes, and those changes."""

    found: Found
    rows: Sequence[dict[str, str]]


def usual_method(basis: Basis, seed: int = 0) -> Method:
    """The dashboard's way of searching, for a plan of this size."""
    rows = len(basis.plans[0].rows) if basis.plans else 0
    seconds = min(PACE.longest_round, PACE.round_seconds * max(1, rows / PACE.rows_in_that_time))
    request = Request(engine="nsga2", time_limit=seconds, workers=1, seed=seed)
    return Method(request, PACE.first_look_seconds / seconds, PACE.batch_per_core * default_workers())


def settle(
    results: Results,
    keys: Sequence[Key],
    method: Method,
    on_progress: Callable[[Results], None],
    should_stop: Callable[[], bool],
) -> Results:
    """Search until today and these scenarios have settled. Only a single one gets a first look, and it stays local."""
    address = os.environ.get(DASK_ADDRESS) if len(keys) > 1 else None
    if len(keys) > 1:
        method = replace(method, first_look=0.0, batch=len(keys) if address else method.batch)
    with dask_cluster(address) if address else ThreadPoolExecutor(default_workers()) as executor:
        weighing = Weighing(results, method, executor, should_stop)
        for step in weighing.run(keys):
            on_progress(step)
    return weighing.results


def what_moved(
    results: Results,
    priced: Priced,
    method: Method,
    on_progress: Callable[[object], None],
    should_stop: Callable[[], bool],
) -> Moved:
    """For a scenario that has a plan."""
    outcome, today = Outcome(results, priced), Variant(results.basis, TODAY)
    assert outcome.today
    variant = Variant(results.basis, priced.key, today.problem)
    seconds = PACE.tidying_rounds * method.request.time_limit
    request = replace(method.request, time_limit=seconds, workers=default_workers())
    found = fewest_changes(outcome, today, variant, request, should_stop)
    before, after = (today.problem, outcome.today.plan), (variant.problem, found.plan)
    return Moved(found, moves(results.basis.question, before, after))
