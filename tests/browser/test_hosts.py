"""Who can reach whose studies. Every server here listens on loopback only."""

import http.client
import sys
from contextlib import closing
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.driver import Server, Tab


def websocket_status(server, host):
    """Ask for the app's websocket under some name, as a browser would."""
    port = urlsplit(server.url).port
    headers = {
        "Host": f"{host}:{port}",
        "Origin": f"http://{host}:{port}",
        "Connection": "Upgrade",
        "Upgrade": "websocket",
        "Sec-WebSocket-Version": "13",
        "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
    }
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=20)) as connection:
        connection.request("GET", "/_stcore/stream", headers=headers)
        return connection.getresponse().status


@pytest.fixture(scope="module")
def shared_server(browser, tmp_path_factory):
    command = (sys.executable, "-m", "evcspp_core", "--public-host", "planning.example")
    with Server(tmp_path_factory.mktemp("shared"), command) as server:
        yield server


def test_a_page_of_another_name_cannot_reach_the_app(server):
    names = ("127.0.0.1", "localhost", "[::1]", "other.example")
    assert [websocket_status(server, name) for name in names] == [101, 101, 101, 403]


def test_a_public_host_is_the_only_other_name_that_can(shared_server):
    names = ("planning.example", "other.example")
    assert [websocket_status(shared_server, name) for name in names] == [101, 403]
    assert "There is no login" in shared_server.log.read_text()


def test_a_visitor_through_a_proxy_is_not_given_the_planners_library(browser, server):
    tab = Tab(browser, extra_http_headers={"X-Forwarded-For": "192.0.2.1"})
    tab.page.goto(f"{server.url}/data")
    tab.see("evcspp --public-host NAME")
    expect(tab.page.get_by_text("Your studies")).to_have_count(0)
    tab.close()


def test_with_a_public_host_one_visitor_cannot_see_anothers_study(
    blank_tab, browser, shared_server
):
    tab = blank_tab.open(f"{shared_server.url}/?example=hong-kong")
    tab.type("Longest drive between stations", 50)
    expect(tab.open(tab.page.url).headline).to_contain_text("HK$ 15,377")
    stranger = Tab(browser).open(tab.page.url, solved=False)
    stranger.see("not among yours")
    stranger.go("Data")
    stranger.see("None yet")
    stranger.close()
