"""One attempt at a request: its clock, and the best checked plans so far. Engines offer plans to it."""

import threading
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Generic

import numpy as np

from planner.pareto.front import Front, PlanT, Point, Vector, covers, spread_order, tolerance
from planner.pareto.goals import Goal, Report, Request, ranks

MOST_PLANS = 120


class EngineError(RuntimeError):
    """An engine offered a plan that the checker refused. This is a bug, never the user's fault."""


@dataclass(frozen=True)
class Entry(Generic[PlanT]):
    """`rank` is what comes before the goals, most important first. `vector` is the goals, minimised."""

    point: Point[PlanT]
    rank: Vector
    vector: Vector


class SolveContext(Generic[PlanT]):
    """Safe to use from several threads. Nothing gets onto the front without passing `check`."""

    def __init__(
        self,
        request: Request,
        goals: Sequence[Goal],
        check: Callable[[PlanT], Report],
        on_progress: Callable[[Front[PlanT]], None] | None = None,
        should_stop: Callable[[], bool] | None = None,
    ) -> None:
        self.request = request
        self.goals = tuple(goals)
        self.complete = False
        self._check = check
        self._on_progress = on_progress
        self._should_stop = should_stop
        self._began = time.monotonic()
        self._entries: list[Entry[PlanT]] = []
        self._bounds: dict[str, float] = {}
        self._floor: tuple[Vector, Vector] | None = None
        self._notes: list[str] = []
        self._lock = threading.RLock()

    @property
    def weights(self) -> Vector | None:
        """The weights of the one plan wanted, or None if a front is."""
        return self.request.weights or ((1.0,) if len(self.goals) == 1 else None)

    @property
    def entries(self) -> list[Entry[PlanT]]:
        return list(self._entries)

    def elapsed(self) -> float:
        return time.monotonic() - self._began

    def remaining(self) -> float:
        return max(0.0, self.request.time_limit - self.elapsed())

    def stopped(self) -> bool:
        """Whether the user pressed Stop, or a proof has ended the work."""
        return self.complete or bool(self._should_stop and self._should_stop())

    def over(self) -> bool:
        return self.stopped() or not self.remaining()

    def note(self, text: str) -> None:
        """Tell the user something about how the request was handled."""
        if text not in self._notes:
            self._notes.append(text)

    def bound(self, name: str, value: float) -> None:
        """Record that no plan of the best rank is below `value` in a minimised goal, or in the weighted "sum"."""
        with self._lock:
            self._bounds[name] = max(value, self._bounds.get(name, -np.inf))

    def floor(self, rank: Vector, vector: Vector) -> None:
        """Record that no plan ranks better than `rank`, and that none of that rank is below `vector` in any goal.

        From then on a plan of that rank which meets the bounds is proved, and ends the work.
        """
        with self._lock:
            self._floor = rank, vector
            self._meet_floor()

    def _meet_floor(self) -> None:
        if not self._floor or not self._entries or self._entries[0].rank != self._floor[0]:
            return
        for goal, value in zip(self.goals, self._floor[1], strict=True):
            self.bound(goal.name, value)
        best, lowest = self._entries[0], tuple(self._bounds[goal.name] for goal in self.goals)
        values = best.vector
        if weights := self.request.weights:
            self.bound("sum", float(np.dot(weights, lowest)))
            values, lowest = (float(np.dot(weights, values)),), (self._bounds["sum"],)
        if covers(values, lowest):
            self._entries, self.complete = [replace(best, point=replace(best.point, proven=True))], True

    def offer(self, plan: PlanT, proven: bool = False) -> Entry[PlanT]:
        """Check a plan and keep it if it belongs on the front."""
        report = self._check(plan)
        if not report.valid:
            raise EngineError("an engine made a plan that breaks a rule: " + "; ".join(map(str, report.breaches[:3])))
        return self._admit(plan, report, proven)

    def adopt(self, plans: Iterable[PlanT]) -> None:
        """Start from earlier plans, as far as they are still valid."""
        for plan in plans:
            report = self._check(plan)
            if report.valid:
                self._admit(plan, report, False)

    def _admit(self, plan: PlanT, report: Report, proven: bool) -> Entry[PlanT]:
        rank = tuple(ranks(report.left_out, {goal.name for goal in self.goals}).values())
        vector = tuple(goal.sign * report.figures[goal.name] for goal in self.goals)
        entry = Entry(Point(plan, report.figures, proven), rank, vector)
        with self._lock:
            self._entries = self._with(entry)
            self._meet_floor()
        return entry

    def _with(self, new: Entry[PlanT]) -> list[Entry[PlanT]]:
        entries = self._entries
        if not entries or new.rank != entries[0].rank:
            return [new] if not entries or new.rank < entries[0].rank else entries
        if self.weights:
            old = entries[0]
            own, other = (float(np.dot(self.weights, entry.vector)) for entry in (new, old))
            if abs(own - other) > tolerance(other):
                return [new] if own < other else entries
            return [_merged(old, new)]
        for position, old in enumerate(entries):
            if covers(old.vector, new.vector):
                same = covers(new.vector, old.vector)
                return [*entries[:position], _merged(old, new), *entries[position + 1 :]] if same else entries
        return sorted([*(old for old in entries if not covers(new.vector, old.vector)), new], key=lambda e: e.vector)

    def front(self) -> Front[PlanT]:
        with self._lock:
            entries, bounds = self._entries, dict(self._bounds)
        if len(entries) > MOST_PLANS and not any(entry.point.proven for entry in entries):
            entries = [entries[i] for i in sorted(spread_order([entry.vector for entry in entries], MOST_PLANS))]
        signs = {goal.name: goal.sign for goal in self.goals}
        return Front(
            self.goals,
            tuple(entry.point for entry in entries),
            self.request.weights,
            {name: signs.get(name, 1) * value for name, value in bounds.items()},
            self.complete,
            tuple(self._notes),
        )

    def publish(self) -> None:
        """Show the front so far to whoever is watching."""
        if self._on_progress and self._entries:
            with self._lock:
                self._on_progress(self.front())


def _merged(old: Entry[PlanT], new: Entry[PlanT]) -> Entry[PlanT]:
    """One of two plans of equal worth, with the proof of either.

    A search goes on tidying what the goals do not measure, so the later plan wins, unless it only came with a proof.
    """
    kept = old if new.point.proven and covers(old.vector, new.vector) else new
    if covers(old.vector, new.vector) and not covers(new.vector, old.vector):
        kept = old
    return replace(kept, point=replace(kept.point, proven=old.point.proven or new.point.proven))
