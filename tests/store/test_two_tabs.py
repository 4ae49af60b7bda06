"""No way of saving lets one tab undo, unseen, what another has done."""

import pytest
from streamlit.testing.v1 import AppTest

from planner import Workbook
from planner.store import ConflictError, Store
from planner.store.conflicts import overwritten_tables

SEEN = Workbook().with_setting("name", "Mill").with_added("technicians", [{"technician": "Al"}, {"technician": "Bo"}])


def without_al(workbook):
    return workbook.without_named("technicians", "technician", ["Al"])


def setting(name, value):
    return lambda workbook: workbook.with_setting(name, value)


@pytest.mark.parametrize(
    ("theirs", "mine", "clashes"),
    [
        (setting("name", "A"), setting("name", "B"), ["settings"]),
        (setting("end", "A"), setting("end", "B"), ["settings"]),
        (setting("name", "A"), setting("name", "A"), []),
        (setting("name", "A"), setting("end", "B"), []),
        (setting("name", "A"), without_al, []),
        (without_al, lambda _: SEEN, ["technicians"]),
        (without_al, lambda workbook: workbook.with_added("technicians", [{"technician": "Cy", "shift": "Day"}]), []),
    ],
)
def test_which_changes_clash(theirs, mine, clashes):
    assert overwritten_tables(SEEN, theirs(SEEN), mine(theirs(SEEN))) == clashes


def page():
    import streamlit as st

    from planner.store import Store
    from planner.ui.session import WorkspaceSession
    from planner.ui.settings import settings_fields

    store = Store()
    session = WorkspaceSession(store, 1, "Mill", store.revisions.current(1))
    with session.drawing():
        settings_fields(session, {"name": "Name", "currency": "Currency"})
        if st.button("Reset"):
            session.save("Reset", lambda workbook: workbook.with_setting("name", "Blank"))


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.setenv("PLANNER_DATA_DIR", str(tmp_path))
    Store().workspaces.create("Mill", SEEN)
    return Store()


@pytest.mark.parametrize("act", [lambda tab: tab.text_input[0].set_value("Blank"), lambda tab: tab.button[0].click()])
def test_the_second_tab_is_refused_until_it_has_seen_the_first_ones_change(store, act):
    first, second = (AppTest.from_function(page, default_timeout=60).run() for _ in range(2))
    first.text_input[0].set_value("Theirs").run()
    act(second).run()
    assert "Another tab" in second.error[0].value
    assert second.text_input[0].value == store.revisions.current(1).workbook.setting("name") == "Theirs"
    assert not act(second).run().error
    assert store.revisions.current(1).workbook.setting("name") == "Blank"


def test_two_tabs_may_change_different_settings(store):
    first, second = (AppTest.from_function(page, default_timeout=60).run() for _ in range(2))
    first.text_input[0].set_value("Theirs").run()
    assert not second.text_input[1].set_value("EUR").run().error
    assert [field.value for field in second.text_input] == ["Theirs", "EUR"]


def test_a_second_renaming_is_refused(store):
    store.workspaces.rename(1, "Theirs", was="Mill")
    with pytest.raises(ConflictError):
        store.workspaces.rename(1, "Mine", was="Mill")
