import socket
import subprocess
import sys

from evcspp_core.cli import app_command
from evcspp_core.web.hosts import is_loopback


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
