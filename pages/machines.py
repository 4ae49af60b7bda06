"""Machines and PM: machines and their groups, and PM windows beside a timeline."""

import streamlit as st

from planner.ui.charts import show_chart
from planner.ui.data.forms import new_pm
from planner.ui.data.timeline import MOST_ROWS, pm_timeline
from planner.ui.editor import RowFilter, table_editor
from planner.ui.frame import page, tab_bar
from planner.ui.references import names_in
from planner.workbook.names import name_key

with page("Machines and PM", "What is worked on, and its preventive maintenance.") as session:
    if tab_bar("Machines", "PM windows") == "Machines":
        about = (
            "Machines, tools and places that one job holds at a time. Those of one group can stand in for each other."
        )
        table_editor(session, "machines", caption=about, rows=15)
    else:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption("The planner picks when each PM is done, wholly inside its window.")
            machines = names_in(session.workbook, "pm_windows.machine")
            machine = st.selectbox(
                "Machine",
                machines,
                None,
                key=f"machine-filter-{session.workspace}",
                placeholder="All machines",
                label_visibility="collapsed",
                width=240,
            )
            if st.button("New PM", icon=":material/add:", type="primary"):
                new_pm(session)
        only = RowFilter.where("machine", machine)
        table_editor(session, "pm_windows", only=only, rows=6, caption="")
        rows = session.workbook.table("pm_windows").records()
        wanted = {name_key(row.get("pm", "")) for row in rows if not only or only.keep(row)}
        problem = session.read("schedule").problem
        if problem and (windows := [one for one in problem.orders if one.is_pm and name_key(one.pm) in wanted]):
            show_chart(pm_timeline(problem, windows), "Timeline of the PM windows")
            if len({one.pm for one in windows}) > MOST_ROWS:
                st.caption(f"The first {MOST_ROWS} PMs. Choose a machine to see its own.")
        elif wanted:
            st.caption(
                "No window falls in the plan's period."
                if problem
                else "The timeline appears once the data has no faults. Overview lists them."
            )
