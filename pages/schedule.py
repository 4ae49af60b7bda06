"""Schedule: choose goals, pick a plan, read it, overrule it and hand it out."""

from planner.ui.frame import page
from planner.ui.schedule.body import schedule_body

with page("Schedule", "Who does which job when.") as session:
    schedule_body(session)
