"""Start Streamlit. Importing streamlit_folium before this has run would break the map."""

import ipaddress
from pathlib import Path

from streamlit.web import cli


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def serve(script: Path, host: str, port: int, *, open_browser: bool) -> None:
    flags = {"address": host, "port": port, "headless": str(not open_browser).lower()}
    arguments = [f"--server.{name}={value}" for name, value in flags.items()]
    # Naming the address stops Streamlit from asking an outside service for this machine's.
    shown = "localhost" if host in ("0.0.0.0", "::") else host
    cli.main(
        ["run", str(script), *arguments, f"--browser.serverAddress={shown}"], standalone_mode=False
    )
