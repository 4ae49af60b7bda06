"""What all the walks on one problem share, and what a walk aims at."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from planner.bundle import Bundle
from planner.compiled import Array
from planner.pareto.front import Vector
from planner.schedule.model.goals import GOALS
from planner.schedule.model.precedence import in_sequence
from planner.schedule.model.problem import Problem
from planner.schedule.search.codec import Codec
from planner.schedule.search.kernels import layout
from planner.schedule.search.lineup import suits_lineup
from planner.schedule.search.mirror import mirrored
from planner.schedule.search.rough_cut import RoughCut
from planner.schedule.search.scarcity import demands, summed
from planner.schedule.search.shop.walker import Crews, list_crews
from planner.schedule.search.site import URGENCY_GUIDE, build_site
from planner.schedule.search.ways import Ways

FEW_ORDERS = 30  # the search soon tries every sequence of fewer that matters


@dataclass(frozen=True)
class Aim:
    """Per chosen goal, minimised: its weight, and perhaps a cap with the weight of each unit past it."""

    weights: Vector
    caps: Mapping[int, tuple[float, float]] = field(default_factory=dict)
    sole: int | None = None  # the goal beside which the others only break ties

    def value(self, vector: Vector) -> float:
        beyond = sum(steepness * max(0.0, vector[goal] - cap) for goal, (cap, steepness) in self.caps.items())
        return float(np.dot(self.weights, vector)) + beyond


@dataclass(frozen=True, eq=False)
class Found:
    """A plan as genes. A lower `rank` wins outright. `tidiness`, lower being better, tells equal plans apart."""

    genes: Array
    rank: Vector
    vector: Vector
    tidiness: float = 0.0


class Setting:
    def __init__(self, problem: Problem, goals: Sequence[str]) -> None:
        self.problem, self.goals = problem, tuple(goals)
        self.columns = [layout.GOAL_NAMES.index(name) for name in goals]
        self.signs = np.array([GOALS[name].sign for name in goals], dtype=float)
        self.ranks_backlog = "backlog" not in goals
        learns = any(person.learning_rate for person in problem.technicians)
        ways = Ways(problem, with_trainees=learns or bool({"training", "idle"} & set(goals)))
        self._demands = demands(problem)
        self.site = build_site(problem, ways, summed(self._demands))
        self.bundle: Any = Bundle(self.site)
        self.codec = Codec(problem, self.site, ways.ways)
        self.size = len(self.site.jobs)
        self.published = self.codec.published() if any(job.published for job in problem.jobs) else None
        self._outlooks: dict[tuple[bool, float, float], tuple[Array, Array]] = {}
        orders = self.site.orders
        if self.ranks_backlog:  # an order that adds nothing to the backlog must still be planned if it can
            orders["backlog"][(orders["backlog"] == 0) & (orders["kind"] == layout.TASK)] = 1e-4

    @cached_property
    def mirror(self) -> Any:
        return Bundle(mirrored(self.site, self.problem.max_break))

    @cached_property
    def can_mirror(self) -> bool:
        """Pins, time off and changing levels mean nothing in a plan that runs backwards."""
        facts = self.site.facts[0]
        return not (facts["has_unsure"] or facts["has_leaves"] or self.site.jobs["pinned"].any())

    @cached_property
    def crews(self) -> Crews | None:
        """None unless the tabu search applies. It knows no deadlines, and only ever shortens a plan."""
        return None if any(order.deadline is not None for order in self.problem.orders) else list_crews(self.site)

    @cached_property
    def rough_cut(self) -> RoughCut | None:
        return RoughCut(self.site, self._demands) if any(self._demands) and len(self._demands) >= FEW_ORDERS else None

    @cached_property
    def has_lineups(self) -> bool:
        """Whether the quick walk over sequences applies, and is needed."""
        is_open = self.problem.end is None and all(order.deadline is None for order in self.problem.orders)
        return "idle" in self.goals and is_open and suits_lineup(self.site)

    @cached_property
    def has_choices(self) -> bool:
        """Whether any job can be staffed in more than one way."""
        jobs, needs = self.site.jobs, self.site.needs
        return (jobs["ways1"] - jobs["ways0"] > 1).any() or (
            needs["options1"] - needs["options0"] > needs["count"]
        ).any()

    @cached_property
    def rank_in_sequence(self) -> Array:
        """Lower for a job than for any that waits for it."""
        ranges = self.site.jobs[["preds0", "preds1"]].tolist()
        return np.argsort(in_sequence({job: self.site.links[a:b].tolist() for job, (a, b) in enumerate(ranges)}))

    def outlook(self, packing: bool, efficiency: float, blur: float) -> tuple[Array, Array] | None:
        """The rough cut for two dials from 0 to 1, which are rounded so that few are ever worked out."""
        key = packing, 0.92 + 0.02 * round(4 * efficiency), (0.03 if packing else 0.001 * 2.5 ** round(2.4 * blur))
        if self.rough_cut and key not in self._outlooks:
            lateness = "tardiness" in self.goals
            self._outlooks[key] = self.rough_cut.solve(float(lateness), 0.001 if lateness else 1.0, *key)
        return self._outlooks.get(key)

    def is_about_finishing(self, aim: Aim) -> bool:
        """Whether the makespan is all that counts, but for ties."""
        return "makespan" in self.goals and aim.sole == self.goals.index("makespan")

    def found(self, genes: Array, totals: Array) -> Found:
        rank = [*totals[layout.MUSTS : layout.PMS + 1], *([totals[layout.BACKLOG]] if self.ranks_backlog else [])]
        vector = np.round(self.signs * totals[self.columns], 7)
        tidiness = totals[layout.URGENCY] - 1e9 * totals[layout.WISHES] + 1e6 * totals[layout.CHANGES]
        return Found(genes.copy(), tuple(np.round(rank, 6).tolist()), tuple(vector.tolist()), float(tidiness))

    def is_whole(self, found: Found) -> bool:
        """Whether every job is planned. Where backlog is a goal, the rank does not tell."""
        return bool((found.genes[self.site.jobs["at"] + layout.WAY] >= 0).all())

    def shortfall(self, found: Found) -> float:
        """0 if it leaves out only what no plan can hold; otherwise about the share of the work that is missing."""
        orders = self.site.orders
        hopeless = orders[orders["possible"] == 0]
        missed = [(hopeless["missed"] == total).sum() for total in range(layout.MUSTS, layout.PMS + 1)]
        excess = np.array(found.rank) - [*missed, hopeless["backlog"].sum()][: len(found.rank)]
        wholes = [len(orders)] * len(missed) + [orders["backlog"].sum() or 1.0]
        return float(np.sum(excess / wholes[: len(excess)], where=excess > 1e-5))

    def aim_rows(self, aim: Aim, packing: bool = False) -> Array:
        """The aim, with guides that give a slope where the goals are flat."""
        rows = np.zeros(layout.TOTALS, layout.AIM)
        rows["sign"], rows["cap"] = 1.0, 1e12
        rows["sign"][[layout.TRAINING, layout.WISHES]] = -1.0
        rows["watched"][self.columns] = 1
        rows["weight"][self.columns] = aim.weights
        for goal, (cap, steepness) in aim.caps.items():
            rows["cap"][self.columns[goal]], rows["steepness"][self.columns[goal]] = cap, steepness
            rows["weight"][self.columns[goal]] += 1e-6 * steepness
        weight, guide, orders = rows["weight"], rows["guide"], self.site.orders
        labour, hours = max(1.0, orders["labour"].sum()), self.site.facts[0]["usual_duration"] / 60
        if packing:
            guide[layout.SCARCE], guide[layout.LOAD] = 1.0, 0.2 / max(self.site.facts[0]["horizon"] / 60, 24)
            guide[layout.CHANGES] = 100.0 * ("changes" in self.goals)
            return rows
        least = 1e-7 * max(aim.weights) or 1e-9
        guide[layout.LOAD] = 2 * (weight[layout.MAKESPAN] + 0.1 * rows["steepness"][layout.MAKESPAN]) / labour
        guide[layout.LOAD] += 0.003 * weight[layout.TARDINESS]
        guide[layout.URGENCY] = URGENCY_GUIDE * weight[layout.TARDINESS] + least
        guide[layout.SCARCE] = 0.1 * weight[layout.TARDINESS]
        guide[layout.SQUARES] = weight[layout.BALANCE]
        guide[layout.WISHES] = 100 * least * hours * self.size
        guide[layout.CHANGES] = 10 * least * hours
        for goal, column in enumerate(self.columns):
            if aim.sole not in (None, goal):
                guide[column], weight[column] = guide[column] + weight[column], 0.0
        return rows
