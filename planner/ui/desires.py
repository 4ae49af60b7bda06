"""Choosing by desirability: per goal a target, a limit, a shape and a weight. No new run is needed."""

import math
from collections.abc import Callable
from typing import Any

import streamlit as st

from planner.pareto.desirability import Desire, most_desirable, overall, prefilled
from planner.pareto.front import Front
from planner.pareto.goals import Goal
from planner.presentation.charts import desire_chart
from planner.ui.charts import show_chart

_SHAPES = {0.25: "Very lenient", 0.5: "Lenient", 1.0: "Even", 2.0: "Strict", 4.0: "Very strict"}


def desirability_panel(front: Front[Any], chosen: int, key: str, choose: Callable[[int], None]) -> None:
    """Calls `choose` with the most desirable plan whenever a slider moves."""
    usual = {name: desire for name, desire in prefilled(front).items() if desire.target != desire.limit}

    def desires() -> dict[str, Desire]:
        return {name: _as_set(f"{key}:{name}", desire) for name, desire in usual.items()}

    def choose_best() -> None:
        if (best := most_desirable(front, desires())) is not None:
            choose(best)

    st.caption(
        "Say what you are content with and what you cannot accept. Moving a slider selects the plan that suits best."
    )
    goals = [goal for goal in front.goals if goal.name in usual]
    for goal, column in zip(goals, st.columns(len(goals), gap="medium"), strict=True):
        with column:
            _sliders(goal, usual[goal.name], f"{key}:{goal.name}", choose_best)
            show_chart(desire_chart(front, goal, desires()[goal.name], chosen), f"Desirability of {goal.measure}")
    best = most_desirable(front, desires())
    if best is None:
        st.warning("Every plan is past one of your limits, or no goal has any weight. Loosen a limit.")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            f"**Plan {best + 1}** suits you best: {overall(desires(), front.points[best].figures):.0%} desirable."
        )
        if best != chosen:
            st.button(f"Select plan {best + 1}", key=f"{key}:select", on_click=choose_best)


def _as_set(key: str, usual: Desire) -> Desire:
    state = st.session_state
    ends = state.get(f"{key}:range")
    target, limit = sorted(ends, reverse=usual.maximise) if ends else (usual.target, usual.limit)
    return Desire(target, limit, state.get(f"{key}:shape", 1.0), state.get(f"{key}:weight", 1), usual.maximise)


def _sliders(goal: Goal, usual: Desire, key: str, on_change: Callable[[], None]) -> None:
    low, high = sorted((usual.target, usual.limit))
    step = (high - low) / 100
    values = [low + n * step for n in range(-10, 111) if low + n * step >= 0 or 0 <= n <= 100]
    shared: dict[str, Any] = {"on_change": on_change, "persist_state": "session"}
    st.markdown(f"**{goal.label}**")
    st.select_slider(
        "Limit and target" if goal.maximise else "Target and limit",
        values,
        (low, low + 100 * step),
        format_func=lambda value: _precise(goal, value, step),
        key=f"{key}:range",
        help="At the target or better you are fully content. At the limit or worse, a plan is out.",
        **shared,
    )
    left, right = st.columns(2)
    shape_help = "Strict: only figures near the target will do. Lenient: anything short of the limit is nearly as good."
    left.select_slider("Shape", _SHAPES, 1.0, _SHAPES.__getitem__, f"{key}:shape", shape_help, **shared)
    right.slider("Weight", 0, 10, 1, key=f"{key}:weight", help="How much this goal counts. 0: not at all.", **shared)


def _precise(goal: Goal, value: float, step: float) -> str:
    """With enough decimals that neighbouring steps differ."""
    factor, unit = (100, "%") if goal.unit == "share" else (1, f" {goal.unit}".rstrip())
    decimals = max(0, -math.floor(math.log10(step * factor)))
    return f"{value * factor:,.{decimals}f}{unit}"
