"""The tabs that report on the plan."""

from dataclasses import replace
from functools import partial

import streamlit as st

from planner.schedule.model.goals import GOALS
from planner.schedule.replanning.learning import with_final_levels
from planner.schedule.replanning.publishing import has_published
from planner.schedule.views import listing, outcomes, people, workload
from planner.ui.charts import show_chart
from planner.ui.choices import begin_run
from planner.ui.faults import counted
from planner.ui.schedule.fields import show_rows
from planner.ui.schedule.shown import Shown
from planner.ui.session import notify, plain_errors

PEOPLE_AT_FIRST = 6
_heading = partial(st.subheader, anchor=False)


def orders_tab(shown: Shown) -> None:
    _heading("Left out")
    show_rows(shown.view(outcomes.left_out_rows), "Work that is left out, and why", "Everything is planned.")
    _heading("Late orders", help="The goal's figure, lateness, adds up each order's hours late times its weight.")
    show_rows(shown.view(outcomes.late_rows), "Orders that end after they are due", "No planned order is late.")
    _heading("Backlog", help="Hours of open work against the weekly hours of those who hold the skill.")
    show_rows(shown.view(outcomes.backlog_rows), "Open work per skill, in hours and weeks", "There is no open work.")


def pms_tab(shown: Shown) -> None:
    head = shown.view(outcomes.headlines)
    if head.compliance is not None:
        counts = f"{head.pms_complying} of {counted(head.pms, 'PM')} are done or planned inside their windows"
        st.markdown(f"Planned PM compliance is **{_percent(head.compliance)}**: {counts}.")
    show_rows(shown.view(outcomes.pm_rows), "Every PM that falls due", "No PM falls due in this plan.")


def workload_tab(shown: Shown) -> None:
    if not shown.problem.technicians:
        st.caption("This workspace has no technicians.")
        return
    about = (
        "Capacity is the hours planned in a skill, and those that its holders still have free. At 100% none is free."
    )
    _heading("Load against capacity", help=about)
    show_chart(shown.view(workload.load_chart), "Hours planned and available, per skill and day")
    _heading("Hours per technician", help="Idle hours lie between a person's first job and their last.")
    show_rows(shown.view(workload.hours_rows), "Working, idle and free hours per technician")


def people_tab(shown: Shown) -> None:
    problem, goals = shown.problem, shown.choice.run.request.objectives
    left, right = st.columns(2, gap="medium")
    with left:
        _heading("Time off")
        show_rows(
            shown.view(people.time_off_rows), "Who gets which time off", "Nobody has a wish or a floating absence."
        )
        if problem.wishes and "wishes" not in goals:
            _offer_goal(shown, "wishes", "Wishes were not weighed: the other goals came first.")
    with right:
        _heading("Training")
        none = (
            "Nobody is trained in this plan." if problem.trainable else "Nobody is at a trainee's level, 1 to below 2."
        )
        show_rows(shown.view(people.training_rows), "Who learns what from whom", none)
        if problem.trainable and "training" not in goals:
            _offer_goal(shown, "training", "Training was not weighed: the other goals came first.")
    if curves := shown.view(people.curves):
        _levels(shown, list(dict.fromkeys(person for person, _ in curves)))


def _offer_goal(shown: Shown, name: str, why: str) -> None:
    run, label = shown.choice.run, GOALS[name].label
    if len(run.request.objectives) > 2 or run.request.weights:
        st.caption(f"{why} To weigh it, choose the goal **{label}** and plan again.")
        return
    st.caption(why)
    if st.button(f"Add the goal “{label}” and plan", disabled=shown.is_running):
        with plain_errors():
            request = replace(run.request, objectives=(*run.request.objectives, name))
            begin_run(shown.session, run.question, request, run.id)
            st.rerun()


def _levels(shown: Shown, learners: list[int]) -> None:
    _heading("Levels over time")
    names = {shown.problem.technicians[person].name: person for person in learners}
    picked = st.multiselect("Whose levels", names, list(names)[:PEOPLE_AT_FIRST], label_visibility="collapsed")
    show_chart(people.levels_chart(shown.ledger, [names[name] for name in picked]), "Skill levels over time")
    nobody = "Nobody passes level 2 (works alone) or 3 (trains others) in this plan."
    show_rows(shown.view(people.milestone_rows), "Who can work alone or train others, from when", nobody)
    if has_published(shown.session.workbook):
        st.caption("What people learn goes into the skill matrix as their jobs are marked done, and on rolling on.")
        return
    about = "Do this once the work is done: later plans start from these levels. Undo takes it back."
    pressed = st.button("Write the final levels to the skill matrix", help=about, disabled=shown.choice.stale)
    if pressed and shown.session.save("Write levels back", partial(with_final_levels, ledger=shown.ledger)):
        notify("The skill matrix has the levels that this plan ends on.")
        st.rerun()


def changes_tab(shown: Shown) -> None:
    if not has_published(shown.choice.result.workbook):
        st.caption("Once you **Publish** a plan, this tab lists how any later plan differs from it, and whom to tell.")
        return
    rows = shown.view(listing.change_rows)
    if rows:
        new = sum(row["Change"] == listing.NEW for row in rows)
        st.markdown(f"Against the published plan: **{counted(len(rows) - new, 'job')} changed**, {new} new.")
    show_rows(
        rows, "Jobs that differ from the published plan", "Every job has the start and the crew that were published."
    )


def badges(shown: Shown) -> None:
    """The plan at a glance."""
    head = shown.view(outcomes.headlines)

    def badge(text: str, is_good: bool) -> str:
        return f":{'green' if is_good else 'orange'}-badge[:material/{'check' if is_good else 'warning'}: {text}]"

    found = [
        badge(
            f"{counted(head.left_out, 'order')} left out" if head.left_out else "All orders planned", not head.left_out
        )
    ]
    if any(order.due is not None for order in shown.problem.orders):
        found.append(badge(f"{head.late:,} late" if head.late else "None late", not head.late))
    if head.compliance is not None:
        found.append(badge(f"PM compliance {_percent(head.compliance)}", head.compliance == 1))
    if wishes := shown.problem.wishes:
        leaves = zip(shown.problem.leaves, shown.ledger.plan.leaves, strict=True)
        granted = sum(leave.wish is not None and span is not None for leave, span in leaves)
        found.append(badge(f"Wishes {granted} of {wishes}", granted == wishes))
    if head.backlog_weeks and shown.problem.clock.start:
        found.append(f":gray-badge[Open work {head.backlog_weeks:.1f} weeks]")
    st.markdown(" ".join(found), width="stretch")


def _percent(share: float) -> str:
    """Rounded down, so that 100% means all."""
    return f"{int(100 * share + 1e-9)}%"
