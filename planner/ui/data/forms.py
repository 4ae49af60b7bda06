"""Dialogs that add an order, a task or a PM without the cell syntax."""

from collections.abc import Mapping
from datetime import date, timedelta

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from planner.presentation.theme import md
from planner.production.handover import schedule_start
from planner.ui.data.needs import crew_field, machine_field
from planner.ui.faults import heading
from planner.ui.references import ORDER, distinct, names_in
from planner.ui.session import WorkspaceSession, notify, read
from planner.workbook.faults import Fault, InputError
from planner.workbook.names import name_key
from planner.workbook.table import Workbook
from planner.workbook.tables import TABLES

_PRIORITIES = {1: "1, most urgent", 2: "2", 3: "3, normal", 4: "4", 5: "5, least urgent"}
_REPEATS = ("1 week", "2 weeks", "1 month", "3 months", "6 months", "1 year")
Rows = Mapping[str, Mapping[str, object]]  # a new row per table


def order_names(workbook: Workbook) -> list[str]:
    return distinct([*names_in(workbook, ORDER), *workbook.table("tasks").column("order")])


def with_rows(workbook: Workbook, rows: Rows) -> Workbook:
    """Raises InputError if a new row is faulty, so that it can be mended in the dialog. Blank cells add no column."""
    for table, row in rows.items():
        cells = {
            name: value for name, value in row.items() if value not in ("", None) or name in TABLES[table].required
        }
        workbook = workbook.with_added(table, [cells])
    new = {(table, len(workbook.table(table).rows) + 1) for table in rows}
    if faults := [fault for fault in read("schedule", workbook).faults if (fault.table, fault.row) in new]:
        raise InputError(Fault(heading(one.column), None, "", one.problem, one.remedy) for one in faults)
    return workbook


def _submit(session: WorkspaceSession, label: str, name: str, rows: Rows, missing: str) -> None:
    if not st.button(label, type="primary"):
        return
    if missing:
        st.error(missing, icon=":material/error:")
    elif session.save(label, lambda workbook: with_rows(workbook, rows)):
        notify(f"Added {md(name)}")
        st.rerun()


def _hours() -> float:
    return st.number_input("Hours it takes", 0.0, value=1.0, step=0.5, format="%g")


@st.dialog("New work order", width="medium")
def new_order(session: WorkspaceSession) -> None:
    left, right = st.columns(2)
    name = left.text_input("Order number", placeholder="such as WO-1001").strip()
    text = right.text_input("What is to be done")
    first, second, third = st.columns(3)
    with first:
        hours = _hours()
    priority = second.selectbox("Priority", _PRIORITIES, 2, _PRIORITIES.__getitem__)
    due = _day(third, session, "Due", None)
    task = {"order": name, "task": "10", "description": text, "duration": hours}
    task |= {"machine": machine_field(session.workbook), "crew": crew_field(session.workbook)}
    st.caption("This makes an order of one task. Add further steps under **Tasks**.")
    is_taken = name_key(name) in map(name_key, order_names(session.workbook))
    missing = f"There is already an order {md(name)}." if is_taken else "" if name else "Give the order a number."
    order = {"order": name, "description": text, "priority": priority, "due": due}
    _submit(session, "Add the order", name, {"orders": order, "tasks": task}, missing)


@st.dialog("Add a task", width="medium")
def new_task(session: WorkspaceSession, order: str | None) -> None:
    orders = order_names(session.workbook)
    left, right = st.columns(2)
    order = left.selectbox("To order", orders, orders.index(order) if order in orders else 0)
    name = right.text_input("Task number", next_task(session.workbook, order)).strip()
    text = left.text_input("What is to be done")
    with right:
        task = {"order": order, "task": name, "description": text, "duration": _hours()}
    task |= {"machine": machine_field(session.workbook), "crew": crew_field(session.workbook)}
    st.caption("It follows the order's last task. With no machine and no crew it is plain waiting, such as curing.")
    _submit(session, "Add the task", f"{order} / {name}", {"tasks": task}, "" if name else "Give the task a number.")


def next_task(workbook: Workbook, order: str) -> str:
    """Ten after the order's highest task number, and as wide."""
    tasks = workbook.table("tasks")
    own = (
        task.strip()
        for name, task in zip(tasks.column("order"), tasks.column("task"), strict=True)
        if name_key(name) == name_key(order)
    )
    last = max((task for task in own if task.isdecimal() and len(task) < 10), key=int, default="0")
    return str(int(last) + 10).zfill(len(last))


@st.dialog("New PM", width="medium")
def new_pm(session: WorkspaceSession) -> None:
    first, second, third = st.columns(3)
    name = first.text_input("Name", placeholder="such as Pump 3 service").strip()
    with second:
        hours = _hours()
    every = third.selectbox("Repeats every", _REPEATS, None, placeholder="Does not repeat", accept_new_options=True)
    left, right = st.columns(2)
    opens, closes = _day(left, session, "Window opens", 0), _day(right, session, "Window closes", 4)
    machine, crew = machine_field(session.workbook), crew_field(session.workbook)
    row = {"pm": name, "machine": machine, "earliest_start": opens, "latest_end": closes, "duration": hours}
    missing = "" if name and machine else "Give the PM a name and a machine. Machines are listed under **Machines**."
    _submit(session, "Add the PM", name, {"pm_windows": row | {"crew": crew, "every": every}}, missing)


def _day(place: DeltaGenerator, session: WorkspaceSession, label: str, days: int | None) -> date | int | None:
    """A date, `days` after the start at first. In a plan with no start, hours."""
    if start := schedule_start(session.workbook):
        return place.date_input(
            label,
            None if days is None else start.date() + timedelta(days=days),
            format="YYYY-MM-DD",
            help="The whole day counts.",
        )
    about = "Set **Plan starts** under Overview, Settings to work with dates."
    return place.number_input(
        f"{label} (hours from the start)", 0, value=None if days is None else 24 * days, help=about
    )
