"""Data that is valid, but will not be planned as its author is likely to expect."""

from collections.abc import Iterable
from dataclasses import dataclass

import streamlit as st

from planner.presentation.theme import md
from planner.schedule.model.problem import Job, Problem
from planner.ui.data.stock import balances
from planner.ui.faults import home_of
from planner.ui.session import WorkspaceSession
from planner.workbook.faults import listed

MOST_NAMED = 5


@dataclass(frozen=True)
class Doubt:
    """What is odd, of which things, and the table in which it is mended."""

    text: str
    names: tuple[str, ...]
    table: str


def doubts(problem: Problem) -> list[Doubt]:
    """None of these stops a plan from being made."""
    found = [Doubt("Orders with no task are not planned", problem.orders_without_tasks, "tasks")]
    unstaffed = [number for number, job in enumerate(problem.jobs) if any(not need.options for need in job.crew)]
    found += _by_table(problem, "Nobody has the skill for this work, so it is left out", unstaffed)
    if problem.clock.start is not None:
        found += _by_table(problem, "Work with no crew is planned for nobody, at any hour", _crewless(problem))
        always = tuple(person.name for person in problem.technicians if not person.shift_name)
        found.append(Doubt("People with no shift are planned at any hour, day and night", always, "technicians"))
    found.append(Doubt("People with no skill get no work", _unskilled(problem), "skills"))
    unpaid = (person for person in problem.technicians if person.availability.has_optional and not person.hourly_rate)
    names = tuple(person.name for person in unpaid if person.max_extra_minutes != 0)
    found.append(Doubt("Extra hours look free for people with no hourly rate", names, "technicians"))
    short = tuple(balance.spare for balance in balances(problem) if balance.short)
    found.append(Doubt("Too few of these spares are in stock or on order", short, "spares"))
    return [doubt for doubt in found if doubt.names]


def _by_table(problem: Problem, text: str, jobs: Iterable[int]) -> list[Doubt]:
    orders = {job: problem.orders[problem.jobs[job].order] for job in jobs}
    tasks = tuple(problem.label(job) for job, order in orders.items() if not order.is_pm)
    pms = tuple(dict.fromkeys(order.pm for order in orders.values() if order.is_pm))
    return [Doubt(text, tasks, "tasks"), Doubt(text, pms, "pm_windows")]


def _crewless(problem: Problem) -> list[int]:
    """Plain waiting between steps that have a crew, such as curing, is meant. So is a milestone."""

    def has_crew(job: Job) -> bool:
        return bool(job.crew) or any(mode.technician is not None for mode in job.modes)

    crewed = {job.order for job in problem.jobs if has_crew(job)}
    return [
        number
        for number, job in enumerate(problem.jobs)
        if not has_crew(job) and any(mode.duration for mode in job.modes) and (job.machines or job.order not in crewed)
    ]


def _unskilled(problem: Problem) -> tuple[str, ...]:
    named: set[int | None] = {mode.technician for job in problem.jobs for mode in job.modes}
    named.update(*{need.named for job in problem.jobs for need in job.crew})
    people = enumerate(problem.technicians)
    return tuple(person.name for number, person in people if not any(person.levels) and number not in named)


def show_doubts(found: Iterable[Doubt], links: bool = True) -> None:
    """A line for each, with a link to its table."""
    for doubt in found:
        with st.container(horizontal=True, vertical_alignment="center"):
            names = md(listed(doubt.names, MOST_NAMED))
            st.markdown(f":orange[:material/warning:] {doubt.text}: **{names}**.", width="content")
            if links and (home := home_of(doubt.table)):
                page, tab = home
                st.page_link(f"pages/{page}.py", label=f"Open {tab}", icon=":material/edit:", query_params={"tab": tab})


def doubts_about(session: WorkspaceSession, *tables: str) -> None:
    """Those that are mended in these tables, to stand under one of them."""
    if problem := session.read("schedule").problem:
        with st.container(gap="xxsmall"):
            show_doubts((doubt for doubt in doubts(problem) if doubt.table in tables), links=False)
