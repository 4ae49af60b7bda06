"""Measures the work schedule's exact engines against their targets, and prints a Markdown table.

python -m benchmarks.exact [--seed N]
"""

import argparse
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from pymoo.indicators.hv import HV

from planner.pareto.goals import Request
from planner.schedule.question import QUESTION
from planner.workbook.files import read_workbook
from planner.workbook.table import Table, Workbook

PAPERS = Path(__file__).resolve().parent.parent / "data"
Case = tuple[str, Workbook, Request, float]  # with the value to prove within the request's time limit


def cases(seed: int) -> Iterator[Case]:
    windows, crews = read_workbook(PAPERS / "pm-windows-3"), read_workbook(PAPERS / "crews-8")
    for engine, seconds in (("cpsat", 2), ("milp", 20), ("auto", 10)):
        request = Request(objectives=("makespan",), engine=engine, time_limit=seconds, seed=seed)
        yield "pm-windows-3", windows, request, 50
        yield "pm-windows-3 without its windows", windows.with_table("pm_windows", Table()), request, 39
    people = [row | {"idle_weight": 1000 * (row["technician"] == "R6")} for row in crews.table("technicians").records()]
    request = Request(objectives=("completion", "idle"), weights=(1, 1), engine="cpsat", time_limit=60, seed=seed)
    yield "crews-8, R6 never idle", crews.with_records("technicians", people), request, 224
    yield "crews-8, completion + idle", crews, request, 253


def auto_against_search(seed: int) -> float:
    problem = QUESTION.read(read_workbook(PAPERS / "crews-8"))
    requests = (Request(objectives=("completion", "idle"), engine=engine, seed=seed) for engine in ("auto", "nsga2"))
    auto, search = (np.array(QUESTION.solve(problem, request).vectors()) for request in requests)
    volume = HV(ref_point=search.max(axis=0) + 0.1 * np.ptp(search, axis=0))
    return float(volume(auto) / volume(search))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    seed, missed = parser.parse_args().seed, 0
    QUESTION.warm_up()
    print("| case | engine | target | found | bound | seconds | met |\n" + "| --- " * 7 + "|")
    for name, workbook, request, target in cases(seed):
        problem, began = QUESTION.read(workbook), time.monotonic()
        front = QUESTION.solve(problem, request)
        seconds, value = time.monotonic() - began, sum(front.vectors()[0])
        bound = front.bounds["sum" if request.weights else request.objectives[0]]
        met = front.points[0].proven and abs(value - target) < 1e-6
        missed += not met
        cells = name, request.engine, f"{target} proved in {request.time_limit} s", f"{value:g}", f"{bound:g}"
        print("|", " | ".join([*cells, f"{seconds:.1f}", "yes" if met else "no"]), "|", flush=True)
    share = auto_against_search(seed)
    aim = "99% of the search's hypervolume in 10 s"
    print(f"| crews-8, front | auto | {aim} | {share:.1%} | | | {'yes' if share >= 0.99 else 'no'} |")
    return int(missed > 0 or share < 0.99)


if __name__ == "__main__":
    raise SystemExit(main())
