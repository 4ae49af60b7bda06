"""A benchmark in named parts, each of which measures some cases."""

import argparse
import time
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.markdown import print_heading, print_row
from planner.pareto.front import Front, PlanT
from planner.pareto.goals import Request
from planner.pareto.question import ProblemT, Question

Line = tuple[str, str]  # the case, and what was measured
Part = Callable[[argparse.Namespace], Iterator[Line]]


def timed(
    question: Question[ProblemT, PlanT], problem: ProblemT, start: Front[PlanT] | None = None, **request: Any
) -> tuple[Front[PlanT], float]:
    """A solve, and its seconds."""
    began, plans = time.monotonic(), [point.plan for point in start.points] if start else []
    return question.solve(problem, Request(**request), start_from=plans), time.monotonic() - began


def small_front(question: Question[Any, Any]) -> np.ndarray:
    """The exact front of the question's small example."""
    path = Path(__file__).resolve().parent.parent / "tests" / question.name / "small-front.csv"
    return np.loadtxt(path, delimiter=",", skiprows=1)


def against_exact(front: Front[Any], exact: np.ndarray) -> str:
    """Whether a front is the exact one, in words."""
    is_same = len(front.points) == len(exact) and np.allclose(front.vectors(), exact, rtol=0, atol=1e-6)
    return f"{len(front.points)} points, {'' if is_same else 'not '}the exact front"


def run_parts(question: Question[Any, Any], parts: Mapping[str, Part], parser: argparse.ArgumentParser) -> None:
    """Prints a Markdown table of the parts named on the command line. `parser` has any options of their own."""
    parser.prog = f"python -m benchmarks.{question.name}"
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(parts)}; default: all")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"no part {', '.join(sorted(unknown))}")
    question.warm_up()
    print_heading("case", "measured")
    for name in options.parts or parts:
        for line in parts[name](options):
            print_row(*line)
