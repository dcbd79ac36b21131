import pytest
from playwright.sync_api import expect

from tests.browser.driver import Server, numerals
from tests.roads.mock_osm import MockOsm


@pytest.fixture(scope="module")
def osm():
    mock = MockOsm()
    yield mock
    mock.close()


@pytest.fixture(scope="module")
def server(browser, osm, tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("home"), **osm.environment).start()
    yield server
    server.kill()


def test_from_an_empty_study_and_a_place_name_to_a_plan(tab, osm):
    tab.go("Data")
    tab.press("New empty study")
    tab.type("Place", "Gridville")
    tab.see("Gridville, Testland: 80 km²")
    osm.open.clear()
    tab.press("Download roads")
    tab.see("Downloading 80 km²")
    tab.press("Cancel")
    expect(tab.button("Download roads")).to_be_visible()
    osm.open.set()
    tab.press("Download roads")
    tab.see("km of roads: Gridville")

    tab.go("Plan")
    tab.see("Click the map to add sites")
    for number, (lat, lon) in enumerate([(50.03, 10.01), (50.06, 10.04), (50.09, 10.08)], 1):
        tab.click_map(lat, lon)
        expect(tab.site(f"New site {number}")).to_be_visible()
        tab.settle()
    expect(tab.headline).to_contain_text("Proved cheapest")
    assert set(numerals(tab.map).values()) == {"V"}
    expect(tab.map.locator(".legend")).to_contain_text("Reach of the selected site")

    tab.press("More")
    tab.page.get_by_text("Show miles").click()
    tab.see("Farthest drive to charge: 3.73 miles")
    expect(tab.map.locator(".leaflet-control-scale")).to_contain_text("mi")


def test_a_click_on_hong_kong_offers_a_download_and_a_bad_file_changes_nothing(tab, tmp_path):
    numerals(tab.map)
    tab.click_map(22.42, 114.21)
    tab.press("Download roads")
    tab.see("holds no road that a car may drive")  # the mock's town is elsewhere
    tab.pick("By map view")
    tab.see("The map's view")
    (tmp_path / "cut.osm.pbf").write_bytes(b"\0\0\0\x0d\n\tOSMHeader")
    tab.pick("Road file")
    tab.upload("Road file", tmp_path / "cut.osm.pbf")
    tab.see("cut.osm.pbf is not a whole")
    tab.page.keyboard.press("Escape")
    expect(tab.headline).to_contain_text("HK$ 17,146")
