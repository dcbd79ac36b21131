"""Start Streamlit. Importing streamlit_folium before this has run would break the map."""

import gc
import importlib
import ipaddress
import threading
from pathlib import Path

from streamlit.web import cli


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def serve(script: Path, host: str, port: int, *, open_browser: bool) -> None:
    # Load the libraries while the server and the browser start. A page waits for this import.
    threading.Thread(target=_preload, daemon=True).start()
    flags = {"address": host, "port": port, "headless": str(not open_browser).lower()}
    arguments = [f"--server.{name}={value}" for name, value in flags.items()]
    # Naming the address stops Streamlit from asking an outside service for this machine's.
    shown = "localhost" if host in ("0.0.0.0", "::") else host
    cli.main(
        ["run", str(script), *arguments, f"--browser.serverAddress={shown}"], standalone_mode=False
    )


def _preload() -> None:
    importlib.import_module("evcspp_core.web.shell")
    gc.freeze()  # Streamlit collects after every run, and would walk all those modules each time
