"""The Gantt tab and the Jobs tab: the two places where a job is picked."""

from functools import partial
from typing import Any

import streamlit as st

from planner.schedule.model.naming import job_name
from planner.schedule.model.problem import Plan
from planner.schedule.replanning.pinning import pin_plan, unpin
from planner.schedule.replanning.progress import mark_done
from planner.schedule.views import lanes, listing
from planner.schedule.views.gantt import gantt
from planner.schedule.views.timeline import Period, windows
from planner.ui.charts import show_chart
from planner.ui.faults import counted
from planner.ui.schedule.acting import edit
from planner.ui.schedule.fields import show_rows
from planner.ui.schedule.shown import Shown, open_panel, panels_closed
from planner.ui.session import plain_errors

ROWS_PER_PAGE = 40
JOBS_AT_FIRST = 700  # with more in view, a plan with shifts opens on a week
_KEPT: dict[str, Any] = {"persist_state": "session", "label_visibility": "collapsed"}


def gantt_tab(shown: Shown) -> None:
    ledger, key = shown.ledger, f"gantt:{shown.session.workspace}"
    periods = {period.name: period for period in shown.view(windows)}
    with st.container(horizontal=True, vertical_alignment="center"):
        kinds, usual = (lanes.TECHNICIAN, lanes.MACHINE, lanes.ORDER), shown.view(lanes.usual_rows)
        by = st.segmented_control("Rows", kinds, default=usual, required=True, key=f"{key}:by", **_KEPT)
        first = list(periods).index(_first_window(shown, list(periods.values())).name)
        period = periods[st.selectbox("When", periods, first, key=f"{key}:when", width=205, **_KEPT)]
        text = _search(f"{key}:text")
        only = st.multiselect("Only", lanes.ONLY, key=f"{key}:only", placeholder="All jobs", width=170, **_KEPT)
        by_order = st.toggle("Colour by order", _suits_order_colours(shown), f"{key}:colour", persist_state="session")
        window = period.start, period.end
        rows = lanes.lanes(ledger, by, lanes.Filter(window, text, tuple(only)))
        if len(rows) > ROWS_PER_PAGE:
            pages = {
                f"Rows {at + 1} to {min(at + ROWS_PER_PAGE, len(rows))} of {len(rows)}": at
                for at in range(0, len(rows), ROWS_PER_PAGE)
            }
            at = pages[st.selectbox("Rows shown", pages, width=205, label_visibility="collapsed")]
            rows = rows[at : at + ROWS_PER_PAGE]
    if not rows:
        st.info("No planned job matches. Clear the filters, or choose other rows or another time.")
        return
    chart = f"gantt-{panels_closed()}"

    def clicked() -> None:
        for point in st.session_state[chart]["selection"]["points"][:1]:
            if isinstance(job := point.get("customdata"), int):
                open_panel(shown.session, "Job", job_name(shown.problem, job))

    with st.container(key="schedule-gantt"):
        name = f"The plan by {by.lower()}. The tab Jobs has the same as a table."
        show_chart(
            gantt(ledger, by, rows, window, by_order), name, key=chart, on_select=clicked, selection_mode="points"
        )
    st.caption(
        "Click a job to see why it is there, or to move it. Drag across the chart to zoom; double-click to go back."
    )


def _search(key: str) -> str:
    hint = "Person, machine or order"
    return st.text_input("Find", key=key, placeholder=hint, icon=":material/search:", width=220, **_KEPT)


def _suits_order_colours(shown: Shown) -> bool:
    """Without due dates and trainees the usual colours say little, and a few orders can be told apart."""
    orders = shown.problem.orders
    return len(orders) <= 30 and not shown.problem.trainable and all(order.due is None for order in orders)


def _first_window(shown: Shown, periods: list[Period]) -> Period:
    problem = shown.problem
    if len(problem.jobs) <= JOBS_AT_FIRST or problem.clock.start is None:
        return periods[0]
    weeks = (one for one in periods[1:] if " to " in one.name and one.end > problem.now)
    return next(weeks, periods[0])


def jobs_tab(shown: Shown) -> None:
    ledger, rows = shown.ledger, shown.view(listing.job_rows)
    bar = st.container(horizontal=True, vertical_alignment="center")
    with bar:
        text = _search(f"jobs:{shown.session.workspace}:text")
    jobs = [job for job in rows if not text or lanes.mentions(ledger, job, text)]
    key = f"jobs-{panels_closed()}-{shown.choice.digest}-{text}"
    with st.container(key="schedule-jobs"):
        event = show_rows([rows[job] for job in jobs], "Every job", "No job matches.", key=key, on_select="rerun")
    picked = [jobs[row] for row in event["selection"]["rows"]] if jobs else []
    names = [job_name(shown.problem, job) for job in picked]
    with bar:
        opening: dict[str, Any] = {"on_click": open_panel, "args": (shown.session, "Job", *names[:1])}
        st.button("Open", icon=":material/open_in_new:", disabled=len(picked) != 1, **opening)
        done = st.button("Mark done", icon=":material/check:", disabled=not picked)
        pins = st.button(
            "Pin as planned", icon=":material/keep:", disabled=not any(job in ledger.work for job in picked)
        )
        has_pin = [
            name
            for job, name in zip(picked, names, strict=True)
            if (pin := shown.problem.jobs[job].pin) and not pin.frozen
        ]
        unpins = st.button("Unpin", icon=":material/keep_off:", disabled=not has_pin)
        st.caption(f"{len(picked)} ticked" if picked else "Tick jobs in the first column.")
    with plain_errors():
        if done:
            change = partial(mark_done, names=names, plan=shown.choice.table())
            edit(shown, f"Mark {counted(len(picked), 'job')} done", change)
        if pins:
            only = Plan(tuple(one if job in picked else None for job, one in enumerate(ledger.plan.jobs)))
            edit(shown, f"Pin {counted(len(picked), 'job')}", partial(pin_plan, problem=shown.problem, edited=only))
        if unpins:
            edit(shown, f"Unpin {counted(len(has_pin), 'job')}", lambda workbook: unpin(workbook, *has_pin))
    if shown.problem.done:
        label = f"Done and not listed: {counted(len(shown.problem.done), 'job')}. Take a mark back under Pins"
        st.page_link("pages/orders.py", label=label, icon=":material/check:", query_params={"tab": "Pins"})
