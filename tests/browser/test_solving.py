import psutil
from playwright.sync_api import expect

from tests.browser.driver import Tab
from tests.hard_study import write_hard_sites


def test_a_long_solve_shows_progress_and_survives_a_stop_and_a_crash(
    tab, server, browser, tmp_path
):
    tab.open_example("Coquimbo")
    tab.go("Data")
    for kind in ("sites", "districts"):
        tab.bring(kind, write_hard_sites(tmp_path))
    tab.page.get_by_test_id("stTopNavLink").filter(has_text="Plan").click()
    expect(tab.headline).to_contain_text("No plan is under")

    other = Tab(browser).open(f"{server.url}/?example=hong-kong")
    expect(other.headline).to_contain_text("HK$ 17,146")
    other.context.close()

    expect(tab.headline).to_contain_text("Running method V")
    tab.press("Stop")
    tab.see("Stopped early")
    expect(tab.headline).to_contain_text("above the cheapest")
    expect(tab.map.locator('[data-symbol="Station"]').first).to_be_visible()

    tab.button("Solve again").click()
    expect(tab.headline).to_contain_text("Running method V")
    for worker in psutil.Process(server.process.pid).children():
        worker.kill()
    tab.see("ended unexpectedly")

    tab.button("Solve again").click()
    expect(tab.headline).to_contain_text("Running method V")
    tab.type("Longest drive between stations", 0.5)
    expect(tab.headline).to_contain_text("No plan is possible")
