import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import CHROMIUM, Server, Tab, launch
from tests.cases import missing


@pytest.fixture(scope="package")
def browser():
    if not CHROMIUM:
        missing("Chromium was not found. Install it, or set EVCSPP_CHROMIUM to its program.")
    with sync_playwright() as playwright:
        # No page lives long enough to repay the time that optimising its scripts takes.
        yield launch(playwright, "--js-flags=--max-optimized-bytecode-size=0 --no-maglev")


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    """One app for all the tests that neither kill it nor mind what studies it holds."""
    with Server(tmp_path_factory.mktemp("home")) as server:
        yield server


@pytest.fixture
def own_server(browser, tmp_path):
    with Server(tmp_path) as server:
        yield server


@pytest.fixture
def blank_tab(browser, tmp_path):
    tab = Tab(browser)
    yield tab
    tab.page.screenshot(path=tmp_path / "last.png")  # to see what a failed test saw
    tab.close()


@pytest.fixture
def tab(blank_tab, server):
    return blank_tab.open(f"{server.url}/?example=hong-kong")
