"""The pymoo adapter: NSGA-II, or its GA for one objective, over genomes that only the caller understands."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.config import Config
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination

from planner.pareto.front import Vector

Config.warnings["not_compiled"] = False
Genome = TypeVar("Genome")


@dataclass(frozen=True)
class Scored(Generic[Genome]):
    """A lower `rank` wins outright; at equal rank, `vector` is minimised."""

    genome: Genome
    vector: Vector
    rank: Vector = ()


class Breeder(Protocol[Genome]):
    """Operators return new genomes, and leave their arguments as they are."""

    def cross(self, mother: Genome, father: Genome, random: np.random.Generator) -> Genome:
        """A child of two parents."""

    def mutate(self, genome: Genome, random: np.random.Generator) -> Genome:
        """A changed copy."""

    def develop(self, genomes: list[Genome]) -> list[Scored[Genome]]:
        """Decode one generation's children, and improve them by local search."""


@dataclass(frozen=True)
class Breeding:
    """The size of the population and of each generation, and the chances of crossover and mutation."""

    population: int
    children: int
    crossover_rate: float
    mutation_rate: float


@dataclass
class _Box:
    """Keeps numpy from looking inside a genome, and pymoo from copying it."""

    genome: Any
    rank: Vector = ()

    def __deepcopy__(self, memo: object) -> "_Box":
        return self


class _Crossover(Crossover):
    def __init__(self, breeder: Breeder[Any], rate: float, random: np.random.Generator) -> None:
        super().__init__(2, 1, prob=rate)
        self.breeder, self.random = breeder, random

    def _do(self, problem: Problem, parents: np.ndarray, *args: Any, **kwargs: Any) -> np.ndarray:
        pairs = zip(parents[0, :, 0], parents[1, :, 0], strict=True)
        return np.array([[[_Box(self.breeder.cross(a.genome, b.genome, self.random))] for a, b in pairs]])


class _Mutation(Mutation):
    def __init__(self, breeder: Breeder[Any], rate: float, random: np.random.Generator) -> None:
        super().__init__(prob=rate)
        self.breeder, self.random = breeder, random

    def _do(self, problem: Problem, children: np.ndarray, *args: Any, **kwargs: Any) -> np.ndarray:
        return np.array([[_Box(self.breeder.mutate(box.genome, self.random))] for box in children[:, 0]])


def _population(scored: Sequence[Scored[Any]]) -> Population:
    boxes = np.array([[_Box(child.genome, child.rank)] for child in scored])
    return Population.new(X=boxes, F=np.array([child.vector for child in scored], dtype=float))


def _set_ranks(*populations: Population) -> None:
    """Ranks reach pymoo as constraint violation: 0 for the best rank present, 1 for the next, and so on."""
    members = [member for population in populations for member in population]
    places = {rank: place for place, rank in enumerate(sorted({member.X[0].rank for member in members}))}
    for member in members:
        member.G = member.CV = np.array([float(places[member.X[0].rank])])


def evolve(
    breeder: Breeder[Genome], seeds: Sequence[Scored[Genome]], breeding: Breeding, seed: int, over: Callable[[], bool]
) -> None:
    """Breed from `seeds` until `over()`. The breeder sees every child, so it keeps what it wants of them."""
    random = np.random.default_rng(seed)
    objectives = len(seeds[0].vector)
    first = _population(seeds)
    algorithm = (GA if objectives == 1 else NSGA2)(
        pop_size=breeding.population,
        n_offsprings=breeding.children,
        sampling=first,
        crossover=_Crossover(breeder, breeding.crossover_rate, random),
        mutation=_Mutation(breeder, breeding.mutation_rate, random),
        eliminate_duplicates=False,
    )
    problem = Problem(n_var=1, n_obj=objectives, n_ieq_constr=1)
    algorithm.setup(problem, termination=NoTermination(), seed=seed)
    _set_ranks(first)
    algorithm.tell(infills=first)
    while not over():
        developed = breeder.develop([child.X[0].genome for child in algorithm.ask()])
        # Twins would crowd out the variety that crossover lives on.
        present = {(member.X[0].rank, tuple(member.F)) for member in algorithm.pop}
        novel = {(child.rank, child.vector): child for child in developed if (child.rank, child.vector) not in present}
        if novel:
            children = _population(list(novel.values()))
            _set_ranks(algorithm.pop, children)
            algorithm.tell(infills=children)
