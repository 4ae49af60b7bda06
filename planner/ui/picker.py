"""Picking a plan on a front: by a click, from a list, or by desirability."""

from collections.abc import Callable
from typing import Literal

import streamlit as st

from planner.presentation.charts import front_chart
from planner.presentation.theme import md
from planner.presentation.wording import landmarks, quality, summary, trade
from planner.ui.charts import show_chart
from planner.ui.choices import Choice, choose
from planner.ui.compare import runs_panel
from planner.ui.desires import desirability_panel
from planner.ui.downloads import csv_button, semicolon_option
from planner.ui.session import WorkspaceSession


def front_picker(session: WorkspaceSession, choice: Choice, downloads: bool = True) -> None:
    """Draws the front with the chosen plan's figures. A pick reruns the page, with the new choice."""
    front, name = choice.front, choice.run.question

    def pick(position: int) -> None:
        choose(session, name, choice.run.id, front.points[position].plan.digest)

    if choice.stale:
        step = (
            "Mend the data, then plan again" if session.read(name).faults else "Press **Plan** to bring it up to date"
        )
        advice = f"The data was edited after this plan was made. {step}."
        st.warning(f"**This plan is stale.** {advice}", icon=":material/history:")
    has_choice = len(front.points) > 1
    with st.container(border=True, gap="xsmall"):
        if has_choice and st.session_state.get(f"chart:{name}", True):
            left, right = st.columns([9, 10], gap="medium")
            with left:
                _clickable_front(choice, pick)
            side = right.container(gap="xsmall")
            with side:
                _plan_list(choice, pick, "visible")
                _figures(choice)
        elif has_choice:
            left, right = st.columns([9, 10], gap="medium", vertical_alignment="center")
            side = right.container()
            with left:
                _plan_list(choice, pick, "collapsed")
        else:
            left, right = st.columns([7, 3], vertical_alignment="center")
            side = right.container()
            with left.container(gap="xsmall"):
                _figures(choice)
        with side.container(horizontal=True, vertical_alignment="center"):
            if has_choice:
                st.toggle("Chart", True, f"chart:{name}", persist_state="session")
            by_desire = has_choice and st.toggle("Choose by what matters to me", key=f"desires:{name}")
            show_runs = st.toggle("Earlier runs", key=f"runs:{name}")
            if downloads:
                _downloads(session, choice)
        if by_desire and choice.run.status.active:
            st.caption("The sliders appear when the run has ended.")
        elif by_desire:
            desirability_panel(front, choice.position, f"desire:{choice.run.id}", pick)
        if show_runs:
            runs_panel(session, choice)


def _clickable_front(choice: Choice, pick: Callable[[int], None]) -> None:
    key = f"front-{choice.run.question}"

    def picked() -> None:
        for point in st.session_state[key]["selection"]["points"][:1]:
            if point["curve_number"] == 0:
                pick(point["point_index"])

    figure = front_chart(choice.front, choice.position, 205 if len(choice.front.goals) == 2 else 240)
    name = "The plans found. Click one to select it, or use the list beside this chart."
    show_chart(figure, name, key=key, on_select=picked, selection_mode="points")


def _plan_list(choice: Choice, pick: Callable[[int], None], label: Literal["visible", "collapsed"]) -> None:
    front, key, names = choice.front, f"plan-{choice.run.question}", landmarks(choice.front)
    labels = [
        f"Plan {n + 1}{f' ({names[n]})' if n in names else ''}: {summary(front, n)}" for n in range(len(front.points))
    ]

    def picked() -> None:
        if st.session_state[key] in labels:
            pick(labels.index(st.session_state[key]))

    st.session_state[key] = labels[choice.position]
    about = "None of these plans beats another in every goal. Click a point on the chart, or pick one here."
    st.selectbox(
        f"Pick one of {len(labels)} plans", labels, key=key, help=about, on_change=picked, label_visibility=label
    )


def _figures(choice: Choice) -> None:
    front, position = choice.front, choice.position
    with st.container(horizontal=True, gap="medium"):
        for goal in front.goals:
            st.metric(goal.measure, goal.text(choice.report.figures[goal.name]), help=goal.help, width="content")
    if sentence := trade(front, position):
        st.markdown(f":small[{md(sentence)}]")
    was_searched = choice.run.started is not None and not choice.run.status.active
    if len(front.points) == 1 and len(front.goals) > 1 and not front.weights and was_searched:
        is_sure = front.complete or front.points[0].proven
        windows = "There is nothing to trade." if is_sure else "A longer search may find others."
        st.markdown(f"This plan beat all others found, in every goal. {windows}")
    complete = "It is proved that there are no other trade-offs." if front.complete and len(front.points) > 1 else ""
    if lines := " ".join(filter(None, (quality(front, position), complete, *front.notes))):
        st.caption(md(lines))


def _downloads(session: WorkspaceSession, choice: Choice) -> None:
    question, number = choice.result.question, choice.position + 1
    with st.popover("Download", icon=":material/download:"):
        csv_button(f"Plan {number} as CSV", f"{session.name} plan {number}", choice.table, question.plan_spec)
        csv_button("Figures of all plans as CSV", f"{session.name} front", lambda: question.front_table(choice.front))
        semicolon_option()
