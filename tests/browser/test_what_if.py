from playwright.sync_api import expect

from tests.whatif.cases import four_jobs


def test_a_slider_changes_the_figures_and_the_data_changes_only_on_adopting(dashboard):
    page, book = dashboard.page, four_jobs()
    dashboard.open("what_if", book)
    dashboard.select("Time to search", "2 s")
    dashboard.button("Plan").click()
    figure = page.locator(".st-key-whatif-figures").get_by_test_id("stMetricValue").first
    expect(figure).to_have_text("30 h")  # the orders end after 3, 6, 9 and 12 h

    slider = page.get_by_role("slider", name="Technicians")
    slider.press("ArrowRight")
    expect(figure).to_have_text("18 h")
    slider.press("ArrowRight")
    expect(figure).to_have_text("15 h")
    assert dashboard.workbook() == book

    dashboard.button("Keep").click()
    page.get_by_role("textbox", name="Name").fill("Two *more*")
    dashboard.button("Keep this scenario").click()
    dashboard.until(lambda: dashboard.store.documents.all(dashboard.workspace, "schedule scenario"))
    page.keyboard.press("Escape")
    dashboard.tab("Kept scenarios")
    expect(page.get_by_text("Two *more*", exact=True)).to_be_visible()
    dashboard.button("Open").click()
    expect(figure).to_have_text("15 h")

    expect(page.get_by_text("What moved")).to_be_visible()
    dashboard.button("Adopt").click()
    expect(page.get_by_text("Move a slider")).to_be_visible()
    expect(figure).to_have_text("15 h")
    assert len(dashboard.workbook().table("technicians").rows) == 3

    dashboard.tab("Risk")
    expect(page.locator(".st-key-risk-figures").get_by_test_id("stMetricValue").first).to_have_text("0")
    dashboard.settle()
