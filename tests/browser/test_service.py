from playwright.sync_api import expect

from planner.examples import example


def test_type_due_periods_plan_and_download(dashboard):
    dashboard.open("service", example("service-small"), tab="Visits")
    grid = dashboard.grid("due")
    fault = dashboard.page.get_by_text("is not a number")
    grid.type(0, 1, "1, x")
    expect(fault).to_be_visible()
    grid.type(2, 1, "3, 4")
    grid.type(0, 1, "1")
    expect(fault).to_have_count(0)

    dashboard.tab("Plan")
    dashboard.select("Time to search", "2 s")
    front = dashboard.plan("service")
    expect(dashboard.page.locator(".st-key-service-gantt .bartext").get_by_text("Site")).to_have_count(9)
    dashboard.button("Download").click()
    rows = dashboard.download_rows(f"Plan {front.balanced() + 1} as CSV")
    assert rows == front.points[front.balanced()].plan.table().records()
    dryers = {(row["site"], row["due_period"]) for row in rows if row["service"] == "Dryer" and row["site"] != "Site B"}
    assert dryers == {("Site A", "1"), ("Site C", "3"), ("Site C", "4")}
