"""What every tab of the page works from, and how they wait for a worker."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import streamlit as st

from planner.presentation.theme import md
from planner.runs import Phase, Task, workers
from planner.store import Status
from planner.ui.choices import Choice
from planner.ui.session import WorkspaceSession, client
from planner.whatif.basis import STARTS, Basis, basis_of, few
from planner.whatif.study import Study
from planner.whatif.tasks import Answer

POLL_SECONDS = 0.25


@dataclass
class Bench:
    """`problem` is that of the data as it is now. The chosen plan may be older."""

    session: WorkspaceSession
    question: str
    problem: Any
    choice: Choice

    @property
    def key(self) -> str:
        return f"whatif:{self.session.workspace}:{self.question}"

    @property
    def version(self) -> tuple[str, int, str]:
        """Whatever was worked out for another version is out of date."""
        return self.session.workbook.fingerprint, self.choice.run.id, self.choice.digest

    @cached_property
    def basis(self) -> Basis:
        choice = self.choice
        made = basis_of(self.question, choice.result.workbook, choice.front, choice.position, lambda one: one.table())
        return replace(made, workbook=self.session.workbook, found=self._found())

    def _found(self) -> tuple[Any, ...]:
        version, plans = st.session_state.get(f"{self.key}:found", (None, ()))
        return plans if version == self.version else ()

    def learn(self, study: Study) -> None:
        """The next study starts from this one's plans for today, so today's figures settle as sliders move."""
        if front := study.today.front:
            plans = [front.points[at].plan for at in few(front.vectors(), study.today.position, STARTS)]
            older = [plan for plan in self._found() if plan not in plans]
            st.session_state[f"{self.key}:found"] = self.version, (*plans, *older)[: STARTS + 2]

    def submit(self, slot: object, work: Callable[..., Answer]) -> Task:
        """Stops the earlier task of this slot."""
        return workers().submit(work, key=(self.key, slot), client=client(), question=self.question)

    def task(self, slot: object) -> Task | None:
        return workers().task((self.key, slot))

    def latest(self, slot: str, asked: object, work: Callable[[], Callable[..., Answer]]) -> Task:
        """This browser tab's task for what is `asked`. Asking for something else stops it, and starts another."""
        task, memory = self.task((slot, client())), f"{self.key}:{slot}"
        if task is None or st.session_state.get(memory) != (self.version, asked):
            task = self.submit((slot, client()), work())
            st.session_state[memory] = self.version, asked
        return task

    def drop(self, slot: str) -> None:
        if st.session_state.pop(f"{self.key}:{slot}", None) and (task := self.task((slot, client()))):
            task.stop()


def followed(task: Task, doing: str) -> Answer:
    """The task's answer so far. Draws its progress, and redraws the page whenever there is a newer one."""
    is_active = task.status.active
    answer: Answer = task.result or task.progress or Answer()
    with st.container():
        if is_active:
            st.fragment(_progress, run_every=POLL_SECONDS)(task, answer, doing, time.monotonic())
        elif task.status in (Status.FAILED, Status.INTERRUPTED):
            st.error(md("\n".join([*map(str, task.faults[:5])] or [task.message])), icon=":material/error:")
    return answer


def _progress(task: Task, drawn: Answer, doing: str, drawn_at: float) -> None:
    answer: Answer = task.progress or Answer()
    # The first call is part of the page's own run, which a rerun would cut short.
    if time.monotonic() - drawn_at > POLL_SECONDS / 2 and (not task.status.active or answer.rounds != drawn.rounds):
        st.rerun()
    text = f"{task.activity}…" if task.phase is not Phase.WORKING else "Refining…" if answer.study else doing
    st.progress(min(1.0, answer.share), text)
