"""How the chosen work schedule fares when durations vary and people fall ill, and what padding would buy."""

from collections import Counter
from functools import partial
from typing import Any

import streamlit as st

from planner.pareto.front import Front, Point
from planner.presentation.theme import md
from planner.runs import record_run
from planner.schedule.checking import replay
from planner.schedule.model.problem import Plan, Problem
from planner.schedule.question import QUESTION
from planner.schedule.views.jobs import due_text
from planner.ui.charts import show_chart
from planner.ui.choices import choose
from planner.ui.downloads import csv_button
from planner.ui.schedule.fields import ROW_HEIGHT
from planner.ui.session import notify, plain_errors
from planner.ui.whatif.bench import Bench, followed
from planner.whatif.carrying import carrier
from planner.whatif.charts import finish_chart
from planner.whatif.levers.work import CONFIDENCE
from planner.whatif.risk import RUNS, Risk, percentile, risk_table, simulate
from planner.whatif.scenario import Change, Scenario, applied
from planner.whatif.study import Study
from planner.whatif.tasks import replan
from planner.whatif.uncertainty import SPREADS, Uncertainty
from planner.whatif.wording import signed

_KEPT: dict[str, Any] = {"persist_state": "session"}
_MINE, _PADDED = "Your plan", "Padded plan"


@st.cache_data(max_entries=20, show_spinner="Replaying the plan…")
def _simulated(key: object, uncertainty: Uncertainty, _problem: Problem, _plan: Plan, _estimates: Problem) -> Risk:
    return simulate(replay(_problem, _plan), uncertainty, estimates=_estimates)


def _controls(key: str) -> tuple[Uncertainty, int, float]:
    usual = Uncertainty()
    spread, absence, stay, confidence = st.columns(4, gap="medium")
    about = "A job takes up to this much longer, or half as much shorter. Above 0%, its own low and high come first."
    percent = spread.select_slider(
        "Spread of durations", SPREADS, round(100 * usual.spread), "{}%".format, f"{key}:spread", about, **_KEPT
    )
    about = "Each person's chance of missing a working day. Their jobs then wait for them."
    away = absence.slider("Sick days", 0, 15, round(100 * usual.absence), 1, "%d%%", f"{key}:absence", about, **_KEPT)
    about = "How long a crew stays after its shift to finish a job. Anything longer waits for its next shift."
    minutes = stay.slider("Staying on", 0, 120, usual.stay, 15, "%d min", f"{key}:stay", about, **_KEPT)
    about = "Plans again, giving each job a duration that it keeps with this chance, and replays that plan too."
    level = confidence.select_slider(
        "Plan with confidence", CONFIDENCE.stops, 0, CONFIDENCE.text, f"{key}:confidence", about, **_KEPT
    )
    return Uncertainty(percent / 100, away / 100, minutes), percent, level


def risk_tab(bench: Bench) -> None:
    choice, problem = bench.choice, bench.choice.problem
    uncertainty, spread, confidence = _controls(f"{bench.key}:risk")
    risks = {_MINE: _simulated((choice.run.fingerprint, choice.digest), uncertainty, problem, choice.plan, problem)}
    if choice.stale:
        st.warning("This plan was made before the data was last edited. Plan again in **Schedule**.")
    if not confidence or not spread or choice.stale:
        bench.drop("padded")
    else:
        scenario = Scenario(
            f"{confidence:g}% confidence", (Change(CONFIDENCE.name, (f"{spread}% spread",), confidence),)
        )
        task = bench.latest("padded", scenario, lambda: partial(replan, bench.basis, scenario))
        study = followed(task, "Planning with padded durations…").study
        if study and study.outcomes[0].error:
            st.warning(md(study.outcomes[0].error), title="There is no plan with this much padding")
        elif study:
            padded, plan = (
                applied("schedule", bench.session.workbook, scenario.changes, problem)[1],
                study.outcomes[0].point.plan,
            )
            risks[_PADDED] = _simulated((bench.version, scenario, hash(plan)), uncertainty, padded, plan, problem)
            _offer(bench, study, carrier("schedule", padded, problem)(plan))
    _figures(problem, risks)
    chart, table = st.columns([2, 3], gap="medium")
    with chart:
        show_chart(finish_chart(problem.clock, risks, 300), "When all orders are done")
    with table:
        _orders(problem, risks)
    ranged = sum(job.duration_low is not None or job.duration_high is not None for job in problem.jobs)
    with st.container(horizontal=True, vertical_alignment="center"):
        csv_button("Download as CSV", "risk", partial(risk_table, problem, [*risks.values()][-1]))
        how = f"From {RUNS:,} replays without re-planning: a job keeps its people and machines, and never starts early."
        st.caption(how + f" Tasks with their own low and high: {ranged}." * bool(ranged), width="stretch")


def _offer(bench: Bench, study: Study, plan: Plan) -> None:
    """The padded plan's start times with the usual durations: a plan for today's data, with slack in it."""
    report, before = QUESTION.check(bench.choice.problem, plan), bench.choice.report
    now, was = {**report.figures, **report.left_out}, {**before.figures, **before.left_out}
    changes = ((goal, now.get(goal.name, 0) - was.get(goal.name, 0)) for goal in (*study.left_out(), *study.goals))
    price = ", ".join(f"{goal.measure.lower()} {signed(goal, size)}" for goal, size in changes if abs(size) > 1e-6)
    with st.container(horizontal=True, vertical_alignment="center"):
        if not report.valid:
            st.markdown(
                "The padded plan holds only with its longer durations. Adopt them in **Try a change** to use it."
            )
            return
        st.markdown(
            md(f"If all goes as estimated, the padded plan has {price or 'the same figures'}."), width="content"
        )
        front, label = Front(study.goals, (Point(plan, report.figures),)), study.outcomes[0].scenario.name
        about = "Keeps its start times, with your usual durations. Your data stays as it is."
        st.button("Make it my plan", help=about, on_click=_use, args=(bench, front, label))


@plain_errors()
def _use(bench: Bench, front: Front[Plan], label: str) -> None:
    session = bench.session
    choose(
        session, "schedule", record_run(session.store, session.workspace, "schedule", session.workbook, front, label).id
    )
    st.session_state[f"{bench.key}:risk:confidence"] = 0
    notify("The padded plan is now your plan")


def _figures(problem: Problem, risks: dict[str, Risk]) -> None:
    def texts(risk: Risk) -> list[str]:
        moments = (risk.planned_finish, percentile(risk.finish, 0.5), percentile(risk.finish, 0.9))
        return [*map(problem.clock.label, moments), f"{risk.late_orders.mean():.1f}", f"{risk.missed_pms.mean():.1f}"]

    labels = {
        "Planned finish": "When the last order ends in the plan.",
        "P50 finish": "All orders are done by then in half of the replays.",
        "P90 finish": "All orders are done by then in nine replays of ten.",
        "Late orders": "On average, counting those left out.",
        "PMs missed": "PMs that end after their window, or are left out, on average.",
    }
    columns = st.container(key="risk-figures").columns([3, 3, 3, 2, 2])
    late = Counter(problem.orders[one.order].is_pm for one in risks[_MINE].orders if not one.is_on_time)
    planned = [None, None, None, f"planned: {late[False]}", f"planned: {late[True]}"]
    for column, (label, about), note, *own in zip(
        columns, labels.items(), planned, *map(texts, risks.values()), strict=True
    ):
        note = f"your plan: {own[0]}" if len(own) > 1 else note
        column.metric(label, own[-1], note, "off", delta_arrow="off", help=about, border=True, height="stretch")


def _orders(problem: Problem, risks: dict[str, Risk]) -> None:
    first, *_ = risks.values()
    names = {name: name if len(risks) > 1 else "Chance late" for name in risks}
    rows = [
        {
            "Order or PM": (order := problem.orders[one.order]).name,
            "Due": due_text(problem, one.limit),
            "In the plan": "left out" if one.planned is None else "late" if one.planned > one.limit else "on time",
            **{names[name]: 100 * (risk.orders[one.order].chance or 0) for name, risk in risks.items()},
            "Description": order.description,
        }
        for one in sorted(first.orders, key=lambda one: (not one.is_on_time, -(one.chance or 0)))
        if one.limit is not None
    ]
    if not rows:
        st.caption("No order has a due date, and there are no PMs, so nothing can be late.")
        return
    bars = {
        name: st.column_config.ProgressColumn(format="%.0f%%", min_value=0, max_value=100, width=110)
        for name in names.values()
    }
    about = "Each order's chance of being late, and each PM's of missing its window"
    st.dataframe(rows, hide_index=True, column_config=bars, row_height=ROW_HEIGHT, height=300, alt=about)
