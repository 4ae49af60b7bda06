"""Machines and PM: machines, lines and their windows, PM windows, meter readings and spares."""

from planner.ui.data.lines import lines_tab
from planner.ui.data.pm_windows import pm_windows_tab
from planner.ui.data.spares import spares_tab
from planner.ui.editor import table_editor
from planner.ui.frame import page, tab_bar
from planner.ui.weekly.year import year_tab

ABOUT_MACHINES = (
    "Lines, machines, tools and places. A part stops the line that it is **part of**. "
    "Those of one **group** can stand in for each other."
)

with page("Machines and PM", "What is worked on, and its preventive maintenance.") as session:
    match tab_bar("Machines", "Lines", "PM windows", "PM year", "Readings", "Spares"):
        case "Machines":
            table_editor(session, "machines", caption=ABOUT_MACHINES, rows=15)
        case "Lines":
            lines_tab(session)
        case "PM windows":
            pm_windows_tab(session)
        case "PM year":
            year_tab(session)
        case "Readings":
            table_editor(session, "readings", rows=15)
        case "Spares":
            spares_tab(session)
