"""``evcspp``: start the web app."""

import argparse
import socket
import sys

from evcspp_core.errors import InputError
from evcspp_core.jobs.job import warm_up
from evcspp_core.paths import APP_FOLDER

_USUAL_PORTS = range(8501, 8601)


def run(options: argparse.Namespace) -> int:
    port = _free_port(options.host, options.port)
    warm_up()  # on the other core, while Streamlit loads
    from evcspp_core.web.server import is_loopback, serve

    if not is_loopback(options.host):
        print(
            f"There is no login: anyone who can reach {options.host} can use the app. Each "
            "browser sees only its own studies, by a cookie, and traffic is not encrypted.",
            file=sys.stderr,
        )
    serve(APP_FOLDER / "app.py", options.host, port, open_browser=not options.no_browser)
    return 0


def _free_port(host: str, wanted: int | None) -> int:
    if wanted is not None and not 0 < wanted < 2**16:
        raise InputError(f"There is no port {wanted}. Give --port a number from 1 to 65535.")
    for port in _USUAL_PORTS if wanted is None else [wanted]:
        try:
            with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET) as probe:
                if sys.platform != "win32":  # there it would let us share a port that is in use
                    probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
                probe.bind((host, port))
        except OSError as error:
            cause = error.strerror
        else:
            return port
    raise InputError(
        f"The app cannot listen on {host}, port {port}: {cause}. "
        "Choose another --port or --host, or leave them out."
    )
