"""Scenarios that are kept by name, and compared side by side."""

from dataclasses import asdict

import streamlit as st

from planner.presentation.charts import fronts_chart
from planner.presentation.theme import md
from planner.ui.charts import show_chart
from planner.ui.schedule.fields import show_rows
from planner.ui.session import notify, plain_errors
from planner.ui.whatif.bench import Bench
from planner.ui.whatif.studies import current_study, footer, start_controls, study_rows
from planner.ui.whatif.surveys import open_on_sliders
from planner.whatif.scenario import Scenario, changes_from, described
from planner.whatif.weighing import TODAY
from planner.workbook.faults import refusal

LONGEST_NAME = 80


def _kind(bench: Bench) -> str:
    return f"{bench.question} scenario"


def _kept(bench: Bench) -> list[Scenario]:
    stored = bench.session.store.documents.all(bench.session.workspace, _kind(bench))
    return [Scenario(name, changes_from(changes)) for name, changes in stored.items()]


def keep_form(bench: Bench, scenario: Scenario) -> None:
    with st.form("whatif-keep", border=False, width=320):
        usual = scenario.name[:LONGEST_NAME]
        name = st.text_input("Name", max_chars=LONGEST_NAME, placeholder=usual).strip() or usual
        if st.form_submit_button("Keep this scenario"):
            with plain_errors():
                if name == TODAY or any(one.name == name and one.changes != scenario.changes for one in _kept(bench)):
                    raise refusal("another scenario has this name", "choose a different one")
                bench.session.store.documents.put(
                    bench.session.workspace, _kind(bench), name, [*map(asdict, scenario.changes)]
                )
                notify(f"Kept {md(name)}")


def kept_tab(bench: Bench) -> None:
    if not (scenarios := _kept(bench)):
        st.info("Set some sliders in **Try a change** and press **Keep**. Kept scenarios are compared here.")
        return
    chosen, delete = [], plain_errors()(bench.session.store.documents.delete)
    with st.container(border=True, gap="xsmall"):
        for one in scenarios:
            key, changes = f"{bench.key}:kept:{one.name}", described(bench.question, *one.changes)
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                if st.checkbox(f"**{md(one.name)}**", True, key, persist_state="session"):
                    chosen.append(one)
                st.caption(md(changes) * (changes != one.name) or "&nbsp;", width="stretch")
                st.button("Open", f"{key}:open", type="tertiary", on_click=open_on_sliders, args=(bench, one))
                place = bench.session.workspace, _kind(bench), one.name
                st.button("Delete", f"{key}:delete", type="tertiary", on_click=delete, args=place)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        start_controls(bench, "kept", "Compare", chosen, fronts=True)
    if study := current_study(bench, "kept"):
        show_rows(study_rows(study, study.outcomes), "The scenarios side by side")
        fronts = {one.scenario.name: one.front for one in (study.today, *study.outcomes) if one.front}
        show_chart(fronts_chart(fronts), "The plans of each scenario")
        footer(study, "scenarios")
