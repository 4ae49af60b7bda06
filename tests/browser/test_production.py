import re

from playwright.sync_api import expect

from planner.examples import example


def test_plan_pick_a_point_download_it_and_send_its_pms(dashboard):
    page = dashboard.page
    dashboard.open("production", example("production-small"))
    dashboard.select("Time to search", "2 s")
    front = dashboard.plan("production")
    expect(page.get_by_role("combobox", name="Pick one of")).to_have_value(re.compile(r"Plan \d+ \(Balanced"))
    last = len(front.points) - 1
    plan = front.points[last].plan.table()
    pms = plan.column("activity").count("pm")
    assert pms > front.points[front.balanced()].figures["pms"]

    dashboard.click_point("production", last)
    expect(page.locator(".st-key-production-gantt .bartext").get_by_text("PM", exact=True)).to_have_count(pms)
    dashboard.reload()
    dashboard.button("Download").click()
    assert dashboard.download_rows(f"Plan {last + 1} as CSV") == plan.records()
    page.keyboard.press("Escape")

    dashboard.button("Send PMs").click()
    dashboard.button("Send").click()
    dashboard.until(lambda: len(dashboard.workbook().table("pm_windows").rows) == pms)
    assert set(dashboard.workbook().table("machine_windows").column("kind")) == {"running", "stopped"}
    expect(page.get_by_text(f"PMs: {pms} added")).to_be_visible()

    dashboard.button("Send PMs").click()
    page.get_by_role("spinbutton", name="Hours of work per PM").fill("3")
    page.keyboard.press("Tab")
    dashboard.button("Send").click()
    dashboard.until(lambda: set(dashboard.workbook().table("pm_windows").column("duration")) == {"3"})
