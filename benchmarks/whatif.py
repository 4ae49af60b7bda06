"""Measures What if, and prints a Markdown table.

python -m benchmarks.whatif [WORKBOOK]

The targets, on the default example: a slider's first answer within 2 s, also while a stale one is being cancelled, and
1,000 replays of the plan within 2 s. Sliders go through a warm worker, as on the page.
"""

import argparse
import time
from functools import partial

from planner.examples import FIRST, example
from planner.pareto.goals import Request
from planner.runs import Pool
from planner.schedule.checking import replay
from planner.schedule.question import QUESTION
from planner.whatif import surveys
from planner.whatif.basis import Basis, basis_of
from planner.whatif.risk import RUNS, simulate
from planner.whatif.scenario import Scenario
from planner.whatif.tasks import replan
from planner.whatif.uncertainty import Uncertainty
from planner.workbook.files import read_workbook

SECONDS = 2.0


def first_answer(pool: Pool, basis: Basis, scenario: Scenario) -> float:
    """The task is left running, so the next one has to cancel it."""
    began = time.monotonic()
    task = pool.submit(partial(replan, basis, scenario), key="slider", client="benchmark", question="schedule")
    while not task.progress and not task.wait(0.01):
        pass
    if not (task.progress or task.result):
        raise SystemExit(f"{scenario.name}: {task.message}")
    return time.monotonic() - began


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("workbook", nargs="?")
    parser.add_argument("--time-limit", type=float, default=5.0, help="for the plan that the changes start from")
    options = parser.parse_args()
    workbook = read_workbook(options.workbook) if options.workbook else example(FIRST)
    problem = QUESTION.read(workbook)
    front = QUESTION.solve(problem, Request(time_limit=options.time_limit))
    basis = basis_of("schedule", workbook, front, front.balanced(), partial(QUESTION.plan_table, problem))
    began = time.monotonic()
    simulate(replay(problem, front.points[front.balanced()].plan), Uncertainty())
    times = {f"Risk, {RUNS:,} replays": time.monotonic() - began}
    per_lever = {one.changes[0].lever: one for one in surveys.tornado("schedule", problem, ["idle"])}
    pool = Pool()
    try:
        first_answer(pool, basis, next(iter(per_lever.values())))  # the page warms a worker as it opens
        times |= {one.name: first_answer(pool, basis, one) for one in per_lever.values()}
    finally:
        pool.close()
    print("| what | seconds | met |\n| --- | --- | --- |")
    for name, seconds in times.items():
        print(f"| {name} | {seconds:.2f} | {'yes' if seconds <= SECONDS else 'NO'} |")
    return int(max(times.values()) > SECONDS)


if __name__ == "__main__":
    raise SystemExit(main())
