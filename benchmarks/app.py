"""The app in headless Chromium: the first map, and a click to the repaint."""

import statistics
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.report import report_seconds, timed
from tests.browser.driver import Server, Tab, launch


def wait_in_map(tab: Tab, selector: str) -> None:
    """Watch every frame, since Playwright's own retries back off by up to half a second."""
    frame = tab.page.wait_for_selector("iframe", state="attached").content_frame()
    frame.wait_for_function("selector => document.querySelector(selector)", arg=selector)


def click_to_repaint(tab: Tab, lat: float, lon: float, number: int) -> float:
    pixel = tab.pixel(lat, lon)
    started = time.perf_counter()
    tab.page.mouse.click(*pixel)
    wait_in_map(tab, f'#map_div:has(.label .tag) [aria-label="New site {number}"]')
    seconds = time.perf_counter() - started
    tab.settle()
    return seconds


def main() -> None:
    with tempfile.TemporaryDirectory() as home, sync_playwright() as playwright:
        tab = Tab(launch(playwright))
        server = Server(Path(home))
        try:
            _, seconds = timed(
                lambda: (server.start(), tab.page.goto(server.url), wait_in_map(tab, ".label .tag"))
            )
            report_seconds("From the command to the first solved map", seconds, 5)
            tab.open_example("Coquimbo")
            tab.page.get_by_role("button", name="V", exact=True).click()
            tab.settle()
            clicks = [click_to_repaint(tab, -29.89 - n / 60, -71.37, n) for n in range(1, 10)]
            report_seconds(
                "Click to repaint, Coquimbo, greedy, median of 9", statistics.median(clicks), 1
            )
        finally:
            server.kill()


if __name__ == "__main__":
    main()
