"""The Summary tab: per planning question, whether its data is ready, and one button to plan."""

from typing import Any

import streamlit as st

from planner import examples, questions
from planner.pareto.goals import Request
from planner.pareto.question import Question
from planner.presentation.theme import md
from planner.runs import is_stale, warm_up
from planner.schedule.model.problem import Problem
from planner.ui.charts import show_chart
from planner.ui.choices import begin_run, followed_run
from planner.ui.data.load import load_chart, loads
from planner.ui.empty import nothing_yet
from planner.ui.faults import counted, faults_with_links, heading
from planner.ui.session import WorkspaceSession, plain_errors

_STEPS = """1. Under **Settings**, say when the plan starts and ends.
2. Under **People**, list your technicians, their skills and their shifts.
3. Under **Machines and PM**, list your machines and their preventive maintenance.
4. Under **Work orders**, enter the work to be done. Then come back here and press **Plan**.

Or **Download** the blank template, fill it in and **Upload** it. **Import** reads your system's own exports."""


def summary_tab(session: WorkspaceSession) -> None:
    asked = questions.questions_of(session.workbook)
    if not asked:
        nothing_yet(session, "There is no work to plan yet", _STEPS, examples.FIRST)
    for question in asked:
        reading = session.read(question.name)
        with st.container(border=True):
            _headline(session, question, is_first=question is asked[0])
            if reading.faults:
                faults_with_links(reading.faults)
            elif question.name == "schedule":
                _work(reading.problem)
            else:
                with st.container(horizontal=True):
                    for name in question.work_tables:
                        st.metric(f"Rows in {heading(name)}", f"{len(session.workbook.table(name).rows):,}")
            if reading.notes:
                with st.expander(counted(len(reading.notes), "note") + " on the data", icon=":material/info:"):
                    st.markdown("\n".join(f"- {md(note)}" for note in reading.notes[:50]))


def _headline(session: WorkspaceSession, question: Question[Any, Any], is_first: bool) -> None:
    name, reading = question.name, session.read(question.name)
    run, page = followed_run(session, name), f"pages/{name}.py"
    is_running = run is not None and run.status.active
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(question.title, anchor=False, width="content")
        if reading.faults:
            st.badge(f"{counted(len(reading.faults), 'thing')} to mend", icon=":material/error:", color="red")
        elif is_running:
            st.badge("Planning now", icon=":material/progress_activity:", color="blue")
        elif run and run.plans and is_stale(run, session.workbook):
            st.badge("Edited since the last plan", icon=":material/history:", color="orange")
        else:
            st.badge(
                "Plan is up to date" if run and run.plans else "Ready to plan", icon=":material/check:", color="green"
            )
        st.space("stretch")
        if run and (run.plans or is_running):
            st.page_link(page, label="See the plan", icon=":material/arrow_forward:")
        pressed = st.button(
            "Plan",
            f"plan-{name}",
            type="primary",
            icon=":material/play_arrow:",
            width=110,
            disabled=bool(reading.faults) or is_running,
        )
    if is_first and not reading.faults:
        warm_up(name)
    if pressed:
        with plain_errors():
            request = question.settled(reading.problem, run.request if run and run.plans else Request())
            begin_run(session, name, request, run.id if run and run.plans else ())
            st.switch_page(page)


def _work(problem: Problem) -> None:
    everyone, skills = loads(problem)
    pms = sum(order.is_pm for order in problem.orders)
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        for label, value in (
            ("Period", _period(problem)),
            ("Technicians", f"{len(problem.technicians):,}"),
            ("Work orders", f"{len(problem.orders) - pms:,}"),
            ("PMs due", f"{pms:,}"),
            ("Labour asked for", f"{everyone.asked:,.0f} h"),
            ("Labour available", "No limit" if everyone.available is None else f"{everyone.available:,.0f} h"),
        ):
            st.metric(label, value, width="content")
    if short := [one.name for one in (everyone, *skills) if one.is_short]:
        advice = "The planner will leave the least important work out, and say why."
        st.warning(
            f"More is asked for than is available: {md(', '.join(short[:8]))}. {advice}", icon=":material/warning:"
        )
    if any(one.asked for one in skills):
        show_chart(load_chart(skills), "Hours asked for and available, per skill")
        if problem.end is None:
            st.caption("Set **Plan ends** under Settings to see the hours available.")
        else:
            st.caption(
                "Available: shift hours, less fixed absences, of those at level 2 or more. "
                "A person with several skills counts under each."
            )


def _period(problem: Problem) -> str:
    if problem.clock.start is None:
        return "Open" if problem.end is None else f"{problem.end / 60:,g} h"
    first = problem.clock.wall(problem.now)
    if problem.end is None:
        return f"From {first.day} {first:%b %Y}"
    last = problem.clock.wall(problem.end - 1)
    return f"{first.day} {first:%b} – {last.day} {last:%b %Y}"
