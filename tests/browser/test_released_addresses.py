"""The addresses that release 92f233e put in people's bookmarks."""

import shutil

import pytest
from playwright.sync_api import expect

from tests.cases import ROOT


@pytest.mark.parametrize(
    ("address", "text"),
    [
        ("/", "Plan your own city"),
        ("/?example=hong-kong", "HK$ 17,146"),
        ("/?example=coquimbo", "La Serena and Coquimbo"),
        ("/data", "Your studies"),
        ("/what_if?example=hong-kong", "Drives to charge"),
        ("/export", "Word report"),
    ],
)
def test_a_page_keeps_its_address(blank_tab, server, address, text):
    blank_tab.open(server.url + address, solved=False).see(text)


def test_a_page_that_is_the_very_first_to_be_opened_waits_for_the_libraries(blank_tab, own_server):
    blank_tab.open(f"{own_server.url}/what_if?example=hong-kong").see("Drives to charge")


def test_a_saved_study_keeps_its_address(blank_tab, server):
    library = server.home / "data" / "studies"
    library.mkdir(parents=True, exist_ok=True)
    shutil.copy(ROOT / "tests/study/formats/v2.evcspp", library / "0123456789abcdef.evcspp")
    tab = blank_tab.open(f"{server.url}/?study=0123456789abcdef")
    expect(tab.headline).to_contain_text("HK$ 16,626")
    assert tab.page.url.endswith("?study=0123456789abcdef")
