"""Measures field service planning against exact results, and prints a Markdown table.

python -m benchmarks.service [small] [paper] [large] [risk]
"""

import argparse
from collections.abc import Iterator
from itertools import count

import numpy as np

from benchmarks.parts import Line, against_exact, run_parts, small_front, timed
from benchmarks.service.cases import LARGE, SMALL, Size, generate
from planner.examples import example
from planner.pareto.front import non_dominated
from planner.pareto.goals import NoPlanError, Request
from planner.pareto.metrics import hypervolume_share
from planner.service.explain import certain_blocks
from planner.service.milp.relaxed import lowest_cost
from planner.service.options import options_of
from planner.service.problem import Problem
from planner.service.question import QUESTION
from planner.service.simulate import compare


def _case(size: Size, seed: int, **shape: float) -> tuple[Problem, str]:
    """A draw whose limits plainly allow no plan is passed over."""
    draws = (QUESTION.read(generate(size, seed + 1000 * attempt, **shape)) for attempt in count())
    problem = next(one for one in draws if not certain_blocks(options_of(one)))
    return problem, f"{' x '.join(map(str, size))}, {len(problem.visits):,} visits"


def small(options: argparse.Namespace) -> Iterator[Line]:
    problem = QUESTION.read(example("service-small"))
    exact = small_front(QUESTION)
    for engine, limit in (("milp", 30), ("nsga2", 2)):
        front, seconds = timed(QUESTION, problem, engine=engine, time_limit=limit, seed=options.seed)
        proved = sum(point.proven for point in front.points)
        yield f"service-small, {engine}", f"{against_exact(front, exact)}, {proved} proved, {seconds:.1f} s"


def paper(options: argparse.Namespace) -> Iterator[Line]:
    """The MILP starts from the search's plans. A front that it does not finish proving is no yardstick."""
    for number, size in enumerate(SMALL):
        problem, name = _case(size, options.seed + number)
        found, seconds = timed(QUESTION, problem, engine="nsga2", time_limit=5, seed=options.seed)
        exact, proving = timed(
            QUESTION, problem, found, engine="milp", time_limit=options.proof_seconds, seed=options.seed
        )
        share = hypervolume_share(found.vectors(), exact.vectors())
        proof = f"proved in {proving:.0f} s" if exact.complete else "not proved"
        points = f"{len(found.points)} points against {len(exact.points)}, {proof}"
        yield name, f"{share:.2%} of the exact hypervolume in {seconds:.1f} s; {points}"


def large(options: argparse.Namespace) -> Iterator[Line]:
    """With due periods that bunch, and spread evenly, which leaves a narrow front that is harder to repeat."""
    for peaks, kind in ((0.5, "bunched"), (0.0, "even")):
        problem, name = _case(LARGE[-1], options.seed, peaks=peaks)
        runs = [timed(QUESTION, problem, time_limit=30, seed=options.seed + step) for step in range(5)]
        name, fronts = f"{name}, {kind}", [front.vectors() for front, _ in runs]
        fewest, slowest = min(map(len, fronts)), max(seconds for _, seconds in runs)
        yield name, f"at least {fewest} plans, at most {slowest:.1f} s"
        bound, worst = lowest_cost(options_of(problem), lambda: 300), max(front[0][0] for front in fronts)
        yield name, f"cheapest at most {worst:,.0f} against HiGHS's bound of {bound:,.0f} ({worst / bound - 1:+.2%})"
        pooled = [vector for front in fronts for vector in front]
        shares = [hypervolume_share(front, [pooled[n] for n in non_dominated(pooled)]) for front in fronts]
        spread = float(np.ptp(shares) / np.mean(shares))
        yield name, f"the hypervolume varies by {spread:.2%} over 5 seeds"


def risk(options: argparse.Namespace) -> Iterator[Line]:
    results = compare(QUESTION.read(example("cng-stations")), Request(time_limit=5, seed=options.seed))
    shares = {name: one.overrun_share for name, one in results.items() if not isinstance(one, NoPlanError)}
    measured = ", ".join(f"{name} {share:.2%}" for name, share in shares.items())
    yield "cng-stations, middle plans", f"overruns: {measured}"


PARTS = {"small": small, "paper": paper, "large": large, "risk": risk}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--proof-seconds", type=float, default=900, help="the most for each exact front in `paper`")
    run_parts(QUESTION, PARTS, parser)


if __name__ == "__main__":
    main()
