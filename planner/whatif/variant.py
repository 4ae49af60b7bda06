"""One scenario while it is being weighed: its problem, and the best checked plans that it has so far."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from planner import questions
from planner.pareto.context import Entry, SolveContext
from planner.pareto.front import Front, covers
from planner.pareto.goals import Report, Request
from planner.whatif.basis import Basis, few
from planner.whatif.carrying import carrier
from planner.whatif.levers.machines import OUTAGE
from planner.whatif.scenario import Scenario, applied, direction
from planner.whatif.study import OVERALL, Outcome
from planner.workbook.faults import InputError

# Longer days or shorter jobs really can make these worse.
_CONTRARY_GOALS = {"idle", "training", "balance", "changes", "downtime"}


class Variant:
    """`problem` is None if the scenario cannot be applied, and `error` then says why."""

    def __init__(self, basis: Basis, request: Request, scenario: Scenario, today: Any) -> None:
        self.basis, self.request, self.scenario = basis, request, scenario
        self.question = questions.question(basis.question)
        self.goals = tuple(self.question.goals[name] for name in basis.objectives)
        self.entries: list[Entry[Any]] = []
        self.problem: Any = None
        self.workbook, self.error = basis.workbook, ""
        self._reports: dict[int, tuple[Any, Report]] = {}
        self._carriers: dict[int, Callable[[Any], Any]] = {}
        self.direction = 0
        self._marked: dict[str, float] = {}
        try:
            if _CONTRARY_GOALS.isdisjoint(basis.objectives):
                self.direction = direction(basis.question, today, scenario.changes)
            self.workbook, self.problem = applied(basis.question, basis.workbook, scenario.changes, today)
        except InputError as error:
            self.error = complaint(error)

    def _check(self, plan: Any) -> Report:
        if id(plan) not in self._reports:
            self._reports[id(plan)] = plan, self.question.check(self.problem, plan)
        return self._reports[id(plan)][1]

    def carried(self, source: Any, plans: Iterable[Any]) -> list[Any]:
        """Plans of the problem `source`, as plans of this one. They may break its rules."""
        if id(source) not in self._carriers:
            self._carriers[id(source)] = carrier(self.basis.question, source, self.problem)
        return list(map(self._carriers[id(source)], plans))

    def take(self, plans: Iterable[Any], keep_own: bool = False) -> None:
        """Add those that pass the checker and belong on the front. Of equals the new stays, unless to `keep_own`."""
        context, own = SolveContext(self.request, self.goals, self._check), self.plans()
        context.adopt([*plans, *own] if keep_own else [*own, *plans])
        self.entries = context.entries
        self._reports = {id(plan): self._reports[id(plan)] for plan in self.plans()}

    def score(self, entry: Entry[Any]) -> float:
        return float(np.dot(self.basis.weights, entry.vector))

    def best(self) -> Entry[Any]:
        return min(self.entries, key=self.score)

    def plans(self, count: int | None = None) -> list[Any]:
        """All of them, or the best and a spread of others."""
        if count is None or not self.entries:
            return [entry.point.plan for entry in self.entries]
        positions = few([entry.vector for entry in self.entries], self.entries.index(self.best()), count)
        return [self.entries[position].point.plan for position in positions]

    def thin(self, count: int) -> None:
        kept = set(map(id, self.plans(count)))
        self.entries = [entry for entry in self.entries if id(entry.point.plan) in kept]

    def standing(self) -> dict[str, float]:
        """What the best plan leaves out, and its score in the unit of the first goal that has a weight."""
        if not self.entries:
            return {}
        lead = next(weight for weight in self.basis.weights if weight)
        return {**self._check(self.best().point.plan).left_out, OVERALL: self.score(self.best()) / lead}

    def mark(self) -> None:
        self._marked = self.standing()

    def progress(self) -> dict[str, float]:
        """How far each measure has moved since the mark."""
        return {name: abs(self._marked[name] - now) for name, now in self.standing().items() if name in self._marked}

    def outcome(self, today: "Variant") -> Outcome:
        """Shows a plan that is no worse than today's in any goal, if there is one."""
        if not self.entries:
            return Outcome(self.scenario, error=self.error)
        before = today.best()
        no_worse = [one for one in self.entries if one.rank == before.rank and covers(one.vector, before.vector)]
        shown = min(no_worse or self.entries, key=self.score)
        figures = {**shown.point.figures, **self._check(shown.point.plan).left_out}
        figures[OVERALL] = self.standing()[OVERALL] - today.standing()[OVERALL]
        front = Front(self.goals, tuple(entry.point for entry in self.entries), self.request.weights)
        return Outcome(
            self.scenario,
            front,
            self.entries.index(shown),
            figures,
            "",
            self._notes(today),
            self.direction,
            self.progress(),
        )

    def _notes(self, today: "Variant") -> tuple[str, ...]:
        if self.basis.question != "schedule":
            return ()
        outages = sum(change.lever == OUTAGE.name for change in self.scenario.changes)
        notes, more = [], len(self.problem.jobs) - len(today.problem.jobs)
        more -= min(outages, max(0, more))
        if more:
            notes.append(f"It has {abs(more)} {'more' if more > 0 else 'fewer'} job{'s' * (abs(more) > 1)} to plan.")
        pins = [
            {tuple(row.get(name) for name in ("order", "task")) for row in one.workbook.table("pins").records()}
            for one in (today, self)
        ]
        if released := len(pins[0] - pins[1]):
            notes.append(f"It lets go of {released} pin{'s' * (released > 1)}.")
        return tuple(notes)


def complaint(error: InputError) -> str:
    """Without row numbers, which are those of a workbook that the user has not seen."""
    faults = (replace(one, table=one.label or one.table, row=None, column="") for one in error.faults[:3])
    return " ".join(f"{fault}{'' if str(fault).endswith('?') else '.'}" for fault in faults)
