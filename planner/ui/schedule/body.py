"""The Schedule page below its title: the front, what can be done with the chosen plan, and its tabs."""

from collections.abc import Callable

import streamlit as st

from planner import examples
from planner.presentation.theme import md
from planner.runs import is_stale
from planner.schedule.question import QUESTION
from planner.schedule.replanning.publishing import has_published, is_published, still_valid
from planner.schedule.views.listing import change_rows
from planner.ui.choices import choose, followed_run
from planner.ui.empty import nothing_yet
from planner.ui.frame import no_traceback, tab_bar
from planner.ui.planning import planning
from planner.ui.schedule import board, reports
from planner.ui.schedule.acting import finish, problem_of, publish, show_plan
from planner.ui.schedule.file_panels import handout_panel, load_panel
from planner.ui.schedule.job_panel import job_panel
from planner.ui.schedule.replan_panel import replan_panel
from planner.ui.schedule.roll_panel import roll_panel
from planner.ui.schedule.shown import Shown, close_panel, open_panel, wanted_panel
from planner.ui.session import WorkspaceSession, plain_errors
from planner.workbook.faults import refusal

_STEPS = """This page plans who does which job when. It needs:

1. **People**: technicians, their skills and their shifts.
2. **Work orders**, or PMs under **Machines and PM**. **Import** reads them from your maintenance system's export."""
_TABS: dict[str, Callable[[Shown], None]] = {
    "Gantt": board.gantt_tab,
    "Jobs": board.jobs_tab,
    "Late and left out": reports.orders_tab,
    "PMs": reports.pms_tab,
    "Workload": reports.workload_tab,
    "Training and time off": reports.people_tab,
    "Changes": reports.changes_tab,
}
# Or the page would scroll back to its top whenever a tab is shorter than the last.
_KEEP_HEIGHT = "<style>.st-key-schedule-tab { min-height: 75vh; }</style>"
_LOAD, _ROLL, _PUBLISHED = "Load an edited plan", "Roll on to next week", "Show the published plan"
_PANELS: dict[str, Callable[..., None]] = {
    "Job": job_panel,
    "Re-plan": replan_panel,
    "Hand out": handout_panel,
    _LOAD: load_panel,
    _ROLL: roll_panel,
}


def schedule_body(session: WorkspaceSession) -> None:
    if not QUESTION.is_asked(session.workbook):
        nothing_yet(session, "There is no work to plan yet", _STEPS, examples.FIRST)
        return
    _follow_undo(session)
    if choice := planning(session, QUESTION.name, downloads=False):
        shown = Shown(session, choice)
        with st.container(gap=None):
            with st.container():
                _actions(shown)
            draw = _TABS[tab_bar(*_TABS)]
            st.html(_KEEP_HEIGHT)
            with st.container(gap="xsmall", key="schedule-tab"):
                draw(shown)
        name, about = wanted_panel(session)
        if name:
            title = md(" / ".join(filter(None, about[0]))) if about else name
            st.dialog(title, width=520, position="right", on_dismiss=close_panel)(_panel)(shown, name, about)


def _follow_undo(session: WorkspaceSession) -> None:
    """When the data has gone back to what an earlier run was made from, that run's plans come back with it."""
    slot = f"schedule-revision:{session.workspace}"
    seen, st.session_state[slot] = st.session_state.get(slot), session.revision.id
    run = followed_run(session, QUESTION.name)
    if seen not in (None, session.revision.id) and run and is_stale(run, session.workbook):
        runs = session.store.runs.all(session.workspace, QUESTION.name)
        if fitting := next((one for one in runs if one.plans and not is_stale(one, session.workbook)), None):
            choose(session, QUESTION.name, fitting.id)


def _panel(shown: Shown, name: str, about: tuple[object, ...]) -> None:
    with no_traceback(), st.container(gap="xsmall"):
        _PANELS[name](shown, *about)


def _actions(shown: Shown) -> None:
    session, table = shown.session, shown.choice.table()
    with st.container(horizontal=True, vertical_alignment="center"):
        reports.badges(shown)
        if changes := len(shown.view(change_rows)):
            st.badge(f"{changes:,} not as published", color="violet", help="The tab **Changes** lists them.")
        is_out = is_published(session.workbook, table)
        publishes = st.button(
            "Published" if is_out else "Publish",
            icon=":material/verified:" if is_out else ":material/campaign:",
            help=None if is_out else "Makes this the plan that the crew works to. Re-plans then keep close to it.",
            disabled=is_out or shown.choice.stale,
        )
        for name, icon in (("Hand out", "download"), ("Re-plan", "update")):
            st.button(name, icon=f":material/{icon}:", on_click=open_panel, args=(session, name))
        more = st.menu_button("More", [_LOAD, _ROLL] + [_PUBLISHED] * (has_published(session.workbook) and not is_out))
    with plain_errors():
        if publishes:
            with st.spinner("Publishing…"):
                publish(shown)
        elif more == _PUBLISHED:
            _show_published(shown)
        elif more:
            open_panel(session, more)


def _show_published(shown: Shown) -> None:
    plan = still_valid(problem_of(shown.session.workbook), shown.session.workbook.table("published"))
    if plan is None:
        raise refusal("The published plan no longer fits the data", "Re-plan gives the nearest one that does")
    show_plan(shown, plan, "The published plan")
    finish()
