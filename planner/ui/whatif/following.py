"""Shows a task's progress, and redraws the page whenever the task has something new."""

import time

import streamlit as st

from planner.presentation.theme import md
from planner.runs import Phase, Task
from planner.store import Status

POLL_SECONDS = 0.2
MOST_FAULTS = 5


def follow(task: Task, drawn: object, doing: str, share: float | None = None) -> None:
    """`drawn` is the task's progress as the page last read it. With a `share`, there is a bar."""
    st.fragment(_progress, run_every=POLL_SECONDS)(task, drawn, doing, share, time.monotonic())


def say_failure(task: Task) -> bool:
    """Whether the task has failed."""
    has_failed = task.status in (Status.FAILED, Status.INTERRUPTED)
    if has_failed:
        st.error(md("\n".join(map(str, task.faults[:MOST_FAULTS])) or task.message), icon=":material/error:")
    return has_failed


def has_ended(task: Task, drawn: object, doing: str) -> bool:
    """Whether the task has ended with its result. Until then its progress is shown, or else its failure."""
    with st.container():
        if task.status.active:
            follow(task, drawn, doing)
            return False
        return not say_failure(task) and task.status is Status.FINISHED


def _progress(task: Task, drawn: object, doing: str, share: float | None, drawn_at: float) -> None:
    # The first call is part of the page's own run, which a rerun would cut short.
    if time.monotonic() - drawn_at > POLL_SECONDS / 2 and (not task.status.active or task.progress is not drawn):
        st.rerun()
    text = doing if task.phase is Phase.WORKING else f"{task.activity}…"
    if share is None:
        st.caption(f":material/progress_activity: {text}")
    else:
        st.progress(share, text)
