import socket
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from streamlit.runtime.pages_manager import PagesManager

from evcspp_core.cli import app_command
from evcspp_core.cli.parser import build_parser
from evcspp_core.web import frame, server, warm_up
from evcspp_core.web.hosts import allowed_hosts, is_loopback, is_shared


def test_help_loads_no_heavy_library():
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "evcspp_core", "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert "solve" in run.stdout
    assert [name for name in ("numpy", "pandas", "streamlit") if name in run.stderr] == []


def test_the_next_port_is_taken_when_the_usual_one_is_in_use(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        monkeypatch.setattr(app_command, "_USUAL_PORTS", range(port, port + 50))
        assert app_command._free_port("127.0.0.1", None) > port


def test_only_this_machines_addresses_count_as_private():
    hosts = ("127.0.0.1", "localhost", "::1", "0.0.0.0", "::", "", "planning.example")
    assert [host for host in hosts if is_loopback(host)] == ["127.0.0.1", "localhost", "::1"]


@pytest.mark.parametrize(
    ("address", "public", "shared", "allows_any_name"),
    [
        ("127.0.0.1", [], False, False),
        ("::1", [], False, False),
        ("127.0.0.1", ["planning.example"], True, False),
        ("0.0.0.0", [], True, True),
        ("0.0.0.0", ["planning.example"], True, False),
    ],
)
def test_visitors_are_told_apart_beyond_this_machine(address, public, shared, allows_any_name):
    allowed = allowed_hosts(address, public)
    assert (is_shared(address, allowed), allowed == []) == (shared, allows_any_name)


@pytest.mark.parametrize("name", ["https://planning.example", "planning.example:443", "localhost"])
def test_a_public_host_is_a_bare_name(evcspp, name):
    status, _, err = evcspp("--public-host", name)
    assert (status, "Give the name that visitors type" in err) == (2, True)


@pytest.mark.parametrize("command", ["solve", "rollout", "sweep"])
def test_help_gives_the_common_flags_first(command, capsys):
    with pytest.raises(SystemExit):
        build_parser().parse_args([command, "--help"])
    common, rest = capsys.readouterr().out.split("\nsettings (")
    for flag in ("--districts FILE", "--roads FILE", "--ev-share", "--export FILE"):
        assert flag in common
    assert "--header-row" in rest
    assert "--header-row" not in common


def test_no_page_imports_anything_while_the_libraries_load(monkeypatch):
    events, is_asked = [], threading.Event()

    def load():
        assert is_asked.wait(60)
        events.append("loaded")

    def visit(*_, **__):
        assert PagesManager.uses_pages_directory is False  # so that every visit comes here
        is_asked.set()
        server.run_page()

    monkeypatch.setattr(PagesManager, "uses_pages_directory", None)
    monkeypatch.setattr(warm_up, "prepare_first_page", load)
    monkeypatch.setattr(frame, "run_app", lambda: events.append("page"))
    monkeypatch.setattr(server.cli, "main", visit)
    server.serve(Path("app.py"), "127.0.0.1", 1, [], open_browser=False)
    assert events == ["loaded", "page"]
