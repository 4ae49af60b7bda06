"""Field service: its tables, its front, and the chosen plan."""

import streamlit as st

from planner.ui.editor import table_editor
from planner.ui.frame import page, tab_bar
from planner.ui.service.plan import plan_tab
from planner.ui.service.travel import travel_tab
from planner.ui.service.visits import visits_tab
from planner.ui.settings import settings_fields

RULES = {
    "service_periods": "Periods",
    "period_hours": "Hours per period",
    "lateness_weight": "Weight of being late",
    "max_visits_per_team": "Most visits per team in a period",
    "max_visits_per_site": "Most visits per site in a period",
}
DATES = {
    "service_start": "Start date and time",
    "service_period": "A period is a",
    "service_day_hours": "Hours per day",
}
UNCERTAINTY = {
    "uncertainty": "Approach",
    "confidence": "Confidence (fixed)",
    "cost_penalty": "Cost penalty (robust)",
    "deviation_penalty": "Deviation penalty (robust)",
}
APPROACHES = """**nominal** plans with average times. **fixed** allows for long jobs, at your confidence. **robust**
chooses the confidence itself, paying the penalties for each hour between *Hours high* and *Hours max* in
*Team services* that it does not allow for."""

with page("Field service", "Which team visits which site when, and what punctuality costs.") as session:
    match tab_bar("Plan", "Visits", "Services", "Teams", "Team services", "Travel", "Places", "Settings"):
        case "Plan":
            plan_tab(session)
        case "Visits":
            visits_tab(session)
        case "Travel":
            travel_tab(session)
        case "Settings":
            settings_fields(session, RULES, "service")
            st.subheader("Dates", anchor=False)
            settings_fields(session, DATES, "service")
            st.subheader("Uncertain work times", anchor=False)
            st.caption(APPROACHES)
            settings_fields(session, UNCERTAINTY, "service", columns=4)
        case name:
            table_editor(session, name.lower().replace(" ", "_"), "service")
