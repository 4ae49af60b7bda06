"""Short work that a page waits for, done in a worker so that other pages stay responsive."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from planner.runs import Phase, Task, workers
from planner.ui.session import client


def awaited(work: Callable[..., Any], question: str, doing: str) -> Task:
    """The task, once it has ended. Leaving the page stops it. Text that `work` reports is shown."""
    task = workers().submit(work, key=("awaited", client()), client=client(), question=question)
    status = st.empty()
    try:
        with st.spinner(doing):
            while not task.wait(0.2):
                is_told = task.phase is Phase.WORKING and isinstance(task.progress, str)
                status.caption(task.progress if is_told else task.activity)
    finally:
        task.stop()
    status.empty()
    return task
