"""Going back to an earlier run, and comparing two."""

from datetime import datetime
from typing import Any

import streamlit as st

from planner import questions
from planner.pareto.front import Front
from planner.pareto.metrics import compare
from planner.presentation.charts import fronts_chart
from planner.store import Run, Status
from planner.ui.charts import show_chart
from planner.ui.choices import Choice, choose
from planner.ui.faults import counted
from planner.ui.run_panel import ENGINES, seconds_text
from planner.ui.session import WorkspaceSession


def run_title(run: Run) -> str:
    """Plain text for a list."""
    goals, request = questions.question(run.question).goals, run.request
    parts = (
        f"Run {run.id}, {datetime.fromtimestamp(run.created):%d %b %H:%M}",
        run.label,
        ", ".join(goals[name].label for name in request.objectives if name in goals),
        counted(run.plans, "plan"),
        seconds_text(request.time_limit),
        ENGINES.get(request.engine, request.engine) * (request.engine != "auto"),
        run.status.value * (run.status is not Status.FINISHED),
    )
    return " · ".join(filter(None, parts))


def runs_panel(session: WorkspaceSession, choice: Choice) -> None:
    """Lets the user go back to an earlier run, or compare one with the run shown."""
    shown, name = choice.run, choice.run.question
    runs = {run.id: run for run in session.store.runs.all(session.workspace, name) if run.plans}
    titles, key = {number: run_title(run) for number, run in runs.items()}, f"run-{name}"
    alike = [n for n, run in runs.items() if n != shown.id and run.request.objectives == shown.request.objectives]
    left, right = st.columns(2)
    st.session_state[key] = shown.id
    left.selectbox(
        "Run shown",
        titles,
        format_func=titles.__getitem__,
        key=key,
        on_change=lambda: choose(session, name, st.session_state[key]),
    )
    hint = "Choose a run" if alike else "No other run has the same goals"
    other = right.selectbox("Compare with", alike, None, titles.__getitem__, placeholder=hint, disabled=not alike)
    if other is not None and (front := session.store.fronts.get(other)):
        if runs[other].fingerprint != shown.fingerprint:
            st.caption("These runs were made from different data, so they differ by more than the search.")
        comparison({f"Run {shown.id}": choice.front, f"Run {other}": front})


def comparison(fronts: dict[str, Front[Any]]) -> None:
    """Two named fronts of the same goals, on one chart and in figures."""
    left, right = st.columns(2, gap="medium")
    with left:
        show_chart(fronts_chart(fronts, 280), "The plans of both runs")
    standings = compare(*(front.vectors() for front in fronts.values()))
    right.table(
        {
            name: {
                "Ground covered, more is better (hypervolume)": f"{standing.hypervolume:.1%}",
                "Plans (NOS)": f"{standing.nos}",
                "Share beaten by the other run (CS)": f"{standing.beaten:.0%}",
                "Plans not beaten (NS\\_CS)": f"{standing.unbeaten:.0f}",
                "Mean distance from the ideal, less is better (MID)": f"{standing.mid:.3f}",
            }
            for name, standing in zip(fronts, standings, strict=True)
        },
        border="horizontal",
    )
