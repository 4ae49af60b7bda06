"""The scheduling operators that pymoo breeds with. A genome is a sequence of the jobs, and who does each."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from planner.compiled import Array
from planner.pareto.evolve import Scored
from planner.schedule.search.dispatch import tiers
from planner.schedule.search.kernels import layout
from planner.schedule.search.kernels.lifting import LOYAL
from planner.schedule.search.setting import Aim, Found, Setting
from planner.schedule.search.walker import Walker


@dataclass(frozen=True)
class Genome:
    """Without `keys` it is just its `parent`. With them it is still to be decoded, with the resources of `model`."""

    parent: Found
    keys: Array = None
    model: Array = None


def scored(found: Found, only: Aim | None) -> Scored[Genome]:
    return Scored(Genome(found), (only.value(found.vector),) if only else found.vector, found.rank)


class Operators:
    def __init__(self, setting: Setting, develop: Callable[[list[Genome]], list[Scored[Genome]]]) -> None:
        self.setting, self.develop = setting, develop
        self._at = setting.site.jobs["at"]
        self._sizes = np.diff([*self._at, setting.codec.length])

    def _keys(self, genes: Array) -> Array:
        """Starts, with what is left out at the end."""
        starts, placed = genes[self._at + layout.START], genes[self._at + layout.WAY] >= 0
        return np.where(placed, starts, starts.max() + 1).astype(float)

    def cross(self, mother: Genome, father: Genome, random: np.random.Generator) -> Genome:
        """Some orders keep their places in the mother's sequence, and the others fill the rest in the father's (POX).

        Or the mother's sequence is followed up to a cut. Either way no job overtakes one of its order that it waits
        for, and each job brings its people and machines from the parent that placed it.
        """
        own, other = self._keys(mother.parent.genes), self._keys(father.parent.genes)
        orders = self.setting.site.jobs["order"]
        if random.random() < 0.5 and orders.max() > 2:
            from_father = (random.random(orders.max() + 1) < random.uniform(0.1, 0.5))[orders]
        else:
            from_father = own > np.quantile(own, random.uniform(0.3, 0.8))
        keys, moved = own.copy(), np.flatnonzero(from_father)
        keys[moved[np.argsort(other[moved], kind="stable")]] = np.sort(own[moved])
        model = np.where(np.repeat(from_father, self._sizes), father.parent.genes, mother.parent.genes)
        return Genome(mother.parent, keys, model)

    def mutate(self, genome: Genome, random: np.random.Generator) -> Genome:
        """Move a few jobs in the sequence, and let a few choose their people and machines afresh."""
        genes = genome.parent.genes
        keys, model = (
            (self._keys(genes), genes.copy()) if genome.keys is None else (genome.keys.copy(), genome.model.copy())
        )
        moved, freed = random.integers(len(keys), size=(2, 1 + random.integers(3)))
        keys[moved] += random.normal(size=len(moved)) * 4 * self.setting.site.facts[0]["usual_duration"]
        model[self._at[freed] + layout.WAY] = layout.NONE
        return replace(genome, keys=keys, model=model)

    def decode(self, genome: Genome, walker: Walker, aim: Aim) -> Found:
        """A child that leaves out more than its parent is not worth improving, and gives way to the parent."""
        if genome.keys is None:
            return genome.parent
        wanted, ways = walker.wanted(), genome.model[self._at + layout.WAY]
        wanted["key"], wanted["way"] = genome.keys + np.maximum(tiers(self.setting), 0), ways
        wanted["model"], wanted["loyalty"] = layout.MODEL, LOYAL * (ways >= 0)
        walker.steer(aim)
        walker.set_mood()
        child = walker.build(wanted, genome.model)
        return child if child.rank <= genome.parent.rank else genome.parent
