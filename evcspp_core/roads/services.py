"""Call Nominatim and Overpass through OSMnx: politely, with bounded retries and plain errors."""

import os
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar

import osmnx as ox
import requests

from evcspp_core.errors import InputError

Result = TypeVar("Result")

_FILE_ROUTE = "You can bring a road file instead, such as an .osm.pbf extract of your region."
_LONGEST_PAUSE = 120
_CONNECT_SECONDS = 4
_one_at_a_time = threading.Lock()  # OSMnx's settings are global, and so is Nominatim's limit


@dataclass(frozen=True)
class Service:
    title: str
    variable: str
    default_url: str
    timeout: int
    pauses: tuple[float, ...]

    @property
    def url(self) -> str:
        return os.environ.get(self.variable, self.default_url).rstrip("/")

    def check_reachable(self) -> None:
        """Find out within seconds, where a query could hang for minutes."""
        try:
            requests.get(
                f"{self.url}/status", timeout=_CONNECT_SECONDS, headers={"User-Agent": _agent()}
            )
        except requests.ReadTimeout:
            return  # slow, but there
        except requests.RequestException as error:
            raise self._unreachable() from error

    def call(
        self, request: Callable[[], Result], cache: Path, report: Callable[[str], None]
    ) -> Result:
        """Run an OSMnx request. While the service is busy, pause and try again, a few times."""
        for usual_pause in (*self.pauses, None):
            try:
                with _one_at_a_time:
                    self._configure(cache)
                    return request()
            except requests.HTTPError as error:
                assert error.response is not None
                status, asked = (
                    error.response.status_code,
                    error.response.headers.get("Retry-After", ""),
                )
                pause = int(asked) if asked.isdigit() else usual_pause or 0
                if status not in (429, 503, 504) or usual_pause is None or pause > _LONGEST_PAUSE:
                    state = "is busy" if status in (429, 503, 504) else "refused the request"
                    raise self._failure(f"{state} (HTTP {status}). Try again later.") from error
                report(f"{self.title} is busy. Trying again in {pause:g} s.")
                time.sleep(pause)
            except _PartialReplyError as error:
                raise self._failure(
                    f"sent only part of its answer ({error}). Try a smaller area."
                ) from error
            except requests.ReadTimeout as error:
                raise self._failure("did not answer in time. Try again later.") from error
            except requests.RequestException as error:
                raise self._unreachable() from error
        raise AssertionError("The last try returns or raises")

    def _configure(self, cache: Path) -> None:
        settings: dict[str, Any] = {
            "nominatim_url": NOMINATIM.url,
            "overpass_url": OVERPASS.url,
            "http_user_agent": _agent(),
            "http_referer": _agent(),
            "cache_folder": cache,
            "requests_timeout": self.timeout,
            # OSMnx's own waits and retries have no cap, and it would accept a partial reply.
            "overpass_rate_limit": False,
            "requests_kwargs": {"hooks": {"response": _inspect}},
            "doh_url_template": None,
        }
        vars(ox.settings).update(settings)

    def _unreachable(self) -> InputError:
        return self._failure(f"cannot be reached at {self.url}. You seem to be offline.")

    def _failure(self, what: str) -> InputError:
        return InputError(f"{self.title} {what} {_FILE_ROUTE}")


NOMINATIM = Service(
    "The place search", "EVCSPP_NOMINATIM_URL", "https://nominatim.openstreetmap.org", 6, (2,)
)
OVERPASS = Service(
    "The road server", "EVCSPP_OVERPASS_URL", "https://overpass-api.de/api", 180, (30, 60)
)


class _PartialReplyError(Exception):
    pass


def _inspect(response: requests.Response, **_: object) -> None:
    response.raise_for_status()
    if response.is_redirect:
        return
    try:
        reply = response.json()
    except requests.JSONDecodeError:
        raise _PartialReplyError("it is not whole JSON") from None
    if isinstance(reply, dict) and (remark := reply.get("remark")):
        raise _PartialReplyError(remark)


def _agent() -> str:
    return f"EVCSPP/{version('evcspp')} (charging station planner; OSMnx)"
