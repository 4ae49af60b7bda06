"""Handing a plan out, and loading an edited one back."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from planner.presentation.theme import md
from planner.schedule.files.plan_files import carried_over, plan_table
from planner.schedule.handouts import calendars, sheets, spreadsheets
from planner.schedule.handouts.model import written_model
from planner.schedule.question import QUESTION
from planner.schedule.replanning.pinning import pin_plan
from planner.schedule.replanning.publishing import is_published
from planner.schedule.views.timeline import windows
from planner.ui.downloads import csv_button, semicolon_option
from planner.ui.faults import counted
from planner.ui.schedule.acting import edit, finish, problem_of, show_plan
from planner.ui.schedule.shown import Shown
from planner.ui.waiting import awaited
from planner.workbook.faults import InputError, refusal
from planner.workbook.files import file_name, table_from_bytes, zip_bytes

MOST_BREACHES = 12


def handout_panel(shown: Shown) -> None:
    ledger, problem, choice = shown.ledger, shown.problem, shown.choice
    stem = file_name(f"{shown.session.name[:60]} plan {choice.position + 1}")
    if choice.stale:
        st.warning("The data was edited after this plan was made.", icon=":material/history:")
    elif not is_published(shown.session.workbook, choice.table()):
        st.caption("Once this plan is handed out, **Publish** it, so that a re-plan changes as little of it as it can.")
    st.markdown("**For the crew**")
    names = [person.name for person in problem.technicians]
    left, right = st.columns(2)
    people = [names.index(name) for name in left.multiselect("Who", names, placeholder="Everyone")] or None
    periods = {period.name: (period.start, period.end) for period in shown.view(windows)}
    window = periods[right.selectbox("Sheets for", periods)]
    with st.container(horizontal=True):
        _download(
            "Daily sheets (PDF)", f"{stem} sheets.pdf", partial(sheets.daily_sheets, ledger, people, window), "print"
        )
        if problem.clock.start and people and len(people) == 1:
            name = f"{file_name(names[people[0]])}.ics"
            _download("Calendar", name, partial(calendars.calendar_file, ledger, people[0]), "event")
        elif problem.clock.start:
            _download(
                "Calendars (zip)",
                f"{stem} calendars.zip",
                lambda: zip_bytes(calendars.calendar_files(ledger, people)),
                "event",
            )
    st.caption(
        "A page per technician and day, and a calendar file each."
        if problem.clock.start
        else "Calendar files need a plan with dates."
    )
    st.markdown("**For the office**")
    office = st.container(horizontal=True)
    semicolons = semicolon_option()
    with office:
        _download("Excel workbook", f"{stem}.xlsx", partial(spreadsheets.plan_xlsx, ledger), "table")
        _download("Plan as CSV", f"{stem}.csv", partial(spreadsheets.plan_csv, ledger, semicolons), "download")
        csv_button(
            "Figures of all plans",
            f"{shown.session.name} front",
            lambda: choice.result.question.front_table(choice.front),
        )
    st.caption("You can edit the plan in Excel and bring it back with **More**, **Load an edited plan**.")
    with st.expander("The model, for a MILP solver", on_change="rerun") as model:
        if model.open:
            _model(shown, stem)


def _model(shown: Shown, stem: str) -> None:
    """Written before it is offered, because a download button cannot say why there is no file."""
    if shown.problem.has_learning:
        remedy = "Clear the learning and forgetting rates under **People**, and plan again."
        st.caption(f"The model cannot hold skill levels that change. {remedy}")
        return
    st.caption("The data and goals of this plan as equations. Several goals are added up, by their weights if any.")
    with st.container(horizontal=True, vertical_alignment="center"):
        form = st.segmented_control(
            "Format", ("lp", "mps"), default="lp", required=True, format_func=str.upper, label_visibility="collapsed"
        )
        if not st.button("Write the model"):
            return
    choice = shown.choice
    work = partial(written_model, choice.result.workbook, choice.run.request, form, choice.table())
    task = awaited(work, QUESTION.name, "Writing the model…")
    if task.result is None:
        raise InputError(task.faults) if task.faults else refusal(task.message, "")
    _download(f"Model as {form.upper()}", f"{stem}.{form}", lambda: task.result, "download")


def _download(label: str, name: str, make: Callable[[], bytes], icon: str) -> None:
    st.download_button(label, make, name, on_click="ignore", icon=f":material/{icon}:")


def load_panel(shown: Shown) -> None:
    st.markdown("Download the plan under **Hand out**, change times, people or machines in Excel, and load it here.")
    file = st.file_uploader("Edited plan", ["csv", "xlsx"])
    if file is None:
        return
    problem = problem_of(shown.session.workbook)
    edited = QUESTION.read_plan(problem, table_from_bytes(file.name, file.getvalue(), QUESTION.plan_spec))
    report, original = QUESTION.check(problem, edited), carried_over(problem, shown.choice.table())
    differing = sum(a != b for a, b in zip(edited.jobs, original.jobs, strict=True))
    st.markdown(f"It differs from the plan on the page in **{counted(differing, 'job')}**.")
    if report.valid:
        figures = (f"{goal.measure} {goal.text(report.figures[goal.name])}" for goal in shown.choice.front.goals)
        st.success(md(", ".join(figures)), title="It keeps every rule", icon=":material/check:")
        if st.button("Show this plan", type="primary"):
            show_plan(shown, edited, "Loaded from a file")
            finish("The loaded plan is shown.")
    else:
        lines = [f"- {md(breach.message)}" for breach in report.breaches[:MOST_BREACHES]]
        st.error("\n".join(lines), title=f"It breaks {counted(len(report.breaches), 'rule')}", icon=":material/error:")
    st.caption("Pins take your starts, people and machines. The planner works out the ends, and fits the rest in.")
    with st.container(horizontal=True):
        edits, everything = st.button("Pin my edits", disabled=not differing), st.button("Pin every job")
    if edits or everything:
        change = partial(pin_plan, problem=problem, edited=edited, original=original if edits else None)
        edit(shown, "Pin a loaded plan", change, plan_table(problem, edited) if report.valid else None)
