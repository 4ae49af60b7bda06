"""The Gantt tab: the chart, and the choices of what it shows."""

from typing import Any

import streamlit as st

from planner.schedule.views import lanes
from planner.schedule.views.axis import PLOT_PIXELS
from planner.schedule.views.gantt import GanttView, gantt
from planner.schedule.views.timeline import Period, windows
from planner.ui.charts import show_chart
from planner.ui.schedule.dragging import dragging
from planner.ui.schedule.fields import search_box
from planner.ui.schedule.preview import preview_card
from planner.ui.schedule.shown import Shown

ROWS_PER_PAGE = 40
JOBS_AT_FIRST = 700  # with more in view, a plan with shifts opens on a week
ORDERS_BY_COLOUR = 30  # more cannot be told apart
FRONT_PIXELS = 240  # the width of the column beside the chart
_KEPT: dict[str, Any] = {"persist_state": "session", "label_visibility": "collapsed"}
_HINT = (
    "Drag a job to another time or person, or click it to see why it is there. Drag across an empty part to zoom; "
    "double-click to go back. By keyboard: Tab to the chart, then use the arrow keys, Space and Enter."
)


def gantt_tab(shown: Shown) -> None:
    """The chart, on which jobs can be dragged, and above it the tray of what is left out."""
    view = _chosen_view(shown)
    if not view.rows:
        st.info("No planned job matches. Clear the filters, or choose other rows or another time.")
        preview_card(shown)
        return
    with st.container(key="schedule-board", gap=None):
        dragging(shown, view)
        with st.container(key="schedule-gantt"):
            show_chart(gantt(shown.ledger, view), f"The plan by {view.by.lower()}. The tab Jobs has it as a table.")
    st.caption(_HINT)


def hides_front(shown: Shown) -> bool:
    """Whether the user has given the front's room to the chart."""
    return bool(st.session_state.get(_key(shown, "wide")))


def _key(shown: Shown, name: str) -> str:
    return f"gantt:{shown.session.workspace}:{name}"


def _chosen_view(shown: Shown) -> GanttView:
    periods = {period.name: period for period in shown.remembered(windows, lambda: windows(shown.ledger, shown.done))}
    kinds, usual = (lanes.TECHNICIAN, lanes.MACHINE, lanes.ORDER), shown.view(lanes.usual_rows)
    first = list(periods).index(_first_window(shown, list(periods.values())).name)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        by = st.segmented_control("Rows", kinds, default=usual, required=True, key=_key(shown, "by"), **_KEPT)
        period = periods[st.selectbox("When", periods, first, key=_key(shown, "when"), width=190, **_KEPT)]
        text = search_box(_key(shown, "text"))
        only = st.session_state.get(_key(shown, "only"))
        with st.popover("Filtered" if only else "View", icon=":material/filter_list:", key=_key(shown, "view")):
            only = st.pills(
                "Only", lanes.ONLY, selection_mode="multi", key=_key(shown, "only"), persist_state="session"
            )
            by_order = st.toggle(
                "Colour by order", _suits_order_colours(shown), _key(shown, "colour"), persist_state="session"
            )
            st.toggle("Hide the other plans, for a wider chart", key=_key(shown, "wide"), persist_state="session")
        window = period.start, period.end
        rows = _one_page(lanes.lanes(shown.ledger, by, lanes.Filter(window, text, tuple(only)), shown.done))
    width = PLOT_PIXELS + FRONT_PIXELS if hides_front(shown) else PLOT_PIXELS
    return GanttView(by, rows, window, by_order, width, shown.done)


def _one_page(rows: list[lanes.Lane]) -> list[lanes.Lane]:
    if len(rows) <= ROWS_PER_PAGE:
        return rows
    pages = {
        f"Rows {first + 1} to {min(first + ROWS_PER_PAGE, len(rows))} of {len(rows)}": first
        for first in range(0, len(rows), ROWS_PER_PAGE)
    }
    first = pages[st.selectbox("Rows shown", pages, width=205, label_visibility="collapsed")]
    return rows[first : first + ROWS_PER_PAGE]


def _suits_order_colours(shown: Shown) -> bool:
    """Without due dates and trainees the usual colours say little, and a few orders can be told apart."""
    orders = shown.problem.orders
    is_plain = not shown.problem.trainable and all(order.due is None for order in orders)
    return is_plain and len(orders) <= ORDERS_BY_COLOUR


def _first_window(shown: Shown, periods: list[Period]) -> Period:
    problem = shown.problem
    if len(problem.jobs) <= JOBS_AT_FIRST or problem.clock.start is None:
        return periods[0]
    weeks = (period for period in periods[1:] if " to " in period.name and period.end > problem.now)
    return next(weeks, periods[0])
