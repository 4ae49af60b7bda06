"""Compares vibration damping, the GA and the exact engines on problems like Nayeb et al.'s, in Markdown tables.

python -m benchmarks.nayeb [S1 M5 L9 ... | all] [--seeds 3] [--seconds 2] [--exact-seconds 4]

The sizes are the paper's. It does not give its problems, so these are generated. A search's makespan is its mean over
the seeds. GAP is the percentage by which that lies above the better exact engine's, which is the optimum only where it
says proved. RPD is the percentage above the best of any run. The exact engines get no plan from the search.
"""

import argparse
import math
import time
from random import Random
from statistics import mean
from typing import NamedTuple

from benchmarks.markdown import number, percent, print_heading, print_row
from benchmarks.options import positive
from benchmarks.schedule.scores import Score
from benchmarks.schedule.trials import WITHOUT_SEARCH, WORKERS, checked
from planner.pareto.goals import NoPlanError, Request
from planner.schedule.exact.support import ENGINES as EXACT
from planner.schedule.exact.support import objection
from planner.schedule.model.problem import Problem
from planner.schedule.question import QUESTION
from planner.workbook.table import Table, Workbook

SEARCHES = ("nsga2", "vdo")
MOST_OPERATIONS, CHOICES = 10, 3
# Jobs, machines, workers, and PMs of each machine.
_SMALL = (3, 3, 2, 2), (4, 4, 3, 2), (5, 4, 4, 2), (6, 5, 3, 2), (6, 5, 4, 2), (7, 5, 3, 3), (8, 5, 4, 3), (9, 6, 4, 3)
_MEDIUM = (11, 9, 7, 4), (13, 10, 10, 4), (15, 13, 12, 4), (17, 15, 15, 4), (18, 16, 15, 5), (19, 16, 15, 5)
_CLASSES = {
    "S": (*_SMALL, (9, 7, 6, 3)),
    "M": (*_MEDIUM, (19, 18, 17, 5), (20, 18, 17, 5), (20, 19, 18, 5)),
    "L": tuple((30 + 5 * step, 20 + 5 * step, 20 + 5 * step, 6 + step) for step in range(9)),
}
SIZES = {f"{letter}{place}": size for letter, sizes in _CLASSES.items() for place, size in enumerate(sizes, 1)}
USUAL = [name for name in SIZES if name[1] in "159"]


class Run(NamedTuple):
    """What one engine made of one problem."""

    makespan: float  # infinite without a plan for all the work
    proved: bool = False
    seconds: float = 0.0


def generate(jobs: int, machines: int, workers: int, pms: int, seed: int) -> Workbook:
    """A job has an operation per machine, up to 10. Each takes 4 to 20 hours, by which of 3 machines and 3 workers."""
    random, operations = Random(seed), min(machines, MOST_OPERATIONS)
    kit = [f"M{machine + 1}" for machine in range(machines)]
    people = [f"W{worker + 1}" for worker in range(workers)]
    tasks = [{"order": f"J{job + 1}", "task": step + 1} for job in range(jobs) for step in range(operations)]
    durations, windows = [], []
    for task in tasks:
        for machine in random.sample(kit, min(CHOICES, machines)):
            for person in random.sample(people, min(CHOICES, workers)):
                durations.append({**task, "machine": machine, "technician": person, "duration": random.randint(4, 20)})
    period = max(12, 8 * len(tasks) // min(jobs, machines, workers) // pms)  # spreads the PMs over a likely plan
    for machine in kit:
        for turn in range(pms):
            hours, slack = random.randint(3, 6), random.randint(0, 3)
            opens = turn * period + random.randint(0, period - hours - slack)
            window = {"earliest_start": opens, "latest_end": opens + hours + slack, "duration": hours}
            windows.append({"pm": f"PM {turn + 1} of {machine}", "machine": machine, **window})
    return Workbook(
        {
            "machines": Table.from_records({"machine": name} for name in kit),
            "technicians": Table.from_records({"technician": name} for name in people),
            "tasks": Table.from_records(tasks),
            "durations": Table.from_records(durations),
            "pm_windows": Table.from_records(windows),
        }
    )


def run(problem: Problem, engine: str, seconds: float, seed: int = 0) -> Run:
    """Minimise the makespan. An exact engine gets no help from the search."""
    if engine in EXACT and objection(problem, ("makespan",), engine):
        return Run(math.inf)
    request = Request(objectives=("makespan",), engine=engine, time_limit=seconds, seed=seed, workers=WORKERS)
    began = time.perf_counter()
    try:
        point = (WITHOUT_SEARCH if engine in EXACT else QUESTION).solve(problem, request).points[0]
    except NoPlanError:
        return Run(math.inf, seconds=time.perf_counter() - began)
    taken, figures = time.perf_counter() - began, checked(problem, point.plan)
    return Run(math.inf, seconds=taken) if figures["left_out"] else Run(figures["makespan"], point.proven, taken)


def gap_and_rpd(runs: dict[str, list[Run]], engine: str) -> tuple[float | None, float | None]:
    """A search's gap to the exact engines' best, and its relative percentage deviation from the best of all."""
    score = Score(engine, (mean(made.makespan for made in runs[engine]),))
    exact = min(made.makespan for name in EXACT for made in runs[name])
    return score.gap_to(exact), score.gap_to(min(made.makespan for own in runs.values() for made in own))


def _cell(runs: list[Run]) -> str:
    proved = ", proved" * all(made.proved for made in runs)
    return f"{number(mean(made.makespan for made in runs))}{proved} ({mean(made.seconds for made in runs):.1f} s)"


def main() -> None:
    """Print a row per problem, and the mean gaps per class of size."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sizes", nargs="*", default=USUAL, help="S1 to S9, M1 to M9, L1 to L9, or all")
    parser.add_argument("--seeds", type=positive(int), default=3)
    parser.add_argument("--seconds", type=positive(float), default=2.0)
    parser.add_argument("--exact-seconds", type=positive(float), default=4.0)
    options = parser.parse_args()
    if unknown := set(options.sizes) - {*SIZES, "all"}:
        parser.error(f"no size {', '.join(sorted(unknown))}")
    QUESTION.warm_up()
    measures = [f"{measure} {engine}" for engine in SEARCHES for measure in ("GAP", "RPD")]
    print_heading("problem", "jobs x machines x workers x PMs", "operations and PMs", *EXACT, *SEARCHES, *measures)
    results: dict[str, list[float | None]] = {}
    for name in SIZES if "all" in options.sizes else options.sizes:
        problem = QUESTION.read(generate(*SIZES[name], seed=list(SIZES).index(name)))
        runs = {engine: [run(problem, engine, options.exact_seconds)] for engine in EXACT}
        for engine in SEARCHES:
            runs[engine] = [run(problem, engine, options.seconds, seed) for seed in range(options.seeds)]
        results[name] = [value for engine in SEARCHES for value in gap_and_rpd(runs, engine)]
        size = " x ".join(map(str, SIZES[name]))
        print_row(name, size, len(problem.jobs), *map(_cell, runs.values()), *map(percent, results[name]))
    print_heading("mean of", *measures)
    for title in ("Small", "Medium", "Large"):
        if rows := [row for name, row in results.items() if name[0] == title[0]]:
            columns = ([value for value in column if value is not None] for column in zip(*rows, strict=True))
            print_row(title, *(f"{percent(mean(known))} of {len(known)}" if known else "" for known in columns))


if __name__ == "__main__":
    main()
