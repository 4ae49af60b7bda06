"""Measures field service planning against its targets, and prints a Markdown table.

python -m benchmarks.service [small] [paper] [large] [risk]
"""

import argparse
import time
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.service_cases import LARGE, SMALL, Size, generate
from planner.examples import example
from planner.pareto.front import Front, non_dominated
from planner.pareto.goals import NoPlanError, Request
from planner.pareto.metrics import hypervolume_share
from planner.service.explain import certain_blocks
from planner.service.milp.relaxed import lowest_cost
from planner.service.options import options_of
from planner.service.problem import Plan, Problem
from planner.service.question import QUESTION
from planner.service.simulate import compare

ROOT = Path(__file__).resolve().parent.parent
Line = tuple[str, str, str, bool]  # case, target, measured, met


def _timed(problem: Problem, start: Front[Plan] | None = None, **request: Any) -> tuple[Front[Plan], float]:
    began, plans = time.monotonic(), [point.plan for point in start.points] if start else []
    return QUESTION.solve(problem, Request(**request), start_from=plans), time.monotonic() - began


def _case(size: Size, seed: int, **shape: float) -> tuple[Problem, str]:
    """A draw whose limits plainly allow no plan is passed over."""
    draws = (QUESTION.read(generate(size, seed + 1000 * attempt, **shape)) for attempt in count())
    problem = next(one for one in draws if not certain_blocks(options_of(one)))
    return problem, f"{' x '.join(map(str, size))}, {len(problem.visits):,} visits"


def small(options: argparse.Namespace) -> Iterator[Line]:
    problem = QUESTION.read(example("service-small"))
    exact = np.loadtxt(ROOT / "tests/service/small-front.csv", delimiter=",", skiprows=1)
    for engine, limit, proofs in (("milp", 30, 6), ("nsga2", 2, 0)):
        front, seconds = _timed(problem, engine=engine, time_limit=limit, seed=options.seed)
        same = len(front.points) == len(exact) and np.allclose(front.vectors(), exact, rtol=0, atol=1e-6)
        proved = sum(point.proven for point in front.points)
        measured = f"{len(front.points)} points, {proved} proved, {seconds:.1f} s"
        yield (
            f"service-small, {engine}",
            "the 6 exact points" + ", proved" * bool(proofs),
            measured,
            same and proved == proofs,
        )


def paper(options: argparse.Namespace) -> Iterator[Line]:
    """The MILP starts from the search's plans. A front that it does not finish proving is no yardstick."""
    for number, size in enumerate(SMALL):
        problem, name = _case(size, options.seed + number)
        found, seconds = _timed(problem, engine="nsga2", time_limit=5, seed=options.seed)
        exact, proving = _timed(problem, found, engine="milp", time_limit=options.proof_seconds, seed=options.seed)
        share = hypervolume_share(found.vectors(), exact.vectors())
        proof = f"proved in {proving:.0f} s" if exact.complete else "not proved"
        measured = f"{share:.2%} in {seconds:.1f} s; {len(found.points)} points against {len(exact.points)}, {proof}"
        yield name, "99% of the exact hypervolume, 5 s", measured, exact.complete and share >= 0.99


def large(options: argparse.Namespace) -> Iterator[Line]:
    """With due periods that bunch, and spread evenly, which leaves a narrow front that is harder to repeat."""
    for peaks, kind in ((0.5, "bunched"), (0.0, "even")):
        problem, name = _case(LARGE[-1], options.seed, peaks=peaks)
        runs = [_timed(problem, time_limit=30, seed=options.seed + step) for step in range(5)]
        name, fronts = f"{name}, {kind}", [front.vectors() for front, _ in runs]
        fewest, slowest = min(map(len, fronts)), max(seconds for _, seconds in runs)
        yield name, "40 plans, 30 s", f"at least {fewest} plans, at most {slowest:.1f} s", fewest >= 40 and slowest < 31
        bound, worst = lowest_cost(options_of(problem), lambda: 300), max(front[0][0] for front in fronts)
        measured = f"at most {worst:,.0f} against {bound:,.0f} ({worst / bound - 1:+.2%})"
        yield name, "cheapest within 2% of HiGHS's bound", measured, worst <= 1.02 * bound
        pooled = [vector for front in fronts for vector in front]
        shares = [hypervolume_share(front, [pooled[n] for n in non_dominated(pooled)]) for front in fronts]
        spread = float(np.ptp(shares) / np.mean(shares))
        yield name, "hypervolume varies under 1%, 5 seeds", f"{spread:.2%} from lowest to highest", spread < 0.01


def risk(options: argparse.Namespace) -> Iterator[Line]:
    results = compare(QUESTION.read(example("cng-stations")), Request(time_limit=5, seed=options.seed))
    shares = {name: one.overrun_share for name, one in results.items() if not isinstance(one, NoPlanError)}
    measured = ", ".join(f"{name} {share:.2%}" for name, share in shares.items())
    yield (
        "cng-stations, middle plans",
        "robust overruns less than nominal",
        measured,
        shares["robust"] < shares["nominal"],
    )


PARTS = {"small": small, "paper": paper, "large": large, "risk": risk}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; default: all")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--proof-seconds", type=float, default=900, help="the most for each exact front in `paper`")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no part {', '.join(sorted(unknown))}")
    QUESTION.warm_up()
    print("| case | target | measured | met |\n| --- | --- | --- | --- |")
    for name in options.parts or PARTS:
        for case, target, measured, met in PARTS[name](options):
            print(f"| {case} | {target} | {measured} | {'yes' if met else 'NO'} |", flush=True)


if __name__ == "__main__":
    main()
