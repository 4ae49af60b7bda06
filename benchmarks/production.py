"""Measures production planning against its targets, and prints a Markdown table.

python -m benchmarks.production [small] [paper] [large]
"""

import argparse
import math
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from pymoo.indicators.hv import HV

from benchmarks.production_cases import generate
from planner.pareto.front import Front
from planner.pareto.goals import Request
from planner.production.check import check
from planner.production.exact import ProductionModel
from planner.production.problem import Plan, Problem
from planner.production.question import QUESTION
from planner.workbook.files import read_workbook

ROOT = Path(__file__).resolve().parent.parent
Line = tuple[str, str, str, bool]  # case, target, measured, met


def _timed(problem: Problem, **request: Any) -> tuple[Front[Plan], float]:
    began = time.monotonic()
    return QUESTION.solve(problem, Request(**request)), time.monotonic() - began


def small(seed: int) -> Iterator[Line]:
    problem = QUESTION.read(read_workbook(ROOT / "data/production-small"))
    exact = np.loadtxt(ROOT / "tests/production/small-front.csv", delimiter=",", skiprows=1)
    front, seconds = _timed(problem, engine="milp", time_limit=30, seed=seed)
    same = len(front.points) == len(exact) and np.allclose(front.vectors(), exact, rtol=0, atol=1e-6)
    proved = sum(point.proven for point in front.points)
    measured = f"{len(front.points)} points, {proved} proved, {seconds:.1f} s"
    yield (
        "production-small, milp",
        "the 18 exact points, proved, 30 s",
        measured,
        same and proved == 18 and seconds <= 30,
    )
    front, seconds = _timed(problem, engine="nsga2", time_limit=5, seed=seed)
    volume = HV(ref_point=exact.max(axis=0) + 0.1 * np.ptp(exact, axis=0))
    share = volume(np.array(front.vectors())) / volume(exact)
    measured = f"{share:.2%}, {len(front.points)} points, {seconds:.1f} s"
    yield "production-small, nsga2", "99% of the hypervolume, 5 s", measured, share >= 0.99


def paper(seed: int) -> Iterator[Line]:
    """The paper gives its machines and operators, but no data: these cases have 3 parts and 4 periods of 3 shifts."""
    for operators in (1, 2, 3):
        for machines in (1, 2):
            problem = QUESTION.read(generate(3, machines, operators, 4, 3, seed + 10 * machines + operators))
            # The weights make the two goals count alike in the cheapest plan.
            cheapest = _timed(problem, objectives=("cost",), engine="nsga2", evaluations=20_000)[0].points[0].figures
            weights = (1.0, float(round(cheapest["cost"] / cheapest["failures"])))
            exact, proving = _timed(problem, engine="milp", weights=weights, time_limit=120, seed=seed)
            found, seconds = _timed(problem, engine="nsga2", weights=weights, time_limit=2, seed=seed)
            gap = np.dot(weights, found.vectors()[0]) / np.dot(weights, exact.vectors()[0]) - 1
            proof = f"proved in {proving:.1f} s" if exact.complete else "not proved"
            case, target = f"{machines} machine(s), {operators} operator(s)", "within 0.1% of the weighted optimum, 2 s"
            yield case, target, f"{gap:.3%} in {seconds:.1f} s ({proof})", exact.complete and gap <= 0.001


def large(seed: int) -> Iterator[Line]:
    """HiGHS gets all its time for the cheapest plan alone, with no start from the search."""
    problem = QUESTION.read(generate(20, 10, 15, 12, 3, seed))
    front, seconds = _timed(problem, time_limit=30, seed=seed)
    case = "20 parts, 10 machines, 15 operators, 12 x 3 shifts"
    yield case, "20 plans, 30 s", f"{len(front.points)} plans, {seconds:.1f} s", len(front.points) >= 20
    outcome = ProductionModel(problem, ["cost"]).minimise((1.0,), (math.inf,), 120, None)
    cheapest = front.points[0].figures["cost"]
    best = math.inf if outcome.plan is None else check(problem, outcome.plan).figures["cost"]
    measured = f"{cheapest:,.0f} against {best:,.0f} ({cheapest / best - 1:+.2%}); bound {outcome.bound:,.0f}"
    yield case, "cheapest within 3% of HiGHS in 120 s", measured, cheapest <= 1.03 * best < math.inf


PARTS = {"small": small, "paper": paper, "large": large}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; default: all")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no part {', '.join(sorted(unknown))}")
    QUESTION.warm_up()
    print("| case | target | measured | met |\n| --- | --- | --- | --- |")
    for name in options.parts or PARTS:
        for case, target, measured, met in PARTS[name](options.seed):
            print(f"| {case} | {target} | {measured} | {'yes' if met else 'NO'} |", flush=True)


if __name__ == "__main__":
    main()
