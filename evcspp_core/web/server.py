"""Start Streamlit. Importing streamlit_folium before this has run would break the map."""

import gc
import threading
from collections.abc import Sequence
from pathlib import Path

from streamlit.runtime.pages_manager import PagesManager
from streamlit.web import cli

from evcspp_core.web.hosts import allowed_hosts

_preloading = threading.Lock()


def serve(
    script: Path, host: str, port: int, public_hosts: Sequence[str], *, open_browser: bool
) -> None:
    """Run the app until it is interrupted."""
    # Load the libraries while the server and the browser start.
    _preloading.acquire()
    threading.Thread(target=_preload, daemon=True).start()
    # Or a first visit to /data would run that page directly, and not wait in ``run_page``.
    PagesManager.uses_pages_directory = False
    # Naming the address stops Streamlit from asking an outside service for this machine's.
    shown = "localhost" if host in ("0.0.0.0", "::") else host
    flags = [
        f"--server.address={host}",
        f"--server.port={port}",
        f"--server.headless={str(not open_browser).lower()}",
        f"--browser.serverAddress={shown}",
    ]
    flags += [f"--server.allowedHosts={name}" for name in allowed_hosts(host, public_hosts)]
    # A proxy may rewrite the Host header, and then the page's origin no longer matches it.
    flags += [f"--server.corsAllowedOrigins=https://{name}" for name in public_hosts]
    cli.main(["run", str(script), *flags], standalone_mode=False)


def run_page() -> None:
    """Run the page that is asked for, once the libraries are loaded.

    Two threads that import one package at the same time can each get half of it.
    """
    with _preloading:
        from evcspp_core.web.frame import run_app
    run_app()


def _preload() -> None:
    try:
        from evcspp_core.web.warm_up import prepare_first_page

        prepare_first_page()
    finally:
        gc.freeze()  # or every full collection would walk all those modules
        gc.enable()
        _preloading.release()
