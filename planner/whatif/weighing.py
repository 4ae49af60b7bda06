"""Plans today and some scenarios with the same effort, in rounds, and shares the plans that hold in more than one."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from planner import questions
from planner.pareto.goals import NoPlanError, Request
from planner.whatif.basis import STARTS, Basis
from planner.whatif.carrying import carrier
from planner.whatif.scenario import Scenario
from planner.whatif.study import Study
from planner.whatif.variant import Variant, complaint
from planner.workbook.faults import InputError
from planner.workbook.table import Workbook

TODAY = "Today"
MOST_PLANS = 30  # of a front, as they are shared
SHARED_ROWS = 6_000  # of all those plans together, which bounds the time that checking them takes
LEAD_IN = 6.0  # for a study of many scenarios
INSPIRATIONS = 4  # scenarios whose best plans today's search also starts from


@dataclass(frozen=True)
class Method:
    """`request` is the effort for each scenario, and `rounds` are its shares.

    A round seeks the best plan by the basis's weights or, with `fronts`, every second round seeks a whole front.
    `lead_in` times that effort first improves the plan that all start from: the better it is, the less luck matters.
    With `chain`, neighbours share plans too.
    """

    request: Request
    rounds: tuple[float, ...] = (0.4, 0.6)
    lead_in: float = 0.0
    fronts: bool = False
    chain: bool = False

    def effort(self, basis: Basis, share: float, number: int) -> Request:
        return replace(
            self.request,
            objectives=basis.objectives,
            weights=None if self.fronts and number % 2 else basis.weights,
            time_limit=self.request.time_limit * share,
            evaluations=self.request.evaluations and max(1, round(self.request.evaluations * share)),
            seed=self.request.seed + number,
        )


def search(
    question: str, workbook: Workbook, request: Request, starts: Sequence[Any], stop: Callable[[], bool] | None
) -> list[Any] | str:
    """The piece of work that an executor gets. Returns plans, or why there are none."""
    asked = questions.question(question)
    try:
        front = asked.solve(asked.read(workbook), request, start_from=starts, should_stop=stop)
    except NoPlanError as error:
        return str(error)
    except InputError as error:
        return complaint(error)
    return [point.plan for point in front.points]


def weigh(
    basis: Basis,
    scenarios: Sequence[Scenario],
    method: Method,
    executor: Executor,
    on_share: Callable[[float], None] = lambda share: None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Iterator[Study]:
    """A study after each round. `on_share` hears how much of the work is done.

    A round that is stopped is dropped, as its effort was unequal; of the first, the scenarios that were finished stay.
    """
    question = questions.question(basis.question)
    problem = question.read(basis.workbook)
    request = replace(method.request, objectives=basis.objectives, weights=None if method.fronts else basis.weights)
    today, *others = variants = [Variant(basis, request, one, problem) for one in (Scenario(TODAY), *scenarios)]
    old = problem if basis.planned_for in (None, basis.workbook) else question.read(basis.planned_for or Workbook())
    current = list(map(carrier(basis.question, old, problem), (question.read_plan(old, one) for one in basis.plans)))
    today.take([*reversed(current), *reversed(basis.found)])
    size = max(3, min(MOST_PLANS, SHARED_ROWS // max(1, len(basis.plans[0].rows) if basis.plans else 0)))
    live = [one for one in variants if one.problem]

    def submit(one: Variant, effort: Request, starts: Sequence[Any]) -> Future[list[Any] | str]:
        stop = should_stop if isinstance(executor, ThreadPoolExecutor) else None  # it cannot leave this process
        return executor.submit(search, basis.question, one.workbook, effort, starts, stop)

    if method.lead_in:
        effort = method.effort(basis, method.lead_in, 2 * len(method.rounds))
        for future in _gather([submit(today, effort, today.plans(STARTS) or current)], lambda _: None, should_stop):
            _keep(today, future.result(), size)
    for number, share in enumerate(method.rounds):
        for one in live:
            one.mark()
        effort = method.effort(basis, share, number)
        futures = {submit(one, effort, _starts(one, live, current)): one for one in live}
        done = sum(method.rounds[:number])
        finished = _gather(list(futures), lambda part: on_share(done + share * part), should_stop)  # noqa: B023
        if len(finished) < len(futures):
            others = [one for one in others if one in map(futures.get, finished)]
            if number or not others or today not in map(futures.get, finished):
                return
        for future in finished:
            _keep(futures[future], future.result(), size)
        alone = today.progress()
        _share(today, [one for one in others if one.problem], method.chain)
        if not today.entries:
            if number + 1 < len(method.rounds):
                continue
            raise NoPlanError(f"Today's data has no plan to compare with. {today.error}")
        # Among many scenarios, today has already been handed the best luck of them all.
        noise = alone if len(live) > INSPIRATIONS else today.progress()
        yield Study(
            today.goals, basis.weights, today.outcome(today), tuple(one.outcome(today) for one in others), noise
        )
        if should_stop() or len(live) == 1:
            return


def _starts(variant: Variant, live: Sequence[Variant], current: Sequence[Any]) -> list[Any]:
    """Each side also repairs the other's best plans, so that a lucky find does not stay with one of them."""
    today = live[0]
    if not variant.entries:
        return variant.carried(today.problem, today.plans(STARTS) or current)
    rivals = [one for one in (live[1:] if variant is today else [today]) if one.entries]
    rivals.sort(key=lambda one: (one.best().rank, one.score(one.best())))
    borrowed = [plan for one in rivals[:INSPIRATIONS] for plan in variant.carried(one.problem, one.plans(1))]
    return [*borrowed, *variant.plans(STARTS)]


def _gather(
    futures: list[Future[Any]], on_part: Callable[[float], None], should_stop: Callable[[], bool]
) -> list[Future[Any]]:
    """Those that ended before any Stop."""
    finished: set[Future[Any]] = set()
    try:
        while len(finished) < len(futures):
            ended = wait(futures, timeout=0.1).done
            if should_stop():
                break
            if len(ended) > len(finished):
                on_part(len(ended) / len(futures))
            finished = ended
    finally:
        for future in futures:
            if not future.done():
                future.cancel()
    return [future for future in futures if future in finished]


def _keep(variant: Variant, found: list[Any] | str, size: int) -> None:
    if isinstance(found, str):
        variant.error = found
    else:
        variant.take(found, keep_own=True)
        variant.thin(size)


def _share(today: Variant, others: Sequence[Variant], chain: bool) -> None:
    """Today gathers first and gives last, so that each scenario ends with every plan of today's that holds in it."""
    pairs = list(pairwise(others)) if chain else []
    links = [*pairs, *((giver, taker) for taker, giver in reversed(pairs))]
    for giver, taker in links:
        taker.take(taker.carried(giver.problem, giver.plans()), keep_own=True)
    for other in others:
        today.take(today.carried(other.problem, other.plans()), keep_own=True)
    for other in others:
        other.take(other.carried(today.problem, today.plans()))
    for giver, taker in links:
        taker.take(taker.carried(giver.problem, giver.plans()), keep_own=True)
