"""Tunes the search's breeding by Taguchi's L9 design, and prints Markdown tables.

python -m benchmarks.taguchi [EXAMPLE ...] [--seeds 3] [--seconds 2]

The response is a front's hypervolume, as a share of what all runs on that example reach together. A trial's
signal-to-noise ratio is the one for "larger is better", over its examples and seeds. A factor's best level has the
highest mean ratio.
"""

import argparse
import math
from collections.abc import Sequence
from dataclasses import asdict, astuple, replace
from statistics import mean, stdev

from benchmarks.markdown import print_heading, print_row
from benchmarks.options import positive
from benchmarks.schedule.trials import WORKERS
from planner.examples import example, example_names
from planner.pareto.evolve import Breeding
from planner.pareto.front import Vector, non_dominated
from planner.pareto.goals import Request
from planner.pareto.metrics import hypervolume_share
from planner.schedule.model.problem import Problem
from planner.schedule.question import QUESTION
from planner.schedule.search.engine import BREEDING, Search

EXAMPLES = ("crews-8", "crews-16", "training")
LEVELS: dict[str, tuple[float, ...]] = {
    "population": (15, 30, 60),
    "children": (4, 8, 16),
    "crossover_rate": (0.2, 0.5, 0.8),
    "mutation_rate": (0.1, 0.3, 0.6),
}
# Any two columns hold every pair of levels once.
L9 = [(a, b, (a + b) % 3, (2 * a + b) % 3) for a in range(3) for b in range(3)]


def breeding_of(trial: Sequence[int]) -> Breeding:
    population, children, *rates = (values[level] for values, level in zip(LEVELS.values(), trial, strict=True))
    return Breeding(int(population), int(children), *rates)


def signal_to_noise(responses: Sequence[float]) -> float:
    """In decibels."""
    return -10 * math.log10(mean(1 / one**2 for one in responses)) if all(responses) else -math.inf


def level_means(ratios: Sequence[float]) -> list[list[float]]:
    """For each factor and level, the mean ratio of the three trials that have it."""
    pairs = list(zip(L9, ratios, strict=True))
    return [
        [mean(ratio for trial, ratio in pairs if trial[factor] == level) for level in range(3)]
        for factor in range(len(LEVELS))
    ]


def _front(problem: Problem, breeding: Breeding, seconds: float, seed: int) -> list[Vector]:
    question = replace(QUESTION, run_engines=lambda _, context, __: Search(problem, context, breeding=breeding).run())
    front = question.solve(problem, Request(engine="nsga2", time_limit=seconds, seed=seed, workers=WORKERS))
    return [] if any(QUESTION.check(problem, front.points[0].plan).left_out.values()) else front.vectors()


def _shares(name: str, seconds: float, seeds: int) -> list[list[float]]:
    """By seed, then by trial. Trials take turns, so that a slow spell of the machine is shared out."""
    problem = QUESTION.read(example(name))
    fronts = [[_front(problem, breeding_of(trial), seconds, seed) for trial in L9] for seed in range(seeds)]
    if not (found := [vector for row in fronts for front in row for vector in front]):
        raise SystemExit(f"Every plan for {name} leaves work out. Allow more time, or choose another example.")
    best = [found[position] for position in non_dominated(found)]
    return [[hypervolume_share(front, best) for front in row] for row in fronts]


def _ratios(rows: Sequence[Sequence[float]]) -> list[float]:
    return [signal_to_noise(column) for column in zip(*rows, strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("examples", nargs="*", default=EXAMPLES)
    parser.add_argument("--seeds", type=positive(int), default=3)
    parser.add_argument("--seconds", type=positive(float), default=2.0)
    options = parser.parse_args()
    usable = [name for name in example_names() if QUESTION.is_asked(example(name))]
    if not set(options.examples) <= set(usable):
        parser.error(f"choose examples from {', '.join(usable)}")
    shares = {name: _shares(name, options.seconds, options.seeds) for name in options.examples}
    ratios = _ratios([row for rows in shares.values() for row in rows])
    print_heading("trial", *LEVELS, *shares, "S/N, dB")
    for place, trial in enumerate(L9):
        means = (f"{mean(row[place] for row in rows):.2%}" for rows in shares.values())
        print_row(place + 1, *astuple(breeding_of(trial)), *means, f"{ratios[place]:.3f}")
    if not all(map(math.isfinite, ratios)):
        raise SystemExit("A run reached no hypervolume at all, so the levels cannot be ranked. Allow more time.")
    print_heading("factor", "low", "middle", "high", "range, dB", "best", "default")
    for (factor, values), own in zip(LEVELS.items(), level_means(ratios), strict=True):
        cells = (f"{value}: {ratio:.3f}" for value, ratio in zip(values, own, strict=True))
        print_row(factor, *cells, f"{max(own) - min(own):.3f}", values[own.index(max(own))], asdict(BREEDING)[factor])
    if options.seeds > 1:
        by_seed = (_ratios(rows) for rows in zip(*shares.values(), strict=True))
        noise = math.sqrt(mean(stdev(column) ** 2 for column in zip(*by_seed, strict=True)) / (3 * options.seeds))
        print(f"\nA level's standard error is about {noise:.3f} dB. A range under three times that may be chance.")


if __name__ == "__main__":
    main()
