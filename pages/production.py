"""Production and PM: its tables, its front, and the chosen plan."""

import streamlit as st

from planner.ui.editor import table_editor
from planner.ui.frame import page, tab_bar
from planner.ui.production.plan import plan_tab
from planner.ui.settings import settings_fields

CALENDAR = {"production_periods": "Periods", "shifts_per_period": "Shifts per period", "shift_hours": "Hours per shift"}
DATES = {
    "production_start": "First shift begins",
    "production_period_days": "Days per period",
    "production_weekends": "Periods on weekends",
}

with page("Production and PM", "When to stop machines for maintenance, and what reliability costs.") as session:
    match tab_bar("Plan", "Periods", "Parts", "Demand", "Routings", "Wear", "Capacity"):
        case "Plan":
            plan_tab(session)
        case "Periods":
            settings_fields(session, CALENDAR | DATES, "production")
            st.subheader("Shift costs", anchor=False)
            table_editor(session, "shift_costs", "production", rows=8)
        case name:
            table_editor(session, name.lower(), "production")
