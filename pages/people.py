"""People: technicians, their skills, shifts, absences and training."""

import streamlit as st

from planner.ui.data.skills import skills_tab, training_tab
from planner.ui.editor import table_editor
from planner.ui.frame import page, tab_bar

with page("People", "Who is there, what they can do, and when.") as session:
    match tab_bar("Technicians", "Skill matrix", "Shifts", "Absences", "Training"):
        case "Technicians":
            table_editor(session, "technicians", caption="A row per person. Only the name is needed.", rows=15)
        case "Skill matrix":
            skills_tab(session)
        case "Shifts":
            if not session.workbook.setting("start"):
                st.info("Shifts need real dates. First set **Plan starts** under Overview, Settings.")
            table_editor(session, "shifts")
        case "Absences":
            table_editor(session, "absences")
        case "Training":
            training_tab(session)
