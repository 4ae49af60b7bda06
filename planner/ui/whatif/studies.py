"""Starting a study of many scenarios, and its table. A study outlasts a reload."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import streamlit as st

from planner.pareto.goals import Request, default_workers
from planner.presentation.theme import md
from planner.ui.downloads import csv_button
from planner.ui.faults import counted
from planner.ui.run_panel import seconds_text
from planner.ui.session import plain_errors
from planner.ui.whatif.bench import Bench, followed
from planner.whatif.scenario import Scenario
from planner.whatif.study import Outcome, Study
from planner.whatif.tasks import survey
from planner.whatif.weighing import LEAD_IN, Method
from planner.whatif.wording import effect, rate, signed

TIMES = (0.5, 1.0, 2.0, 5.0, 10.0, 30.0, 60.0)
ROWS_PER_SECOND = 250  # of a plan, for the usual time


@dataclass(frozen=True)
class _Asked:
    version: object
    count: int


def start_controls(bench: Bench, slot: str, label: str, scenarios: Sequence[Scenario], **how: bool) -> None:
    """For a horizontal container. `how` goes to the Method."""
    wanted = len(bench.basis.plans[0].rows) / ROWS_PER_SECOND * (4 if how.get("fronts") else 1)
    usual = next((at for at, seconds in enumerate(TIMES) if seconds >= max(1, wanted)), len(TIMES) - 1)
    about = "More time tells small effects from search noise."
    key = f"{bench.key}:{slot}:time"
    seconds = st.selectbox("Time for each", TIMES, usual, seconds_text, key, about, width=120, persist_state="session")
    task = bench.task(slot)
    if task and task.status.active:
        st.button("Stop", icon=":material/stop:", on_click=task.stop)
    elif st.button(label, type="primary", icon=":material/play_arrow:", disabled=not scenarios):
        with plain_errors():
            method = Method(
                Request(engine="nsga2", time_limit=seconds, workers=1),
                (0.2, 0.35, 0.45) if how.get("fronts") else Method.rounds,
                LEAD_IN,
                **how,
            )
            bench.submit(slot, partial(survey, bench.basis, scenarios, method, _Asked(bench.version, len(scenarios))))
            st.rerun()
    total = round(1.2 * seconds * (LEAD_IN + math.ceil((len(scenarios) + 1) / default_workers())))
    st.caption(f"{counted(len(scenarios), 'scenario')}, about {total} s" if scenarios else "", width="content")


def current_study(bench: Bench, slot: str) -> Study | None:
    if (task := bench.task(slot)) is None:
        return None
    answer = followed(task, "Planning each scenario…")
    if answer.study and isinstance(asked := answer.about, _Asked):
        if asked.version != bench.version:
            st.warning("The data or the chosen plan has changed since this was worked out. Run it again.")
        elif len(answer.study.outcomes) < asked.count:
            st.caption(f"Stopped after {len(answer.study.outcomes)} of {asked.count} scenarios.")
        if asked.version == bench.version:
            bench.learn(answer.study)
    return answer.study


def study_rows(study: Study, outcomes: Sequence[Outcome]) -> list[dict[str, str]]:
    def row(one: Outcome) -> dict[str, str]:
        cells = {"Scenario": one.scenario.name, "Effect": "" if one is study.today else effect(study, one)}
        for goal in (*study.left_out(), *study.goals):
            change = study.change(one, goal)
            text = goal.text(study.value(one, goal)) + f" ({signed(goal, change)})" * bool(change)
            cells[goal.measure] = "" if one.error else text
        return cells | {"Note": " ".join([one.error, *one.notes]).strip()}

    return [row(one) for one in (study.today, *outcomes)]


def footer(study: Study, name: str, ranked: bool = False) -> None:
    csv_button("Download as CSV", name, partial(study.table, ranked))
    noise = study.noise.get(study.overall.name, 0)
    limit = f" Effects of up to {study.overall.text(noise)} count as search noise." * (noise > 1e-6)
    st.caption(md(f"Today's data is searched for as long as each scenario.{limit} {rate(study)}"))
