"""What a page says when the workspace has nothing for it yet."""

import streamlit as st

from planner import examples
from planner.pareto.theme import md
from planner.ui.desk import Desk, notify, plain_errors
from planner.ui.frame import open_workspace
from planner.workbook.table import Workbook


def create_workspace(desk: Desk, name: str, workbook: Workbook) -> None:
    """Make a workspace, and open it from the next rerun on."""
    created = desk.store.workspaces.create(name, workbook)
    open_workspace(created.id)
    notify(f"Opened {md(created.name)}")


def open_example(desk: Desk, name: str) -> None:
    """An untouched copy that is already there is opened, not made again."""
    title, workbook = examples.example_title(name), examples.example(name)
    for other in desk.store.workspaces.all():
        if other.name.startswith(title) and desk.store.revisions.current(other.id).workbook == workbook:
            open_workspace(other.id)
            return
    create_workspace(desk, title, workbook)


def nothing_yet(desk: Desk, title: str, steps: str, example: str) -> None:
    """`steps` says in Markdown what to do next. `example` is the folder in data/ that shows the page in use."""
    with st.container(border=True):
        st.subheader(title, anchor=False)
        st.markdown(steps)
        if example in examples.example_names():
            about = "It opens as a workspace of its own. This one stays as it is."
            st.button(
                "Open an example",
                help=about,
                icon=":material/lightbulb:",
                on_click=plain_errors()(open_example),
                args=(desk, example),
            )
