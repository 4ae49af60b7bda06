"""Two real tabs on the same settings."""

import copy

from playwright.sync_api import expect

from planner.workbook.table import Workbook


def type_in(dashboard, label, text):
    field = dashboard.page.get_by_role("textbox", name=label, exact=True)
    field.fill(text)
    field.press("Enter")


def test_the_later_tab_is_refused_and_shown_the_earlier_ones_value(dashboard):
    label, setting = "Periods", "production_periods"
    dashboard.open("production", Workbook().with_setting(setting, 2), tab="Periods")
    other = copy.copy(dashboard)
    other.page = dashboard.page.context.new_page()
    other.open("production", tab="Periods")

    type_in(dashboard, label, "3")
    dashboard.until(lambda: dashboard.workbook().setting(setting) == "3")
    type_in(other, label, "4")
    expect(other.page.get_by_text("Another tab or person changed settings first")).to_be_visible()
    expect(other.page.get_by_role("textbox", name=label, exact=True)).to_have_value("3")
    assert dashboard.workbook().setting(setting) == "3"

    other.settle()
    type_in(other, label, "4")
    dashboard.until(lambda: dashboard.workbook().setting(setting) == "4")
