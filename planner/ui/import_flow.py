"""The Import page: upload, answer what the file leaves open, look at the result, and save it as one step of undo."""

from dataclasses import dataclass, field

import streamlit as st

from planner.pareto.theme import md
from planner.ui.desk import Desk, plain_errors
from planner.ui.faults import counted, faults_with_links
from planner.ui.frame import tab_bar
from planner.ui.import_choices import mapping_fields, questions_box
from planner.ui.import_report import changes_tab, file_tab, preview_tab, skipped_tab, summary
from planner.workbook.faults import refusal
from planner.workbook.files import file_name
from planner.workbook.imports import memory
from planner.workbook.imports.choices import Mapping, mapping_json, overlaid
from planner.workbook.imports.draft import Draft, draft_import
from planner.workbook.imports.sheet import Export, read_export
from planner.workbook.table import Workbook
from planner.workbook.template import template_xlsx

_KINDS = {
    "Work orders": "From SAP, Maximo or any other system, a row per order or per operation. Closed work is skipped.",
    "PM list": "What is done, on which machine, and how often. Each becomes a repeating window.",
    "Skill matrix": "People in rows or in columns, marked with numbers, x and o, or words.",
}


@dataclass
class _Session:
    """One tab's import into one workspace. It outlasts a visit to another page."""

    uploads: int = 0
    export: Export | None = None
    answers: Mapping = field(default_factory=dict)
    drafted: tuple[tuple[str, str], Draft] | None = None
    outcome: str = ""

    def answer(self, answers: Mapping) -> None:
        self.answers = overlaid(self.answers, answers)

    def close(self, outcome: str = "") -> None:
        self.uploads += 1
        self.export, self.answers, self.drafted, self.outcome = None, {}, None, outcome

    def draft(self, export: Export, workbook: Workbook) -> Draft:
        inputs = workbook.fingerprint, mapping_json(self.answers)
        if self.drafted is None or self.drafted[0] != inputs:
            self.drafted = inputs, draft_import(export, workbook, self.answers)
        return self.drafted[1]


def import_flow(desk: Desk) -> None:
    session: _Session = st.session_state.setdefault(f"import-{desk.workspace}", _Session())
    if session.export is None:
        _start(desk, session)
    else:
        _review(desk, session, session.export)


def _start(desk: Desk, session: _Session) -> None:
    if session.outcome:
        st.success(md(session.outcome), icon=":material/check_circle:")
        session.outcome = ""
        faults_with_links(desk.read("schedule").faults)
    label = f"A CSV or Excel file to add to {md(desk.name)}"
    file = st.file_uploader(label, ["csv", "tsv", "txt", "xlsx", "xlsm", "xls"], key=f"import-file-{session.uploads}")
    if file is not None:
        with plain_errors():
            session.export = read_export(file.name, file.getvalue())
            st.rerun()
    for column, (title, about) in zip(st.columns(len(_KINDS), border=True), _KINDS.items(), strict=True):
        column.markdown(f"**{title}**  \n{about}")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Nothing is saved until you have seen the result. Next week's export keeps your edits and pins.")
        about = "A workbook to fill in by hand. Upload it on Overview."
        st.download_button(
            "Blank template", template_xlsx, "template.xlsx", help=about, on_click="ignore", icon=":material/download:"
        )
    _remembered(desk)


def _remembered(desk: Desk) -> None:
    known = memory.mappings(desk.workbook)
    if known:
        st.subheader("Remembered mappings", anchor=False)
    for number, (source, mapping) in enumerate(known.items()):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(md(f"{mapping.get('layout', {}).get('kind', '')}, like {source}"), width="stretch")
            name, text = f"{file_name(source)}.json", mapping_json(mapping)
            st.download_button("JSON", text, name, key=f"json-{number}", on_click="ignore", icon=":material/download:")
            about = "The next such file is read afresh. Imported rows stay."
            st.button("Forget", key=f"forget-{number}", help=about, on_click=_forget, args=(desk, source))


def _forget(desk: Desk, source: str) -> None:
    desk.save("Forget a mapping", lambda workbook: memory.with_mapping(workbook, source, {}))


def _review(desk: Desk, session: _Session, export: Export) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        about = st.container(gap=None, width="stretch")
        st.button("Cancel", on_click=session.close)
        draft = session.draft(export, desk.workbook)
        st.button(
            "Import",
            type="primary",
            icon=":material/upload_file:",
            disabled=not draft.is_ready,
            help="Answer the questions first." if draft.questions else None,
            on_click=_save,
            args=(desk, session, export, draft),
        )
    remembered = ", read as last time" if draft.remembered_from else ""
    about.markdown(
        f"**{md(export.name)}**: {draft.kind}, {counted(len(draft.found.rows), draft.line_word)}{remembered}"
    )
    if draft.faults:
        st.error(md("\n".join(fault.advice for fault in draft.faults)), icon=":material/error:")
    else:
        about.markdown(f"To be saved: {summary(draft)}.")
    if faulty := sum(row.faulty for row in draft.skipped):
        st.warning(
            f"{counted(faulty, draft.line_word)} cannot be read. **Skipped** says why.", icon=":material/warning:"
        )
    questions_box(draft.choices, session.answers, session.answer)
    tabs = {"Preview": preview_tab, "Skipped": skipped_tab, "Changes": changes_tab, "File": file_tab}
    tab = tab_bar("Preview", "Mapping", "Skipped", "Changes", "File")
    if tab == "Mapping":
        mapping_fields(draft.choices, session.answer)
    else:
        tabs[tab](draft)


def _save(desk: Desk, session: _Session, export: Export, draft: Draft) -> None:
    def change(newest: Workbook) -> Workbook:
        if newest != desk.workbook:
            raise refusal("the workspace was changed meanwhile", "look at the preview again, then press Import")
        return draft.workbook

    if desk.save(f"Import {export.name}", change):
        session.close(f"Imported {export.name}: {summary(draft)}.")
