import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import CHROMIUM, Server, Tab, launch
from tests.cases import missing


@pytest.fixture(scope="package")
def browser():
    if not CHROMIUM:
        missing("Chromium is not on the PATH. Install it, or set EVCSPP_CHROMIUM to its program.")
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("home")).start()
    yield server
    server.kill()
    assert "Traceback" not in server.log.read_text(encoding="utf-8")


@pytest.fixture
def blank_tab(browser, tmp_path):
    tab = Tab(browser)
    yield tab
    tab.page.screenshot(path=tmp_path / "last.png")  # to see what a failed test saw
    tab.context.close()
    assert tab.faults == []


@pytest.fixture
def tab(blank_tab, server):
    return blank_tab.open(f"{server.url}/?example=hong-kong")
