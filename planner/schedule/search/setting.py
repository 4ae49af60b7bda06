"""What all the walks on one problem share, and what a walk aims at."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from planner.compiled import Array
from planner.pareto.front import Vector
from planner.schedule.goals import GOALS
from planner.schedule.problem import Problem
from planner.schedule.search.codec import Codec
from planner.schedule.search.kernels import layout
from planner.schedule.search.kernels.layout import Site
from planner.schedule.search.site import build_site, mirrored
from planner.schedule.search.ways import Ways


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
        self.site = build_site(problem, ways)
        self.codec = Codec(problem, self.site, ways.ways)
        self.size = len(self.site.jobs)
        self.published = self.codec.published() if any(job.published for job in problem.jobs) else None
        orders = self.site.orders
        self.hopeless_backlog = float(orders["backlog"][orders["possible"] == 0].sum())

    @cached_property
    def mirror(self) -> Site:
        return mirrored(self.site, self.problem.max_break)

    @cached_property
    def can_mirror(self) -> bool:
        """Pins, time off and changing levels mean nothing in a plan that runs backwards."""
        facts = self.site.facts[0]
        return not (facts["has_unsure"] or facts["has_leaves"] or self.site.jobs["pinned"].any())

    def is_about_finishing(self, aim: Aim) -> bool:
        """Whether the makespan is all that counts, but for ties."""
        return "makespan" in self.goals and aim.sole == self.goals.index("makespan")

    def found(self, genes: Array, totals: Array) -> Found:
        rank = [*totals[layout.MUSTS : layout.PMS + 1], *([totals[layout.BACKLOG]] if self.ranks_backlog else [])]
        vector = np.round(self.signs * totals[self.columns], 7)
        tidiness = totals[layout.URGENCY] - 1e9 * totals[layout.WISHES] + 1e6 * totals[layout.CHANGES]
        return Found(genes.copy(), tuple(np.round(rank, 6).tolist()), tuple(vector.tolist()), float(tidiness))

    def is_short(self, found: Found) -> bool:
        """Whether it leaves out orders that some plan might hold."""
        return self.ranks_backlog and found.rank[-1] > self.hopeless_backlog + 1e-6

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
            guide[layout.SCARCE], guide[layout.LOAD] = (
                1.0,
                TUNE.get("pack_load", 1.0) / max(self.site.facts[0]["horizon"] / 60, 24),
            )
            return rows
        least = 1e-7 * max(aim.weights) or 1e-9
        guide[layout.LOAD] = (
            TUNE.get("load", 0.5) * (weight[layout.MAKESPAN] + 0.1 * rows["steepness"][layout.MAKESPAN]) / labour
        )
        guide[layout.LOAD] += TUNE.get("tload", 0.05) * weight[layout.TARDINESS]
        guide[layout.URGENCY] = TUNE.get("urg", 0.01) * weight[layout.TARDINESS] + least
        guide[layout.SCARCE] = TUNE.get("scarce", 0.1) * weight[layout.TARDINESS]
        guide[layout.SQUARES] = weight[layout.BALANCE]
        guide[layout.WISHES] = 100 * least * hours * self.size
        guide[layout.CHANGES] = 10 * least * hours
        return rows


import json
import os

TUNE = json.loads(os.environ.get("TUNE", "{}"))
