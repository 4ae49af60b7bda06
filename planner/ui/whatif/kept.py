"""Scenarios that are kept by name, and compared side by side."""

import streamlit as st

from planner.presentation.charts import fronts_chart
from planner.presentation.theme import md
from planner.ui.charts import show_chart
from planner.ui.session import notify, plain_errors
from planner.ui.whatif.bench import Bench
from planner.ui.whatif.studies import show_table, survey
from planner.ui.whatif.surveys import open_on_sliders
from planner.ui.whatif.today import front_of, offer_today
from planner.whatif.scenario import Scenario, changes_from, described, stored_form
from planner.whatif.study import TODAY_NAME
from planner.workbook.faults import refusal

LONGEST_NAME = 80


def _kind(bench: Bench) -> str:
    return f"{bench.question} scenario"


def _kept(bench: Bench) -> list[Scenario]:
    stored = bench.session.store.documents.all(bench.session.workspace, _kind(bench))
    return [Scenario(name, changes_from(changes)) for name, changes in stored.items()]


def keep_form(bench: Bench, scenario: Scenario) -> None:
    """Asks for a name, and stores the scenario under it."""
    with st.form("whatif-keep", border=False, width=320):
        usual = scenario.name[:LONGEST_NAME]
        name = st.text_input("Name", max_chars=LONGEST_NAME, placeholder=usual).strip() or usual
        if st.form_submit_button("Keep this scenario"):
            with plain_errors():
                if name == TODAY_NAME or any(
                    kept.name == name and kept.changes != scenario.changes for kept in _kept(bench)
                ):
                    raise refusal("another scenario has this name", "choose a different one")
                bench.session.store.documents.put(
                    bench.session.workspace, _kind(bench), name, stored_form(scenario.changes)
                )
                notify(f"Kept {md(name)}")


def kept_tab(bench: Bench) -> None:
    """Lists them, and compares those that are ticked."""
    if not (scenarios := _kept(bench)):
        st.info("Set some sliders in **Try a change** and press **Keep**. Kept scenarios are compared here.")
        return
    chosen, delete = [], plain_errors()(bench.session.store.documents.delete)
    with st.container(border=True, gap="xsmall"):
        for kept in scenarios:
            key, changes = f"{bench.key}:kept:{kept.name}", described(bench.question, *kept.changes)
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                if st.checkbox(f"**{md(kept.name)}**", True, key, persist_state="session"):
                    chosen.append(kept)
                st.caption(md(changes) * (changes != kept.name) or "&nbsp;", width="stretch")
                st.button("Open", f"{key}:open", type="tertiary", on_click=open_on_sliders, args=(bench, kept))
                place = bench.session.workspace, _kind(bench), kept.name
                st.button("Delete", f"{key}:delete", type="tertiary", on_click=delete, args=place)
    with st.container(horizontal=True, vertical_alignment="center"):
        inquiry = survey(bench, "Compare", chosen)
    if not inquiry.is_begun:
        return
    inquiry.show_progress()
    study = inquiry.study
    show_table(bench, study, "scenarios")
    planned = [outcome for outcome in (study.today, *study.outcomes) if outcome.best]
    if fronts := {outcome.scenario.name: front_of(outcome) for outcome in planned}:
        show_chart(fronts_chart(fronts), "The plans of each scenario")
    offer_today(bench, study)
