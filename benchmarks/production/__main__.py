"""Measures production planning against exact results, and prints a Markdown table.

python -m benchmarks.production [small] [paper] [large]
"""

import argparse
import math
from collections.abc import Iterator

import numpy as np
from pymoo.indicators.hv import HV

from benchmarks.parts import Line, against_exact, run_parts, small_front, timed
from benchmarks.production.cases import generate
from planner.examples import example
from planner.production.check import check
from planner.production.exact import ProductionModel
from planner.production.question import QUESTION


def small(options: argparse.Namespace) -> Iterator[Line]:
    problem = QUESTION.read(example("production-small"))
    exact = small_front(QUESTION)
    front, seconds = timed(QUESTION, problem, engine="milp", time_limit=30, seed=options.seed)
    proved = sum(point.proven for point in front.points)
    yield "production-small, milp", f"{against_exact(front, exact)}, {proved} proved, {seconds:.1f} s"
    front, seconds = timed(QUESTION, problem, engine="nsga2", time_limit=5, seed=options.seed)
    volume = HV(ref_point=exact.max(axis=0) + 0.1 * np.ptp(exact, axis=0))
    share = volume(np.array(front.vectors())) / volume(exact)
    measured = f"{share:.2%} of the exact hypervolume, {len(front.points)} points, {seconds:.1f} s"
    yield "production-small, nsga2", measured


def paper(options: argparse.Namespace) -> Iterator[Line]:
    """The paper gives its machines and operators, but no data: these cases have 3 parts and 4 periods of 3 shifts."""
    for operators in (1, 2, 3):
        for machines in (1, 2):
            problem = QUESTION.read(generate(3, machines, operators, 4, 3, options.seed + 10 * machines + operators))
            # The weights make the two goals count alike in the cheapest plan.
            front, _ = timed(QUESTION, problem, objectives=("cost",), engine="nsga2", evaluations=20_000)
            cheapest = front.points[0].figures
            weights = (1.0, float(round(cheapest["cost"] / cheapest["failures"])))
            exact, proving = timed(QUESTION, problem, engine="milp", weights=weights, time_limit=120, seed=options.seed)
            found, seconds = timed(QUESTION, problem, engine="nsga2", weights=weights, time_limit=2, seed=options.seed)
            gap = np.dot(weights, found.vectors()[0]) / np.dot(weights, exact.vectors()[0]) - 1
            proof = f"proved in {proving:.1f} s" if exact.complete else "not proved"
            case = f"{machines} machine(s), {operators} operator(s)"
            yield case, f"{gap:.3%} above the weighted optimum in {seconds:.1f} s ({proof})"


def large(options: argparse.Namespace) -> Iterator[Line]:
    """HiGHS gets all its time for the cheapest plan alone, with no start from the search."""
    problem = QUESTION.read(generate(20, 10, 15, 12, 3, options.seed))
    front, seconds = timed(QUESTION, problem, time_limit=30, seed=options.seed)
    case = "20 parts, 10 machines, 15 operators, 12 x 3 shifts"
    yield case, f"{len(front.points)} plans, {seconds:.1f} s"
    outcome = ProductionModel(problem, ["cost"]).minimise((1.0,), (math.inf,), 120, None)
    cheapest = front.points[0].figures["cost"]
    best = math.inf if outcome.plan is None else check(problem, outcome.plan).figures["cost"]
    measured = f"cheapest {cheapest:,.0f} against HiGHS's {best:,.0f} in 120 s ({cheapest / best - 1:+.2%})"
    yield case, f"{measured}; bound {outcome.bound:,.0f}"


PARTS = {"small": small, "paper": paper, "large": large}


if __name__ == "__main__":
    run_parts(QUESTION, PARTS, argparse.ArgumentParser(description=__doc__))
