"""Crews and machines chosen from lists, and written in the cell syntax."""

import streamlit as st

from planner.presentation.theme import md
from planner.ui.references import GROUP, SKILL, names_in
from planner.ui.sheet import JOIN
from planner.workbook import limits
from planner.workbook.table import Workbook
from planner.workbook.tables.common import MACHINE, TECHNICIAN

_LEVELS = {1: "1, trainee", 2: "2, works alone", 3: "3, can train", 4: "4, expert"}


def entry(name: str, count: int = 1, level: int = 2) -> str:
    return f"{f'{count} x ' * (count > 1)}{name}{f'>={level}' * (level != 2)}"


def crew_field(workbook: Workbook) -> str:
    left, right = st.columns(2)
    skills = left.multiselect("Skills needed", names_in(workbook, SKILL), placeholder="None")
    people = right.multiselect("People needed by name", names_in(workbook, TECHNICIAN), placeholder="Nobody")
    entries = []
    for skill in skills:
        left, right = st.columns(2)
        count = left.number_input(f"{md(skill)}: how many people", 1, limits.CREW_SIZE)
        level = right.selectbox(f"{md(skill)}: at least level", _LEVELS, 1, _LEVELS.__getitem__)
        entries.append(entry(skill, count, level))
    return JOIN.join([*entries, *people])


def machine_field(workbook: Workbook) -> str:
    machines, groups = names_in(workbook, MACHINE), names_in(workbook, GROUP)
    left, right = st.columns(2)
    held = left.multiselect(
        "Machines it holds",
        [*machines, *groups],
        format_func=lambda name: f"Any of {name}" if name in groups else name,
        placeholder="None",
    )
    either = right.multiselect("And any one of these", machines, placeholder="None")
    return JOIN.join(filter(None, [*held, " | ".join(either)]))
