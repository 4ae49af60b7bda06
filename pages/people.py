"""People: technicians, the roster, skills, shifts, absences, closures, certificates and training."""

import streamlit as st

from planner.ui.data import people_forms
from planner.ui.data.certificates import certificates_tab
from planner.ui.data.days_off import days_off_panel
from planner.ui.data.dialogs import NEEDS_DATES, action_bar
from planner.ui.data.doubts import doubts_about
from planner.ui.data.roster import roster_tab
from planner.ui.data.skills import skills_tab, training_tab
from planner.ui.editor import table_editor
from planner.ui.frame import page, tab_bar

TABS = ("Technicians", "Roster", "Skill matrix", "Shifts", "Absences", "Closures", "Certificates", "Training")

with page("People", "Who is there, what they can do, and when.") as session:
    match tab_bar(*TABS):
        case "Technicians":
            forms = {"Add a contractor": people_forms.new_contractor, "Add a person": people_forms.new_person}
            action_bar(session, "A row per person. Their skills are under **Skill matrix**.", forms)
            table_editor(session, "technicians", caption="", rows=14)
            doubts_about(session, "technicians", "skills")
        case "Roster":
            roster_tab(session)
        case "Skill matrix":
            skills_tab(session)
        case "Shifts":
            about = (
                "A row per stretch, so a break is the gap between two. One with a pay factor is worked only if booked."
            )
            forms = {"New shift": people_forms.new_shift, "Offer overtime": people_forms.offer_overtime}
            action_bar(session, about if session.workbook.setting("start") else NEEDS_DATES, forms)
            table_editor(session, "shifts", caption="", rows=14)
        case "Absences":
            about = "Time off: fixed, floating (the planner picks when) or wished for."
            action_bar(session, about, {"Add leave": people_forms.new_leave})
            table_editor(session, "absences", caption="", rows=14)
        case "Closures":
            left, right = st.columns([2, 1], gap="medium")
            with left:
                about = "Days on which the plant, or one shift, does not work."
                action_bar(session, about, {"Add a closure": people_forms.new_closure})
                table_editor(session, "closures", caption="")
            with right:
                days_off_panel(session)
        case "Certificates":
            certificates_tab(session)
        case "Training":
            training_tab(session)
