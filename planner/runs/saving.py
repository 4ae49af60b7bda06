"""Writes an improving front to the store from a thread of its own, at little cost to the search."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from planner.pareto.front import Front, Point, spread_order
from planner.store import Store, StoredPlan
from planner.workbook.table import Table

SHORTEST_PAUSE = 0.25
PACKING_SECONDS = 0.1  # per write while the search goes on
SHARE_OF_TIME = 0.07


class FrontSaver:
    """Saves a run's front as it improves, while in a `with` block. `error` is set if saving has failed."""

    def __init__(self, store: Store, run: int, plan_table: Callable[[Any], Table]) -> None:
        self.error: Exception | None = None
        self._store, self._run, self._plan_table = store, run, plan_table
        self._packed: dict[int, tuple[Any, StoredPlan]] = {}  # by id; holding the plan keeps its id from being reused
        self._latest: Front[Any] | None = None
        self._news, self._closing = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._keep_saving, daemon=True)

    def __enter__(self) -> "FrontSaver":
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        """Saves the last front in full, even if the search has failed since."""
        self._closing.set()
        self._news.set()
        self._thread.join()
        if self._latest:
            self.save(self._latest)
        if self.error:
            raise self.error

    def offer(self, front: Front[Any]) -> None:
        """Have this front saved soon. Returns at once."""
        self._latest = front
        self._news.set()

    def save(self, front: Front[Any], seconds: float = math.inf) -> bool:
        """Whether all of it was saved. If packing takes over `seconds`, a spread of its plans stands for the front."""
        deadline, packed = time.thread_time() + seconds, {}
        for position in spread_order(front.vectors()):
            plan = front.points[position].plan
            if id(plan) in self._packed:
                packed[id(plan)] = self._packed[id(plan)]
            elif len(packed) < len(front.goals) or time.thread_time() < deadline:
                packed[id(plan)] = plan, StoredPlan.of(self._plan_table(plan))
        self._packed = packed
        points = tuple(Point(packed[id(p.plan)][1], p.figures, p.proven) for p in front.points if id(p.plan) in packed)
        whole = len(points) == len(front.points)
        self._store.fronts.put(self._run, replace(front, points=points, complete=front.complete and whole))
        return whole

    def _keep_saving(self) -> None:
        while self._news.wait() and not self._closing.is_set():
            self._news.clear()
            began = time.thread_time()
            try:
                if self._latest and not self.save(self._latest, PACKING_SECONDS):
                    self._news.set()
            except Exception as error:
                self.error = error
                return
            if self._closing.wait(max(SHORTEST_PAUSE, (time.thread_time() - began) / SHARE_OF_TIME)):
                return
