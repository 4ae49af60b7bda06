"""Overview: the workspace, the state of its data, and one button to plan."""

import streamlit as st

from planner.ui.data.summary import summary_tab
from planner.ui.data.workspaces import workspace_bar
from planner.ui.editor import table_editor
from planner.ui.frame import page, tab_bar
from planner.ui.settings import settings_fields

SETTINGS = {
    "start": "Plan starts",
    "end": "Plan ends",
    "name": "Plant name",
    "timezone": "Time zone",
    "holidays": "Public holidays of",
    "max_break": "Longest break a job may pause over (h)",
    "reserve": "Share kept free for breakdowns",
    "now": "Plan from",
    "frozen_until": "Published jobs stay put until",
}

with page("Overview", "What there is to do, and whether the data is ready to plan.") as session:
    workspace_bar(session)
    if tab_bar("Summary", "Settings") == "Summary":
        summary_tab(session)
    else:
        settings_fields(session, SETTINGS)
        with st.expander("All settings as a table", on_change="rerun") as table:
            if table.open:
                table_editor(session, "settings")
