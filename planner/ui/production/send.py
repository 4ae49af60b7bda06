"""Sends the chosen plan's PM shifts to the work schedule."""

from datetime import date, datetime, time, timedelta

import streamlit as st

from planner.production.handover import MARK, Handover, schedule_start, with_pm_windows
from planner.ui.choices import Choice
from planner.ui.faults import counted
from planner.ui.references import pick_list
from planner.ui.session import WorkspaceSession, notify, read
from planner.ui.sheet import JOIN
from planner.workbook.faults import Fault, InputError
from planner.workbook.table import Workbook
from planner.workbook.tables import TABLES


def send_button(session: WorkspaceSession, choice: Choice) -> None:
    has_pm = any(one.is_pm for one in choice.plan)
    about = "Adds this plan's PM shifts to the work schedule, as PM windows." if has_pm else "This plan has no PM."
    if st.button("Send PMs", help=about, icon=":material/send:", disabled=not has_pm or choice.run.status.active):
        _dialog(session, choice)


@st.dialog("Send PMs to the work schedule")
def _dialog(session: WorkspaceSession, choice: Choice) -> None:
    problem, count = choice.problem, sum(one.is_pm for one in choice.plan)
    st.markdown(
        f"Plan {choice.position + 1} has {counted(count, 'PM')}. Each becomes a PM window as wide as its shift."
    )
    if choice.stale:
        st.warning("The data was edited after this plan was made.")
    last = session.store.documents.get(session.workspace, "production", "handover", {})
    monday = datetime.combine(date.today() + timedelta(days=7 - date.today().weekday()), time(6))
    opens = datetime.fromisoformat(last["first"]) if last else schedule_start(session.workbook) or monday
    left, right = st.columns(2)
    day, hour = left.date_input("Period 1 starts on", opens.date()), right.time_input("at", opens.time())
    fewest = int(-(-problem.shifts * problem.shift_hours // 24))
    days = left.number_input("Days per period", fewest, value=max(fewest, last.get("days", 1)))
    shift = float(problem.shift_hours)
    hours = right.number_input("Hours of work per PM", 0.0, shift, min(shift, last.get("hours", shift)), 0.5)
    skip = st.checkbox("No period starts on a weekend", last.get("skip", False))
    crews = pick_list(session.workbook, "pm_windows", TABLES["pm_windows"].by_name["crew"])
    options = list(dict.fromkeys([*(crews.options if crews else ()), *last.get("crew", [])]))
    crew = st.multiselect("Crew", options, last.get("crew"), placeholder="Nobody", accept_new_options=True)
    st.caption("PMs sent before are not sent twice. Those that this plan no longer has are taken back.")
    if st.button("Send", type="primary"):
        handover = Handover(datetime.combine(day, hour), days, skip, JOIN.join(crew), hours)
        if session.save("Send PMs to the work schedule", lambda workbook: sent(workbook, choice, handover)):
            answers = {"first": handover.first_shift.isoformat(), "days": days, "hours": hours, "skip": skip}
            session.store.documents.put(session.workspace, "production", "handover", answers | {"crew": crew})
            notify(f"The work schedule has this plan's {counted(count, 'PM')}. See *Machines and PM*.")
            st.rerun()


def sent(workbook: Workbook, choice: Choice, handover: Handover) -> Workbook:
    """Raises InputError if the work schedule could not read the sent rows. Faults elsewhere are not in the way."""
    changed = with_pm_windows(workbook, choice.problem, choice.plan, handover)
    windows = changed.table("pm_windows")
    rows = {windows.line(position) for position, mark in enumerate(windows.column(MARK[0])) if mark == MARK[1]}
    own = [fault for fault in read("schedule", changed).faults if fault.table == "pm_windows" and fault.row in rows]
    if own:
        raise InputError(dict.fromkeys(Fault("", None, fault.column, fault.problem, fault.remedy) for fault in own))
    return changed
