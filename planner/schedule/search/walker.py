"""One board, and the walks that work on any problem. Each thread has its own."""

from typing import Any

import numpy as np

from planner.bundle import Bundle
from planner.compiled import Array, random_state
from planner.schedule.search.kernels import layout, walks
from planner.schedule.search.kernels.layout import BEST, MODEL, PUBLISHED, Board, Course
from planner.schedule.search.kernels.lineup_walk import anneal_lineup
from planner.schedule.search.setting import Aim, Found, Setting

SHELVED_GENES = 300_000  # room for the trade-offs that a walk passes; a large plan is too slow to copy that often
MOST_SHELVED = 200


class Walker:
    def __init__(self, setting: Setting, keeps_trade_offs: bool) -> None:
        self.setting, site, length = setting, setting.site, setting.codec.length
        self.board = Board(
            genes=np.zeros((layout.SPARE + 1, length), np.int64),
            totals=np.zeros((BEST + 1, layout.TOTALS)),
            lines=np.zeros(site.facts[0]["entries"], layout.ENTRY),
            desks=np.zeros(len(site.resources), layout.DESK),
            orders=np.zeros(len(site.orders), layout.PROGRESS),
            todo=np.zeros(setting.size, layout.TODO),
            queue=np.zeros((setting.size + 1, 2)),
            wanted=self.wanted(),
            stack=np.zeros(setting.size + 1, np.int64),
            drops=np.zeros(len(site.links) + 1, np.int64),
            touched=np.zeros(setting.size, np.int64),
            picks=np.zeros((5, len(site.resources) + 64), np.int64),
            levels=np.zeros((2, site.levels.shape[1])),
            mood=np.zeros(1, layout.MOOD),
            random=random_state(0),
        )
        if setting.published is not None:
            self.board.genes[PUBLISHED] = setting.published
        shelves = min(MOST_SHELVED, SHELVED_GENES // length) if keeps_trade_offs else 0
        shelves *= shelves >= 30
        self.course = Course(
            np.zeros(layout.TOTALS, layout.AIM),
            np.zeros(1, layout.HEAT),
            np.zeros((shelves, length), np.int64),
            np.zeros((shelves, layout.TOTALS)),
        )
        self.heat = self.course.heat[0]
        self.heat["ranks_backlog"] = setting.ranks_backlog
        self._bundles: tuple[Any, Any] = Bundle(self.board), Bundle(self.course)

    def wanted(self) -> Array:
        """Every job pending, and free to go anywhere."""
        wanted = np.zeros(self.setting.size, layout.TODO)
        wanted["pending"], wanted["not_before"] = 1, -layout.NEVER
        wanted["way"] = wanted["model"] = layout.NONE
        return wanted

    def seed(self, *seed: int) -> None:
        self.board.random[:] = random_state(*seed)

    def steer(self, aim: Aim, packing: bool = False) -> None:
        """`packing` sets the goals aside, to get more of the work in."""
        self.course.aim[:] = self.setting.aim_rows(aim, packing)
        self.heat["packing"], self.heat["found"] = packing, 0
        self.heat["temperature"] = self.heat["backlog_temperature"] = 0.0

    def set_mood(self, **weights: float) -> None:
        mood = self.board.mood
        mood[:] = 0
        for name, value in {"haste": 1.0, "fit": 1.0, "finish_by": 0, "training": -0.01, **weights}.items():
            mood[name] = value

    def _walk(self, action: int, steps: int = 1) -> None:
        site = self.setting.bundle
        walks.walk(site, self.setting.mirror if action == walks.JUSTIFY else site, *self._bundles, action, steps)

    def build(self, wanted: Array, model: Array = None) -> Found:
        self.board.wanted[:] = wanted
        if model is not None:
            self.board.genes[MODEL] = model
        self._walk(walks.BUILD)
        return self.best()

    def load(self, genes: Array) -> Found:
        self.board.genes[MODEL] = genes
        self._walk(walks.LOAD)
        return self.best()

    def anneal(self, steps: int, chance: float) -> None:
        self.heat["chance"] = chance
        self._walk(walks.ANNEAL, steps)

    def justify(self, steps: int, chance: float) -> None:
        self.heat["chance"] = chance
        self.board.wanted[:] = self.wanted()
        self._walk(walks.JUSTIFY, steps)

    def anneal_lineup(self, lineup: Any, steps: int, chance: float) -> None:
        self.heat["chance"] = chance
        anneal_lineup(self.setting.bundle, *self._bundles, lineup, steps + 1)

    def best(self) -> Found:
        return self.setting.found(self.board.genes[BEST], self.board.totals[BEST])

    def trade_offs(self) -> list[Found]:
        course = self.course
        return [self.setting.found(course.found_genes[at], course.found_totals[at]) for at in range(self.heat["found"])]
