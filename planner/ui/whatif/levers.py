"""The sliders: the scenario that is being tried. It outlasts a reload."""

import uuid
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import streamlit as st

from planner.store import StoreError
from planner.ui.whatif.bench import Bench
from planner.ui.whatif.prices import price_field
from planner.whatif.levers import LEVERS
from planner.whatif.levers.lever import ALL, Lever, Picker, Target
from planner.whatif.scenario import Change, changes_from, stored_form
from planner.whatif.surveys import levers_for

_KIND = "what-if draft"
_AT_FIRST = {
    "schedule": ("technicians", "offer-overtime", "durations"),
    "production": ("demand", "operators", "failure-rate"),
    "service": ("teams", "work-time", "allowed-shift"),
}


def _untouched(bench: Bench, lever: Lever) -> Change:
    target = lever.targets(bench.problem)[0]
    return Change(lever.name, target, lever.today(bench.problem, target))


def _draft(bench: Bench) -> dict[str, Change]:
    """By a name for each slider's widgets."""
    if bench.key not in st.session_state:
        stored = bench.session.store.documents.get(bench.session.workspace, _KIND, bench.question)
        try_changes(bench, changes_from(stored or ()))
    draft: dict[str, Change] = st.session_state[bench.key]
    return draft


def try_changes(bench: Bench, changes: Sequence[Change]) -> None:
    """Set the sliders to these, or without any to the usual few."""
    usual = (LEVERS[bench.question][name] for name in _AT_FIRST[bench.question])
    changes = changes or [_untouched(bench, lever) for lever in usual if lever.fits(bench.problem)]
    st.session_state[bench.key] = {uuid.uuid4().hex: change for change in changes}
    _store(bench)


def _store(bench: Bench) -> None:
    with suppress(StoreError):  # on a full disk it still holds in this tab
        changes = stored_form(st.session_state[bench.key].values())
        bench.session.store.documents.put(bench.session.workspace, _KIND, bench.question, changes)


def pick_target(lever: Lever, problem: Any, usual: Target, key: str, **options: Any) -> Target:
    """Draws a list for each of the lever's pickers. `options` go to those lists."""

    def pick(picker: Picker, was: str) -> str:
        def shown(name: str) -> str:
            if "label_visibility" not in options:
                return name
            return f"{picker.label}: all" if name == ALL else f"Like {name}" if picker.label == "Like" else name

        names = list(picker.options(problem))
        position = names.index(was) if was in names else 0
        return st.selectbox(picker.label, names, position, shown, f"{key}:{picker.label}", **options)

    return tuple(map(pick, lever.pickers, usual))


def _remove(bench: Bench, name: str) -> None:
    _draft(bench).pop(name, None)


def _slider(bench: Bench, name: str, change: Change) -> Change:
    lever, problem = LEVERS[bench.question][change.lever], bench.problem
    with st.container(border=True, gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(f"**{lever.label}**", help=lever.help, width="stretch")
            st.button("Remove", key=f"remove:{name}", type="tertiary", on_click=_remove, args=(bench, name))
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            target = pick_target(lever, problem, change.target, name, label_visibility="collapsed")
        amounts, today = lever.amounts(problem, target), lever.today(problem, target)
        is_known = all(
            text in picker.options(problem) for text, picker in zip(change.target, lever.pickers, strict=True)
        )
        was_moved = is_known and change.amount != lever.today(problem, change.target)
        if len(amounts) < 2:
            st.caption("It cannot go any further.")
            return Change(lever.name, target, today)
        amount = st.select_slider(
            lever.label,
            amounts,
            change.amount if was_moved and change.amount in amounts else today,
            lever.text,
            f"{name}:{target}:{amounts}",
            label_visibility="collapsed",
        )
        if amount != today:
            price_field(bench, lever, target, name)
    return Change(lever.name, target, amount)


def _add(bench: Bench, key: str) -> None:
    if name := st.session_state[key]:
        st.session_state[bench.key] = {
            uuid.uuid4().hex: _untouched(bench, LEVERS[bench.question][name]),
            **_draft(bench),
        }
    st.session_state[key] = None


def sliders(bench: Bench) -> tuple[Change, ...]:
    """Draws them, and returns the changes of those that are moved."""
    levers, key = {lever.name: lever for lever in levers_for(bench.question, bench.problem)}, f"{bench.key}:add"
    with st.container(horizontal=True, wrap=False, gap="xsmall"):
        st.selectbox(
            "Add a lever",
            levers,
            None,
            lambda name: levers[name].label,
            key,
            placeholder="Add a lever",
            label_visibility="collapsed",
            on_change=_add,
            args=(bench, key),
        )
        st.button("Reset", on_click=try_changes, args=(bench, ()))
    draft = {name: _slider(bench, name, change) for name, change in _draft(bench).items() if change.lever in levers}
    st.session_state[bench.key] = draft
    if draft != st.session_state.get(f"{bench.key}:stored"):
        st.session_state[f"{bench.key}:stored"] = dict(draft)
        _store(bench)
    return tuple(
        change for change in draft.values() if change.amount != levers[change.lever].today(bench.problem, change.target)
    )
