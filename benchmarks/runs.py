"""Measures what the workers and the store add to a solve, and prints a Markdown table.

python -m benchmarks.runs [WORKBOOK] [--question schedule] [--time-limit 10]
"""

import argparse
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from planner import questions
from planner.pareto.goals import Request
from planner.runs import open_run, start_run, stop_run, workers
from planner.store import Run, Store
from planner.workbook.files import read_workbook

BROWSERS = 10


def _seconds_until(condition: Callable[[], object]) -> float:
    began = time.monotonic()
    while not condition():
        time.sleep(0.02)
    return time.monotonic() - began


def _ended(store: Store, run: Run) -> bool:
    record = store.runs.get(run.id)
    if record.message:
        raise SystemExit("\n".join([record.message, *map(str, record.faults)]))
    return not record.status.active


def _has_plan(store: Store, run: Run) -> bool:
    return _ended(store, run) or store.runs.get(run.id).plans > 0


def one_run(store: Store, workspace: int, question: str, request: Request) -> Iterator[tuple[str, str]]:
    for worker in ("new", "warm"):
        run = start_run(store, workspace, question, request)
        first = _seconds_until(partial(_has_plan, store, run))
        yield f"first plan, {worker} worker", f"{first:.2f} s"
        time.sleep(request.time_limit / 3)
        stop_run(run)
        yield "from Stop to stopped", f"{_seconds_until(partial(_ended, store, run)):.2f} s"
    run = start_run(store, workspace, question, request)
    seconds, record = _seconds_until(partial(_ended, store, run)), store.runs.get(run.id)
    yield f"a run of {request.time_limit:g} s", f"{seconds:.2f} s, {record.plans} plans, {record.version} writes"
    for visit in ("first", "again"):
        began = time.monotonic()
        result = open_run(store, run.id)
        assert result
        result.checked(result.front.balanced())
        yield f"open the run and check a plan, {visit}", f"{1000 * (time.monotonic() - began):.0f} ms"


def many_runs(store: Store, workspace: int, question: str, request: Request) -> Iterator[tuple[str, str]]:
    runs = [start_run(store, workspace, question, request, client=client) for client in range(BROWSERS)]
    began, saves = time.monotonic(), list[float]()
    while not all(_ended(store, run) for run in runs):
        time.sleep(0.2)
        clicked, seen = time.monotonic(), store.revisions.current(workspace)
        store.revisions.save(workspace, seen.workbook.with_setting("name", clicked), based_on=seen.id, label="Rename")
        saves.append(1000 * (time.monotonic() - clicked))
    yield f"{BROWSERS} runs of {request.time_limit:g} s at once", f"{time.monotonic() - began:.1f} s"
    yield "an edit saved meanwhile", f"median {statistics.median(saves):.0f} ms, worst {max(saves):.0f} ms"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workbook", nargs="?", default=Path(__file__).resolve().parent.parent / "data/plant-week")
    parser.add_argument("--question", choices=questions.NAMES, default="schedule")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--objectives", type=lambda text: tuple(text.split(",")), default=())
    options = parser.parse_args()
    request = Request(objectives=options.objectives, time_limit=options.time_limit)
    questions.question(options.question).warm_up()  # so that the workers find it compiled
    print("| what | measured |\n| --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        store = Store(Path(folder))
        workspace = store.workspaces.create("Benchmark", read_workbook(options.workbook)).id
        for measure, asked in ((one_run, request), (many_runs, replace(request, time_limit=2))):
            for what, measured in measure(store, workspace, options.question, asked):
                print(f"| {what} | {measured} |", flush=True)
        workers().close()


if __name__ == "__main__":
    main()
