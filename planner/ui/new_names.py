"""Under a table with faults: one click creates the machines, skills and spares that its cells are the first to name."""

from collections.abc import Iterable
from functools import partial

import streamlit as st

from planner.presentation.theme import md
from planner.schedule.edits.names import unknown_machines, unknown_skills, unknown_spares, with_machines, with_skills
from planner.schedule.edits.rows import with_rows
from planner.ui.session import WorkspaceSession
from planner.workbook.faults import listed
from planner.workbook.table import Workbook

MOST_NAMED = 3


def _with_spares(workbook: Workbook, names: Iterable[str]) -> Workbook:
    return with_rows(workbook, "spares", ({"spare": name, "quantity": 0} for name in names))


# By column: how to find the new names, where they would go, and how to put them there.
_CREATORS = {
    "machine": (unknown_machines, "to the machines", with_machines),
    "crew": (unknown_skills, "to the skills", with_skills),
    "spares": (unknown_spares, "to the spares, with none in stock", _with_spares),
}


def offer_new_names(session: WorkspaceSession, table: str) -> None:
    """They are not created unasked, as most unknown names are slips of the hand."""
    if table not in ("tasks", "pm_windows"):
        return
    faulty = {fault.column for fault in session.read("schedule").faults if fault.table == table}
    with st.container(horizontal=True):
        for column, (find, where, create) in _CREATORS.items():
            new = find(session.workbook, session.workbook.table(table).column(column)) if column in faulty else []
            if new:
                label = f"Add {listed(new, MOST_NAMED)} {where}"
                if st.button(md(label), icon=":material/add:") and session.save(label, partial(create, names=new)):
                    st.rerun()
