"""Overview: the workspace, the state of its data, and one button to plan."""

from planner.ui.data.plant_settings import settings_tab
from planner.ui.data.summary import summary_tab
from planner.ui.data.workspaces import workspace_bar
from planner.ui.frame import page, tab_bar

with page("Overview", "What there is to do, and whether the data is ready to plan.") as session:
    workspace_bar(session)
    if tab_bar("Summary", "Settings") == "Summary":
        summary_tab(session)
    else:
        settings_tab(session)
