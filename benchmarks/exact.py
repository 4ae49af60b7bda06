"""Measures the work schedule's proofs and, on some workbooks, its bounds. Prints Markdown tables.

python -m benchmarks.exact [--seed N] [--bounds WORKBOOK ...]
"""

import argparse
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from pymoo.indicators.hv import HV

from benchmarks.markdown import number, print_heading, print_row
from planner.pareto.goals import Request
from planner.schedule.bounds.lower_bounds import Bounds
from planner.schedule.bounds.time_windows import TimeWindows
from planner.schedule.question import QUESTION
from planner.workbook.files import read_workbook
from planner.workbook.table import Table, Workbook

PAPERS = Path(__file__).resolve().parent.parent / "data"
NEVER_IDLE = 1000  # an idle weight that no other goal can outweigh
REFERENCE_MARGIN = 0.1  # of each goal's range, beyond the front, for the hypervolume
LEAST_HYPERVOLUME = 0.99  # of the search's, that `auto` must keep although it spends time on proofs


class Case(NamedTuple):
    """A request whose `optimum` is to be proved within its time limit."""

    name: str
    workbook: Workbook
    request: Request
    optimum: float


def cases(seed: int) -> Iterator[Case]:
    """The papers' examples."""
    windows, crews = read_workbook(PAPERS / "pm-windows-3"), read_workbook(PAPERS / "crews-8")
    for engine, seconds in (("cpsat", 2), ("milp", 20), ("auto", 10)):
        request = Request(objectives=("makespan",), engine=engine, time_limit=seconds, seed=seed)
        yield Case("pm-windows-3", windows, request, 50)
        yield Case("pm-windows-3 without its windows", windows.with_table("pm_windows", Table()), request, 39)
    rows = crews.table("technicians").records()
    people = [row | {"idle_weight": NEVER_IDLE * (row["technician"] == "R6")} for row in rows]
    request = Request(objectives=("completion", "idle"), weights=(1, 1), engine="cpsat", time_limit=60, seed=seed)
    yield Case("crews-8, R6 never idle", crews.with_records("technicians", people), request, 224)
    yield Case("crews-8, completion + idle", crews, request, 253)


def measure_proofs(seed: int) -> bool:
    """Print how long each proof takes. True if all succeed."""
    print_heading("case", "engine", "optimum", "found", "bound", "seconds")
    all_proved = True
    for name, workbook, request, optimum in cases(seed):
        problem, began = QUESTION.read(workbook), time.perf_counter()
        front = QUESTION.solve(problem, request)
        seconds, value = time.perf_counter() - began, sum(front.vectors()[0])
        bound = front.bounds.get("sum" if request.weights else request.objectives[0])
        all_proved &= front.points[0].proven and bool(np.isclose(value, optimum))
        print_row(name, request.engine, optimum, number(value), number(bound), f"{seconds:.1f}")
    return all_proved


def auto_against_search(seed: int) -> float:
    """The hypervolume of `auto`'s front for crews-8, as a share of that of the search alone."""
    problem = QUESTION.read(read_workbook(PAPERS / "crews-8"))
    requests = (Request(objectives=("completion", "idle"), engine=engine, seed=seed) for engine in ("auto", "nsga2"))
    auto, search = (np.array(QUESTION.solve(problem, request).vectors()) for request in requests)
    volume = HV(ref_point=search.max(axis=0) + REFERENCE_MARGIN * np.ptp(search, axis=0))
    return float(volume(auto) / volume(search))


def measure_bounds(paths: Sequence[Path], seed: int) -> None:
    """Print each workbook's bounds on `delay` beside the search's plan."""
    print_heading("workbook", "critical paths", "Lagrangian", "its CPU seconds", "plan in 10 s", "within")
    for path in paths:
        problem = QUESTION.read(read_workbook(path))
        found = QUESTION.solve(problem, Request(objectives=("delay",), seed=seed)).vectors()[0][0]
        bounds, began = Bounds(TimeWindows(problem), ("delay",)), time.process_time()
        bound = bounds.tightened()[0]
        seconds, gap = time.process_time() - began, 1 - bound / found if found else 0.0
        print_row(path.name, number(bounds.values[0]), number(bound), f"{seconds:.1f}", number(found), f"{gap:.0%}")


def main() -> int:
    """Run the measurements, and return 1 if a proof fails."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--bounds", type=Path, nargs="+", metavar="WORKBOOK", help="measure only these bounds")
    options = parser.parse_args()
    QUESTION.warm_up()
    if options.bounds:
        measure_bounds(options.bounds, options.seed)
        return 0
    all_proved = measure_proofs(options.seed)
    share = auto_against_search(options.seed)
    print(f"\nOn the front of crews-8, auto reaches {share:.1%} of the hypervolume of the search alone.")
    return int(not all_proved or share < LEAST_HYPERVOLUME)


if __name__ == "__main__":
    raise SystemExit(main())
