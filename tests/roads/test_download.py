import json
import socket
import time

import pytest

from evcspp_core.errors import InputError
from evcspp_core.roads.download import around, download_roads, find_place
from evcspp_core.roads.driving import drive_km
from evcspp_core.roads.snapping import Snapper
from tests.roads.mock_osm import MockOsm, grid_town, gridville, position

TOWN = around([position(0, 0), position(10, 10)], 1)
ACROSS, UP = 0.7147, 1.112  # km for a block


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    slept = []
    monkeypatch.setattr(time, "sleep", lambda seconds: seconds and slept.append(seconds))
    monkeypatch.setattr(socket, "getaddrinfo", socket.getaddrinfo)  # OSMnx replaces it
    return slept


@pytest.fixture(autouse=True)
def osm(monkeypatch):
    server = MockOsm()
    for name, url in server.environment.items():
        monkeypatch.setenv(name, url)
    yield server
    server.close()


def download():
    return download_roads(TOWN, report=lambda _: None)


def test_a_place_is_found_downloaded_and_then_served_from_the_cache(osm, pauses):
    for _ in range(2):
        extent = find_place("Gridville")
        roads = download_roads(extent, report=lambda _: None)
    assert (extent.name, extent.km2) == ("Gridville, Testland", pytest.approx(79.6, abs=0.3))
    assert [path for path, _ in osm.requests] == ["/search", "/api/interpreter"]
    assert all(agent.startswith("EVCSPP/") for _, agent in osm.requests)
    assert pauses == [1]
    assert "OpenStreetMap" in roads.credit


def test_one_way_streets_and_closed_roads_are_respected():
    roads = download()
    anchors = Snapper(roads).snap([position(3, 0), position(4, 0), position(3, 2), position(4, 2)])
    km = drive_km(roads, anchors, anchors)
    assert (km[1, 0], km[0, 1]) == pytest.approx((ACROSS, ACROSS + 4 * UP), abs=0.01)
    assert (km[2, 3], km[3, 2]) == pytest.approx((ACROSS, ACROSS + 2 * UP), abs=0.01)


def test_a_place_that_is_only_a_point_gets_an_area(osm):
    osm.script = [(200, [gridville() | {"geojson": {"type": "Point", "coordinates": [10, 50]}}])]
    assert find_place("Gridville").km2 == pytest.approx(100, rel=0.02)


def test_no_match():
    with pytest.raises(InputError, match="No place called Nowhere"):
        find_place("Nowhere")


@pytest.mark.parametrize("status", [429, 504])
def test_a_busy_server_is_tried_again_but_not_for_ever(osm, pauses, status):
    osm.script = [(status, "busy")] * 7
    with pytest.raises(InputError, match=f"busy .HTTP {status}"):
        download()
    assert pauses == [30, 60]
    with pytest.raises(InputError, match="place search is busy"):
        find_place("Gridville")
    assert len(osm.requests) == 5
    assert len(download()) > 100


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        ((200, {"elements": []}), "no road that a car may drive"),
        ((200, grid_town() | {"remark": "runtime error: Query timed out"}), "only part"),
        ((200, json.dumps(grid_town())[:500]), "only part"),
        ((200, {"elements": grid_town()["elements"][5:]}), "only part"),
        ((500, "fault"), "HTTP 500"),
    ],
)
def test_a_bad_reply_is_neither_used_nor_cached(osm, reply, message):
    osm.script = [reply]
    with pytest.raises(InputError, match=message):
        download()
    assert len(download()) > 100


def test_being_offline_says_so_without_waiting(osm, pauses):
    osm.close()
    for request in (download, lambda: find_place("Gridville")):
        with pytest.raises(InputError, match=r"offline.*road file"):
            request()
    assert sum(pauses) <= 1


def test_a_country_is_too_large(osm):
    with pytest.raises(InputError, match="smaller area"):
        download_roads(around([(5, 47), (15, 55)], 1), report=print)
    assert not osm.requests


def test_the_command_line_downloads_a_place(evcspp, tmp_path):
    (tmp_path / "sites.csv").write_text("name,lat,lon\nA,50.05,10.05\nB,50.06,10.05\n")
    status, out, err = evcspp(
        "distances", "--sites", tmp_path / "sites.csv", "--place", "Gridville"
    )
    assert (status, out) == (0, "from,A,B\nA,0.00,1.11\nB,1.11,0.00\n")
    assert "Found Gridville, Testland, 80 km²" in err
