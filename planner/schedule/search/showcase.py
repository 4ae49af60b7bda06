"""Hands the search's plans to the checker, often enough to watch and seldom enough to cost little."""

import threading
import time
from collections.abc import Sequence
from weakref import WeakSet

from planner.pareto.context import MOST_PLANS, SolveContext
from planner.schedule.model.problem import Plan
from planner.schedule.search.archive import Archive, spread
from planner.schedule.search.codec import Codec
from planner.schedule.search.setting import Aim, Found

QUICKEST = 0.25  # seconds between two showings
SHOWING_SHARE = 0.05  # of the time, while searching
CLOSING_SHARE = 0.1  # of the time, for the last showing
SHOWN_LIVE = 12
FEWEST_PLANS = 8


class Showcase:
    """Any thread may `add`. One thread shows."""

    def __init__(self, context: SolveContext[Plan], codec: Codec, only: Aim | None) -> None:
        self.context, self.codec = context, codec
        self.archive = Archive(only)
        self.check_seconds = 0.0
        self._waiting: list[Found] = []
        self._lock = threading.Lock()
        self._shown: WeakSet[Found] = WeakSet()
        self._offered: dict[int, Plan] = {}
        self._next = 0.0

    def add(self, found: Sequence[Found]) -> None:
        with self._lock:
            self._waiting += found

    def gather(self) -> None:
        with self._lock:
            waiting, self._waiting = self._waiting, []
        self.archive.add(waiting)

    def strangers(self) -> list[Plan]:
        """The plans on the front that came from elsewhere, such as an exact engine, and are new."""
        plans = [entry.point.plan for entry in self.context.entries]
        new = [plan for plan in plans if id(plan) not in self._offered]
        self._offered = {id(plan): plan for plan in plans}
        return new

    def closing_size(self, seconds: float) -> int:
        """How many plans there is time to check at the end."""
        if self.archive.only:
            return 1
        return max(FEWEST_PLANS, min(MOST_PLANS, int(CLOSING_SHARE * seconds / max(self.check_seconds, 1e-6))))

    def show_if_due(self) -> None:
        self.gather()
        if (began := time.monotonic()) >= self._next and self.show(SHOWN_LIVE, began + 0.5):
            self._next = time.monotonic() + max(QUICKEST, (time.monotonic() - began) / SHOWING_SHARE)

    def show(self, count: int, until: float = float("inf")) -> bool:
        """False if nothing was new. A plan that leaves out a pin is never shown. The front's ends are, however late."""
        self.gather()
        chosen = spread([one for one in self.archive.plans if not one.rank[0]], count)
        new = [(place, one) for place, one in enumerate(chosen) if one not in self._shown]
        for place, found in new:
            if (began := time.monotonic()) > until and place >= len(found.vector):
                break
            plan = self.codec.plan(found.genes)
            self.context.offer(plan)
            self._shown.add(found)
            self._offered[id(plan)] = plan
            took = time.monotonic() - began
            self.check_seconds = took if not self.check_seconds else 0.8 * self.check_seconds + 0.2 * took
        if new:
            self._offered = {
                id(e.point.plan): e.point.plan for e in self.context.entries if id(e.point.plan) in self._offered
            }
            self.context.publish()
        return bool(new)
