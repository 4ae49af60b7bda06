"""A front in a manager's words."""

import math
from typing import Any

from planner.pareto.front import Front


def quality(front: Front[Any], position: int) -> str:
    """What is proved about a plan; empty if nothing is."""
    single = bool(front.weights) or len(front.goals) == 1
    if front.points[position].proven:
        return "Proved best." if single else "Proved best trade-off: no plan is better in one goal and as good in all."
    # Rounded up, so that the claim stays true.
    gaps = {name: math.ceil(round(gap * 1000, 6)) / 10 for name, gap in front.gaps(position).items() if gap < 1}
    if single:
        return "".join(f"Within {gap:g}% of the best possible." for gap in gaps.values())
    measures = {goal.name: goal.measure for goal in front.goals}
    return " ".join(
        f"{measures[name]}: within {gap:g}% of the best possible." if gap else f"{measures[name]}: the best possible."
        for name, gap in gaps.items()
    )


def landmarks(front: Front[Any]) -> dict[int, str]:
    """Labels for the ends of a front and its balanced plan, by position."""
    vectors = front.vectors()
    if len(vectors) < 2:
        return {}
    labels = {front.balanced(): "Balanced"}
    for column, goal in enumerate(front.goals):
        labels[min(range(len(vectors)), key=lambda position: (vectors[position][column], vectors[position]))] = (
            goal.label
        )
    return labels


def trade(front: Front[Any], position: int) -> str:
    """What a plan gains and gives up: against the balanced plan or, if it is that one, against the first."""
    if len(front.points) < 2:
        return ""
    other = front.balanced() if position != front.balanced() else int(position == 0)
    gains, losses = [], []
    for goal in front.goals:
        change = front.points[position].figures[goal.name] - front.points[other].figures[goal.name]
        if abs(change) > 1e-9:
            words = f"{goal.text(abs(change))} {'more' if change > 0 else 'less'} {goal.measure.lower()}"
            (gains if change * goal.sign < 0 else losses).append(words)
    name = landmarks(front).get(other)
    against = f"plan {other + 1}" + (f" ({name})" if name else "")
    return f"Against {against}: {' and '.join(gains)} for {' and '.join(losses)}."
