"""Rolling the workspace on to its next week."""

import streamlit as st

from planner.pareto.goals import Request
from planner.presentation.theme import md
from planner.schedule.question import QUESTION
from planner.schedule.replanning.publishing import has_published
from planner.schedule.replanning.rolling import roll_on
from planner.schedule.views.timeline import day_name
from planner.ui.schedule.acting import finish, problem_of, replan
from planner.ui.schedule.shown import Shown


def roll_panel(shown: Shown) -> None:
    workbook = shown.session.workbook
    days = st.number_input("Days to move on", 1, 366, None)
    followed = has_published(workbook) and st.checkbox("The published plan was followed to the end", True)
    if not followed:
        st.caption("Only work that you have marked done counts as done.")
    rolled = roll_on(workbook, days, followed)
    problem = problem_of(rolled.workbook)
    period = f"{day_name(problem.clock, 0)} to {day_name(problem.clock, (problem.end or 1) - 1)}"
    st.markdown(
        f"The plan will run from **{period}**.\n\n"
        f"- Finished orders, which are removed: **{rolled.orders_closed}**\n"
        f"- Open orders, which are carried over: **{rolled.orders_carried}**\n"
        f"- PMs done, which set their last-done date: **{rolled.pms_done}**"
    )
    if rolled.notes:
        st.warning("\n".join(f"- {md(note)}" for note in rolled.notes[:12]))
    st.caption("Past absences and the published plan are cleared. **Undo** brings everything back.")
    if st.button("Roll on and plan", type="primary", icon=":material/skip_next:"):
        earlier = (run.request for run in shown.session.store.runs.all(shown.session.workspace, QUESTION.name))
        request = next((one for one in earlier if "changes" not in one.objectives), Request())
        replan(
            shown, f"Roll on to {period}", lambda newest: roll_on(newest, days, followed).workbook, request, warm=False
        )
        finish(f"Rolled on to {period}.")
