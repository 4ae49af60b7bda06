"""A front in a manager's words."""

import math
from typing import Any

from planner.pareto.front import Front
from planner.pareto.goals import Goal

WIDEST_GAP = 0.25  # a wider one tells more about the bound than about the plan


def quality(front: Front[Any], position: int) -> str:
    """What is proved about a plan; empty if nothing is, or too little to be of use.

    A bound on one goal judges the plan that is best in that goal, not one that gave some of it up on purpose.
    """
    single = bool(front.weights) or len(front.goals) == 1
    if front.points[position].proven:
        return "Proved best." if single else "Proved best trade-off: no plan is better in one goal and as good in all."
    if single:
        return "".join(
            f"Within {_percent(gap)} of the best possible."
            for gap in front.gaps(position).values()
            if gap <= WIDEST_GAP
        )
    sentences = []
    for goal, end in zip(front.goals, ends(front), strict=True):
        if (gap := front.gaps(end).get(goal.name, 1)) <= WIDEST_GAP:
            subject = "This plan" if end == position else f"Plan {end + 1}"
            verdict = f"within {_percent(gap)} of the best possible" if round(gap, 9) else "the best possible"
            sentences.append(f"{subject} is {verdict} in {goal.measure.lower()}.")
    return " ".join(sentences)


def _percent(gap: float) -> str:
    """Rounded up, so that the claim stays true."""
    return f"{math.ceil(round(gap * 1000, 6)) / 10:g}%"


def ends(front: Front[Any]) -> list[int]:
    """Per goal, the position of the plan that is best in it."""
    vectors = front.vectors()
    return [
        min(range(len(vectors)), key=lambda position: (vectors[position][column], vectors[position]))
        for column in range(len(front.goals))
    ]


def landmarks(front: Front[Any]) -> dict[int, str]:
    """Labels for the ends of a front and its balanced plan, by position."""
    if len(front.points) < 2:
        return {}
    labels: dict[int, list[str]] = {}
    for goal, end in zip(front.goals, ends(front), strict=True):
        labels.setdefault(end, []).append(goal.label)
    return {front.balanced(): "Balanced"} | {end: ", ".join(names) for end, names in labels.items()}


def summary(front: Front[Any], position: int) -> str:
    """A plan's figures in its goals, on one line."""
    figures = front.points[position].figures
    return ", ".join(f"{goal.measure.lower()} {goal.text(figures[goal.name])}" for goal in front.goals)


def trade(front: Front[Any], position: int) -> str:
    """What a plan gains and gives up: against the balanced plan or, if it is that one, against the first."""
    if len(front.points) < 2:
        return ""
    other = front.balanced() if position != front.balanced() else int(position == 0)
    gains: list[str] = []
    losses: list[str] = []
    for goal in front.goals:
        change = front.points[position].figures[goal.name] - front.points[other].figures[goal.name]
        if abs(change) > 1e-9:
            (gains if change * goal.sign < 0 else losses).append(_change(goal, change))
    name = landmarks(front).get(other)
    against = f"plan {other + 1}" + (f" ({name})" if name else "")
    return f"Against {against}: {' and '.join(gains)} for {' and '.join(losses)}."


def _change(goal: Goal, change: float) -> str:
    """Such as "6 h less waiting", "2 fewer changed jobs" or "900 more in cost"."""
    measure, has_unit = goal.measure.lower(), goal.unit not in ("", "share")
    is_count = not has_unit and measure.endswith("s")
    direction = "more" if change > 0 else "fewer" if is_count else "less"
    return f"{goal.text(abs(change))} {direction}{'' if has_unit or is_count else ' in'} {measure}"
