"""Pasting a whole roster from a spreadsheet. Its names and dates say where each cell belongs."""

import streamlit as st

from planner.imports.choices import Mapping, overlaid
from planner.imports.draft import Draft, draft_roster
from planner.presentation.theme import md
from planner.ui.imports.choices import questions_box
from planner.ui.imports.report import preview_tab, skipped_tab, summary
from planner.ui.session import WorkspaceSession, notify, plain_errors
from planner.workbook.faults import refusal
from planner.workbook.table import Workbook

_LABEL = "In Excel, copy the roster with its names and its row of dates. Paste it here, then click outside this box."


def paste_panel(session: WorkspaceSession, switch: str) -> None:
    """The box to paste into, the questions left open, and a preview. `switch` is the key of its toggle."""
    text = st.text_area(_LABEL, height=130)
    if not text.strip():
        return
    slot = f"roster-answers:{session.workspace}:{hash(text)}"
    answers = st.session_state.setdefault(slot, {})

    def answer(more: Mapping) -> None:
        st.session_state[slot] = overlaid(st.session_state[slot], more)

    with plain_errors():
        draft = draft_roster(text, session.workbook, answers)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown("" if draft.faults else summary(draft), width="stretch")
            arguments = session, draft, switch
            st.button("Save the roster", type="primary", disabled=not draft.is_ready, on_click=_save, args=arguments)
        if draft.faults:
            st.error(md("\n".join(fault.advice for fault in draft.faults)), icon=":material/error:")
        questions_box(draft.choices, answers, answer)
        if draft.skipped:
            skipped_tab(draft)
        preview_tab(draft)


def _save(session: WorkspaceSession, draft: Draft, switch: str) -> None:
    def change(newest: Workbook) -> Workbook:
        if newest.fingerprint != session.workbook.fingerprint:
            raise refusal("The workspace was changed meanwhile", "look at the preview again, then save")
        return draft.workbook

    if session.save("Paste a roster", change):
        notify(summary(draft))
        st.session_state[switch] = False
