"""The importer's choices as fields: its questions first, and all the rest on request."""

import hashlib
import re
from collections.abc import Callable, Sequence

import streamlit as st

from planner.imports.choices import GROUPS, Choice, Mapping, mapping_of
from planner.presentation.theme import md
from planner.ui.faults import counted

Answer = Callable[[Mapping], None]
_ACROSS = 3
_NONE = "(none)"


def questions_box(choices: Sequence[Choice], answers: Mapping, answer: Answer) -> None:
    """A question stays in place once it is answered, so that the fields do not move under the pointer."""
    asked = [one for one in choices if one.is_open or (one.asks and one.key in answers.get(one.group, {}))]
    if not asked:
        return
    unanswered = [one for one in asked if one.is_open]
    proposed = [one for one in unanswered if one.has_proposal]
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            title = f"{counted(len(unanswered), 'question')} that the file does not settle"
            st.markdown(f"**{title if unanswered else 'Every question is answered'}**", width="stretch")
            if st.button("Accept the suggestions", icon=":material/done_all:", disabled=not proposed):
                answer(mapping_of(proposed))
                st.rerun()
        choice_fields(asked, answer, "question")


def mapping_fields(choices: Sequence[Choice], answer: Answer) -> None:
    """Every choice, by group."""
    for group, title in GROUPS.items():
        if own := [one for one in choices if one.group == group]:
            with st.container(border=True):
                st.markdown(f"**{title}**")
                choice_fields(own, answer, "mapping")


def choice_fields(choices: Sequence[Choice], answer: Answer, place: str) -> None:
    """Rows of fields. `place` tells them from the same choices elsewhere on the page."""
    for first in range(0, len(choices), _ACROSS):
        for column, choice in zip(st.columns(_ACROSS), choices[first : first + _ACROSS], strict=False):
            with column.container(gap="xxsmall"):
                _field(choice, answer, place)


def _field(choice: Choice, answer: Answer, place: str) -> None:
    # The key follows the choice, so a field always shows what the importer really uses.
    key = f"import-{place}-{hashlib.sha256(repr(choice).encode()).hexdigest()[:16]}"
    label = md(re.sub("'(.*)'", r"“\1”", choice.label))  # escaped quotes would reach screen readers as backslashes
    value = None if choice.is_open else choice.value

    def shown(option: str) -> str:
        return choice.wording.get(option, option or _NONE)

    placeholder = f"Suggested: {shown(choice.value)}" if choice.is_open and choice.has_proposal else "Choose one"

    def changed() -> None:
        answer({choice.group: {choice.key: st.session_state[key] or ""}})

    if choice.options:
        options = list(dict.fromkeys([*choice.options, *[choice.value] * choice.has_proposal]))
        st.selectbox(
            label,
            options,
            None if value is None else options.index(value),
            format_func=shown,
            key=key,
            on_change=changed,
            placeholder=placeholder,
            accept_new_options=choice.free,
        )
    else:
        st.text_input(label, value, key=key, on_change=changed, placeholder=placeholder * choice.is_open)
    if choice.why:
        st.caption(md(choice.why))
