"""The app in headless Chromium: the first map, and a click to the repaint."""

import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil
from playwright.sync_api import sync_playwright

from benchmarks.report import report, report_seconds, timed
from tests.browser.driver import STATIONS, Server, Tab, launch
from tests.browser.test_walks import build_hong_kong


def wait_in_map(tab: Tab, selector: str) -> None:
    """Watch every frame, since Playwright's own retries back off by up to half a second."""
    frame = tab.page.wait_for_selector("iframe", state="attached").content_frame()
    frame.wait_for_function("selector => document.querySelector(selector)", arg=selector)


def click_to_repaint(tab: Tab, lat: float, lon: float, number: int) -> float:
    pixel = tab.pixel(lat, lon)
    started = time.perf_counter()
    tab.page.mouse.click(*pixel)
    wait_in_map(tab, f'#map_div:has({STATIONS}) [aria-label="New site {number}"]')
    seconds = time.perf_counter() - started
    tab.settle()
    return seconds


@contextmanager
def running_app() -> Iterator[tuple[Server, Tab]]:
    with tempfile.TemporaryDirectory() as home, sync_playwright() as playwright:
        server = Server(Path(home))
        try:
            yield server, Tab(launch(playwright))
        finally:
            server.kill()


def examples() -> None:
    with running_app() as (server, tab):
        _, starting = timed(server.start)
        _, opening = timed(lambda: (tab.page.goto(server.url), wait_in_map(tab, ".label .tag")))
        report_seconds(
            f"The first solved map, {starting:.1f} s of it starting the server",
            starting + opening,
            5,
        )
        tab.open_example("Coquimbo")
        tab.page.get_by_role("button", name="V", exact=True).click()
        tab.settle()
        clicks = [click_to_repaint(tab, -29.89 - n / 60, -71.37, n) for n in range(1, 10)]
        report_seconds(
            "Click to repaint, Coquimbo, greedy, median of 9", statistics.median(clicks), 1
        )


def walk_two() -> None:
    """The real Hong Kong study: 717 sites and 402 districts. An edit adds a site or undoes it."""
    with running_app() as (server, tab):
        build_hong_kong(tab.open(server.start().url))
        process, seconds, megabytes = psutil.Process(server.process.pid), [], []
        for edit in range(100):
            pixel = tab.pixel(22.40 + edit / 5000, 114.06)
            started = time.perf_counter()
            tab.page.mouse.click(*pixel)
            wait_in_map(tab, '[aria-label="New site 1"]')
            seconds.append(time.perf_counter() - started)
            tab.button("Undo").click()
            wait_in_map(tab, '#map_div:not(:has([aria-label="New site 1"]))')
            megabytes.append(sum(p.memory_info().rss for p in (process, *process.children())) / 1e6)
        report_seconds(
            "Click to repaint, Hong Kong's 717 sites, median of 100", statistics.median(seconds), 1
        )
        early, late = statistics.median(megabytes[10:30]), statistics.median(megabytes[-20:])
        report(
            "Memory, edits 20-60 and 160-200",
            f"{early:.0f} MB and {late:.0f} MB",
            "within 10%",
            late < 1.1 * early,
        )


if __name__ == "__main__":
    for part in (examples, walk_two):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
