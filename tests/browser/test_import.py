from playwright.sync_api import expect

from tests.browser.test_real_week import upload
from tests.workbook.exports import cells, imported

WEEK = "Order,Title,Estimated Hours\n<b>x</b>,Strip,\n"


def test_a_default_typed_just_before_import_counts_and_another_tabs_edit_is_not_lost(dashboard):
    page, revisions = dashboard.page, dashboard.store.revisions
    dashboard.open("imports", imported(WEEK))
    upload(dashboard, "[a](b)", WEEK + "W2,Fit,\n")
    expect(page.get_by_text("work orders, 2 rows, read as last time")).to_contain_text("[a](b)")
    newest = revisions.current(dashboard.workspace)
    revisions.save(dashboard.workspace, newest.workbook.with_setting("name", "Mill"), based_on=newest.id, label="Name")
    dashboard.button("Import").click()
    expect(page.get_by_text("the workspace was changed meanwhile")).to_be_visible()

    dashboard.tab("Mapping")
    page.get_by_role("textbox", name="Duration in hours").fill("2")
    dashboard.button("Import").click()
    expect(page.get_by_text("Imported [a](b)")).to_be_visible()
    assert cells(dashboard.workbook(), "tasks", "order", "duration") == [("<b>x</b>", "2"), ("W2", "2")]
    assert dashboard.workbook().setting("name") == "Mill"
