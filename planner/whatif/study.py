"""Today and some scenarios, planned alike, and what can fairly be said about their differences."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from planner.pareto.front import Front, Point, Vector, tolerance
from planner.pareto.goals import Goal
from planner.whatif.scenario import Scenario
from planner.workbook.table import Table

OVERALL = "overall"
# What a work schedule leaves out comes before its goals, in this order.
LEFT_OUT = (
    Goal("frozen_left_out", "", "Frozen jobs left out", "", "Published jobs that were to stay, and no longer fit."),
    Goal("pms_left_out", "", "PMs left out", "", "PMs that do not fit their window. This counts before any goal."),
    Goal("backlog", "", "Backlog", "h", "Labour hours left out, times the order's weight. It counts before any goal."),
    Goal("weightless_left_out", "", "Other orders left out", "", "Orders that have no weight or no hours."),
)


class Verdict(StrEnum):
    BETTER = "better"
    WORSE = "worse"
    SAME = "no effect"
    NOISE = "within search noise"
    NO_PLAN = "no plan"


@dataclass(frozen=True)
class Outcome:
    """`figures` are those of the plan at `position`, with what it leaves out; `error` says why there is no front."""

    scenario: Scenario
    front: Front[Any] | None = None
    position: int = 0
    figures: Mapping[str, float] = field(default_factory=dict)
    error: str = ""
    notes: tuple[str, ...] = ()
    direction: int = 0  # 1 if it only loosens the rules, -1 if it only tightens them
    progress: Mapping[str, float] = field(default_factory=dict)  # per measure, its own gain in the last round

    @property
    def point(self) -> Point[Any]:
        assert self.front
        return self.front.points[self.position]


@dataclass(frozen=True)
class Study:
    """`noise` is what search alone gained for today's plan in the last round, per measure."""

    goals: tuple[Goal, ...]
    weights: Vector
    today: Outcome
    outcomes: tuple[Outcome, ...]
    noise: Mapping[str, float]

    @property
    def lead(self) -> Goal:
        """The first goal that has a weight."""
        return next(goal for goal, weight in zip(self.goals, self.weights, strict=True) if weight)

    @property
    def overall(self) -> Goal:
        """How much worse than today all goals are together, in the lead's unit."""
        return Goal(OVERALL, "", "All goals together", self.lead.unit, "Added up at the rate of the chosen plan.")

    def left_out(self) -> list[Goal]:
        """The kinds of work that some plan leaves out."""
        outcomes, chosen = (self.today, *self.outcomes), {goal.name for goal in self.goals}
        own = (goal for goal in LEFT_OUT if goal.name not in chosen)
        return [goal for goal in own if any(one.figures.get(goal.name) for one in outcomes)]

    def value(self, outcome: Outcome, goal: Goal) -> float:
        return outcome.figures.get(goal.name, 0.0)

    def change(self, outcome: Outcome, goal: Goal) -> float:
        before, after = self.value(self.today, goal), self.value(outcome, goal)
        return after - before if abs(after - before) > max(1e-7, tolerance(before)) else 0.0

    def deciding(self, outcome: Outcome) -> Goal | None:
        """The first measure in which it differs from today."""
        return next((goal for goal in (*self.left_out(), self.overall) if self.change(outcome, goal)), None)

    def margin(self, outcome: Outcome, goal: Goal) -> float:
        """The effect that search alone may explain. A scenario that is behind may also still be catching up."""
        is_behind = goal.sign * self.change(outcome, goal) > 0
        return max(self.noise.get(goal.name, 0), is_behind * outcome.progress.get(goal.name, 0))

    def verdict(self, outcome: Outcome) -> Verdict:
        if outcome.error:
            return Verdict.NO_PLAN
        if (goal := self.deciding(outcome)) is None:
            return Verdict.SAME
        loss = goal.sign * self.change(outcome, goal)
        if abs(loss) <= self.margin(outcome, goal) or loss * outcome.direction > 0:
            return Verdict.NOISE
        return Verdict.BETTER if loss < 0 else Verdict.WORSE

    def ranked(self) -> list[Outcome]:
        """The best first. Of equals, the one that was listed first."""
        measures = (*self.left_out(), self.overall)
        return sorted(
            self.outcomes,
            key=lambda one: (bool(one.error), [round(goal.sign * self.change(one, goal), 6) for goal in measures]),
        )

    def table(self, ranked: bool = False) -> Table:
        """A row for today, and one per scenario."""
        measures, records = (*self.left_out(), *self.goals), []
        for one in (self.today, *(self.ranked() if ranked else self.outcomes)):
            record: dict[str, object] = {"scenario": one.scenario.name}
            if len(changes := one.scenario.changes) == 1:
                record |= {"lever": changes[0].lever, "target": " + ".join(changes[0].target)}
                record["amount"] = changes[0].amount
            if not one.error:
                record |= {goal.name: round(self.value(one, goal), 9) for goal in measures}
                record["gain"] = round(-self.change(one, self.overall), 9) + 0.0
            record["verdict"] = "" if one is self.today else self.verdict(one).value
            records.append(record | {"note": " ".join([one.error, *one.notes]).strip()})
        names = [goal.name for goal in measures]
        return Table.from_records(records, ["scenario", "lever", "target", "amount", *names, "gain", "verdict", "note"])
