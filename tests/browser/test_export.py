import pypdf
from playwright.sync_api import expect

from evcspp_core.study.storage.study_file import pack
from tests.browser.driver import numerals
from tests.cases import AWKWARD_NAMES
from tests.exports.documents import document


def test_the_export_page_follows_its_choices(tab, tmp_path):
    tab.save_scenario("Today")
    tab.type("Longest drive between stations", 50)
    tab.go("What if")
    tab.press("Export chart")
    assert tab.download("SVG", tmp_path).read_text(encoding="utf-8").count("station") >= 15
    tab.page.keyboard.press("Escape")
    tab.go("Export")
    expect(tab.page.locator(".st-key-print-preview-frame img")).to_be_visible()
    tab.choose("Scenario", "Today")
    tab.type("Title", "Council paper 12")
    tab.choose("Page", "Letter")
    tab.page.get_by_role("button", name="II", exact=True).click()
    tab.settle()
    page = pypdf.PdfReader(tab.download("Map, PDF", tmp_path)).pages[0]
    assert (page.mediabox.width, page.mediabox.height) == (792, 612)
    assert all(text in page.extract_text() for text in ("Council paper 12", "17,146"))
    assert "Greedy" not in page.extract_text()


def test_names_stay_text_on_every_page(tab, tmp_path):
    study = document("awkward").study
    (tmp_path / "a.evcspp").write_bytes(pack(study))
    tab.go("Data")
    tab.upload("Open a study file", tmp_path / "a.evcspp")
    assert set(AWKWARD_NAMES) <= set(numerals(tab.map))
    for page in ("Plan", "Data", "What if"):
        tab.go(page)
        heading = tab.page.locator(".st-key-switcher button p")
        assert heading.inner_text().replace("\u2060", "").strip() == study.name
        expect(heading.locator("img, a, strong, code, .katex")).to_have_count(0)
