"""A run from start to end: recorded by the server, solved by a worker."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from planner import questions
from planner.pareto.clock import now
from planner.pareto.front import Front
from planner.pareto.goals import Request
from planner.pareto.question import Question
from planner.runs.pool import workers
from planner.runs.results import problem_of
from planner.runs.saving import FrontSaver
from planner.runs.task import Task
from planner.store import Run, Status, Store, StoredPlan
from planner.workbook.faults import InputError
from planner.workbook.table import Table, Workbook

SHARE_FOR_EARLIER_PLANS = 0.1  # of the time limit


def warm_up(question: str) -> None:
    """Have a worker ready for this question. Returns at once, and costs nothing when called again."""
    workers().load(question)


def start_run(
    store: Store,
    workspace: int,
    question: str,
    request: Request,
    *,
    workbook: Workbook | None = None,
    start_from: int | Sequence[Table] = (),
    label: str = "",
    client: Hashable = None,
) -> Run:
    """Queue a solve of `workbook`, by default the workspace's current one. Faulty input fails the run, not this call.

    `start_from` is an earlier run's id, or plan tables; plans that no longer fit the data are passed over.
    `client` says whose turn in the queue it uses: a browser's id, or by default the workspace.
    """
    run = store.runs.add(workspace, question, request, workbook or store.revisions.current(workspace).workbook, label)
    workers().submit(
        partial(_solve, store.folder, run.id, start_from),
        key=_key(run),
        client=workspace if client is None else client,
        question=question,
        on_end=lambda ending: store.runs.end(run.id, ending.status, ending.message, ending.faults),
    )
    return run


def run_task(run: Run) -> Task | None:
    """The task behind a run, if this server started it lately."""
    return workers().task(_key(run))


def stop_run(run: Run) -> None:
    """Returns at once; the run ends soon after as stopped, with its best plans so far."""
    if task := run_task(run):
        task.stop()


def record_run(
    store: Store,
    workspace: int,
    question: str,
    workbook: Workbook,
    front: Front[Any],
    label: str = "",
    limits: Mapping[str, float] | None = None,
) -> Run:
    """Keep a front that was made elsewhere, such as a scenario's or a loaded plan, as a finished run.

    Its plans may be another run's stored ones.
    """

    def plan_table(plan: Any) -> Table:
        if isinstance(plan, StoredPlan):
            return plan.table()
        return questions.question(question).plan_table(problem_of(question, workbook), plan)

    request = Request(objectives=tuple(goal.name for goal in front.goals), weights=front.weights, limits=limits or {})
    run = store.runs.add(workspace, question, request, workbook, label)
    status = Status.FAILED
    try:
        FrontSaver(store, run.id, plan_table).save(front)
        status = Status.FINISHED
    finally:
        store.runs.end(run.id, status)
    return store.runs.get(run.id)


def _key(run: Run) -> Hashable:
    return "run", run.id, run.created


def _solve(
    folder: Path,
    run: int,
    start_from: int | Sequence[Table],
    on_progress: Callable[[Any], None],
    should_stop: Callable[[], bool],
) -> None:
    store = Store(folder)
    record = store.runs.get(run)
    question = questions.question(record.question)
    problem = question.read(store.runs.workbook(run))
    request = question.settled(problem, record.request)
    earlier = _earlier_plans(store, question, problem, request, start_from, should_stop)
    store.runs.begin(run, request)
    with FrontSaver(store, run, partial(question.plan_table, problem)) as saver:

        def is_over() -> bool:
            return should_stop() or saver.error is not None

        saver.offer(question.solve(problem, request, start_from=earlier, on_progress=saver.offer, should_stop=is_over))


def _earlier_plans(
    store: Store,
    question: Question[Any, Any],
    problem: Any,
    request: Request,
    source: int | Sequence[Table],
    should_stop: Callable[[], bool],
) -> list[Any]:
    """Of a large front, only as wide a spread as can be read without holding up the search."""
    deadline = now() + max(1.0, SHARE_FOR_EARLIER_PLANS * request.time_limit)
    plans = []
    for table in _tables_of(store, source) if isinstance(source, int) else source:
        with suppress(InputError):
            plans.append(question.read_plan(problem, table))
        if should_stop() or (request.evaluations is None and now() > deadline):
            break
    return plans


def _tables_of(store: Store, run: int) -> Iterator[Table]:
    if front := store.fronts.get(run):
        for position in front.by_interest():
            yield front.points[position].plan.table()
