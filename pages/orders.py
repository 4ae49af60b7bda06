"""Work orders: orders, their tasks, durations by resource, and pins."""

import streamlit as st

from planner.ui.data.forms import new_order, new_task, order_names
from planner.ui.editor import RowFilter, table_editor
from planner.ui.frame import page, tab_bar

ABOUT = {
    "Orders": "What is to be done and by when. Its steps, crews and machines are under **Tasks**.",
    "Tasks": "The steps of each order, in sequence. Double-click a crew or a machine to choose from a list.",
    "Durations": "Only for tasks whose length depends on the machine or the person. One row per task is chosen.",
    "Pins": "Where you overrule the planner, and what is already started or done.",
}

with page("Work orders", "The work to be planned.") as session:
    tab = tab_bar(*ABOUT)
    orders = order_names(session.workbook)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(
            ABOUT[tab] if orders else "There are no orders yet. Press **New order**, type below, or use **Import**."
        )
        key = f"order-filter-{session.workspace}"
        order = st.selectbox(
            "Order",
            orders,
            None,
            key=key,
            placeholder="All orders",
            label_visibility="collapsed",
            width=190,
            persist_state="page",
        )
        if tab == "Tasks" and st.button("Add a task", icon=":material/add:", disabled=not orders):
            new_task(session, order)
        if st.button("New order", icon=":material/add:", type="primary"):
            new_order(session)
    table_editor(session, tab.lower(), only=RowFilter.where("order", order), rows=14, caption="")
    if tab == "Pins" and session.workbook.table("published").rows:
        st.subheader("Published plan", anchor=False)
        table_editor(session, "published", only=RowFilter.where("order", order), rows=8)
