"""The open workspace, as one run of a page sees it."""

import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import streamlit as st

from planner import questions
from planner.presentation.theme import md
from planner.runs import problem_of
from planner.store import Revision, Store, StoreError
from planner.workbook.faults import Fault, InputError
from planner.workbook.table import Workbook

Change = Callable[[Workbook], Workbook]
NOTICES = "notices"


@dataclass(frozen=True)
class Reading:
    """`problem` is None if there are faults."""

    problem: Any = None
    faults: tuple[Fault, ...] = ()
    notes: tuple[str, ...] = ()


@st.cache_resource(max_entries=8, show_spinner=False)
def _reading(name: str, fingerprint: str, _workbook: Workbook) -> Reading:
    question = questions.question(name)
    try:
        problem = problem_of(name, _workbook)
    except InputError as error:
        return Reading(faults=error.faults)
    return Reading(problem, notes=tuple(question.notes(problem)))


def read(question: str, workbook: Workbook) -> Reading:
    """A question's problem or its faults, remembered for workbooks of the same text."""
    return _reading(question, workbook.fingerprint, workbook)


def notify(text: str) -> None:
    """A brief confirmation in Markdown, which outlasts a rerun or a change of page."""
    st.session_state.setdefault(NOTICES, []).append(text)


def client() -> str:
    """This browser tab's name in the workers' queue."""
    return st.session_state.setdefault("client", uuid.uuid4().hex)


@contextmanager
def plain_errors() -> Iterator[None]:
    """Say a refusal by the store or a reader in words, and go on after the block. Also a decorator, for callbacks."""
    try:
        yield
    except (StoreError, InputError) as error:
        st.error(md("\n".join(str(error).splitlines()[:12])), icon=":material/error:")


@dataclass
class WorkspaceSession:
    """`workspace` is the id that the store knows it by."""

    store: Store
    workspace: int
    name: str
    revision: Revision

    @property
    def workbook(self) -> Workbook:
        return self.revision.workbook

    def read(self, question: str) -> Reading:
        return read(question, self.workbook)

    def apply(self, label: str, change: Change) -> None:
        """Apply `change` to the newest workbook and save it as one step of undo. Raises StoreError or InputError."""
        newest = self.store.revisions.current(self.workspace)
        changed = change(newest.workbook)
        self.revision = self.store.revisions.save(self.workspace, changed, based_on=newest.id, label=label)

    def save(self, label: str, change: Change) -> bool:
        """As `apply`, but a failure is said on the page. Call it in a callback, or follow it with `st.rerun()`."""
        with plain_errors():
            self.apply(label, change)
            return True
        return False
