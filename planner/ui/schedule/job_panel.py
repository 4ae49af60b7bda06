"""One job: why it is where it is, and how to overrule that."""

from functools import partial

import streamlit as st

from planner.presentation.theme import md
from planner.schedule.model.naming import JobName, job_name
from planner.schedule.model.staffing import places
from planner.schedule.replanning import pinning, progress
from planner.schedule.views.jobs import details, what
from planner.schedule.views.why import candidates, why_here
from planner.ui.schedule.acting import edit
from planner.ui.schedule.fields import hours_input, moment_input
from planner.ui.schedule.replan_panel import now_fields
from planner.ui.schedule.shown import Shown
from planner.workbook.table import Workbook

_ICONS = {
    "left out": "block",
    "pin": "keep",
    "parts": "package_2",
    "window": "date_range",
    "job": "link",
    "person": "person",
    "machine": "precision_manufacturing",
    "shift": "bedtime",
    "room": "width",
    "start": "flag",
}


def job_panel(shown: Shown, name: JobName) -> None:
    problem, ledger = shown.problem, shown.ledger
    job = next((job for job in range(len(problem.jobs)) if job_name(problem, job) == name), None)
    if job is None:
        st.info("This job is no longer in the plan.")
        return
    lines = [f"**{md(about)}**"] if (about := what(problem, job)) else []
    when, *rest = details(ledger, job) if job in ledger.work else [""]
    st.markdown("  \n".join([*lines, md(when), md(" · ".join(rest))]))
    with st.container(border=True, gap="xsmall"):
        st.markdown("**Why here?**" if job in ledger.work else "**Why not?**")
        for cause in why_here(ledger, job):
            st.markdown(f":gray[:material/{_ICONS.get(cause.kind, 'tune')}:] {md(cause.text)}")
    pins, marks = st.tabs(["Pin, move or reassign", "Started or done"])
    with pins:
        _pin_form(shown, job)
    with marks:
        _progress_form(shown, job)


def _pin_form(shown: Shown, number: int) -> None:
    problem, job = shown.problem, shown.problem.jobs[number]
    placement, label, name = shown.ledger.plan.jobs[number], problem.label(number), job_name(problem, number)
    own = job.pin if job.pin and not job.pin.frozen else None
    if own and own.started:
        st.caption("It has started, so it goes on with the same people and machines.")
    else:
        key = f"pin:{number}:{shown.choice.digest}"
        planned = placement.start if placement else problem.earliest(number)
        left, right = st.columns([5, 2], vertical_alignment="bottom")
        with left:
            start = moment_input("Start", problem.clock, planned, f"{key}:start")
        keeps_time = right.checkbox("Pin time", not own or own.start is not None, f"{key}:time:{start}")
        span = start, start + (placement.end - placement.start if placement else job.modes[0].duration)
        people = {problem.technicians[one].name: state for one, state in candidates(shown.ledger, number, span).items()}
        now = [problem.technicians[one].name for one in placement.technicians] if placement else []
        crew = _held("Crew", people, now, bool(own and own.technicians), key)
        options = {one for mode in job.modes for place in places(job.machines, mode.machine) for one in place}
        now = [problem.machines[one].name for one in placement.machines] if placement else []
        machines = {problem.machines[one].name: "" for one in sorted(options)}
        held = _held("Machines", machines, now, bool(own and own.machines), key) if len(machines) > len(now) else []
    with st.container(horizontal=True, vertical_alignment="center"):
        pressed = not (own and own.started) and st.button(
            "Pin", type="primary", icon=":material/keep:", disabled=not (keeps_time or crew or held)
        )
        unpinned = own and st.button("Not started after all" if own.started else "Unpin", icon=":material/keep_off:")
        if not own:
            st.caption("It holds in later plans too. As few jobs as possible make way.")
    if pressed:
        when = problem.clock.text(start) if keeps_time else ""
        edit(shown, f"Pin {label}", partial(pinning.pin, name=name, start=when, technicians=crew, machines=held))
    if unpinned:
        edit(shown, f"Unpin {label}", lambda workbook: pinning.unpin(workbook, name))


def _held(label: str, states: dict[str, str], now: list[str], is_pinned: bool, key: str) -> list[str]:
    """The names to pin. Choosing others than the plan has ticks the box."""
    if not states:
        return []
    left, right = st.columns([5, 2], vertical_alignment="bottom")
    names = left.multiselect(label, dict.fromkeys([*states, *now]), now, key=f"{key}:{label}", select_all=False)
    ticked = is_pinned or set(names) != set(now)
    pins = right.checkbox(f"Pin {label.lower()}", ticked, f"{key}:{label}:{ticked}")
    if any(states.values()):
        free = [name for name, state in states.items() if state == "free" and name not in names]
        busy = [f"{name} is {states[name]}" for name in names if states.get(name, "free") != "free"]
        others = (
            f"Could also do it, and free then: {', '.join(free[:8])}"
            if free
            else "Nobody else who can do it is free then"
        )
        st.caption(md(". ".join([*busy, others]) + "."))
    return names if pins else []


def _progress_form(shown: Shown, number: int) -> None:
    problem, work = shown.problem, shown.ledger.work.get(number)
    name, label = job_name(problem, number), problem.label(number)
    if st.button("Mark done", icon=":material/check:"):
        edit(shown, f"Mark {label} done", partial(progress.mark_done, names=[name], plan=shown.choice.table()))
    if not work:
        return
    st.markdown("Or, if it is under way:")
    now, followed = now_fields(shown, f"started:{number}", max(problem.now, work.placement.start))
    remaining = hours_input("Hours still to do", work.minutes, f"remaining:{number}", least=0.02)

    def started(workbook: Workbook) -> Workbook:
        people = [problem.technicians[one].name for one in work.placement.technicians]
        machines = [problem.machines[one].name for one in work.placement.machines]
        return progress.mark_started(
            progress.advance(workbook, now, followed=followed)[0], name, remaining, people, machines
        )

    if st.button("Mark started", icon=":material/play_arrow:"):
        edit(shown, f"Mark {label} started", started)
