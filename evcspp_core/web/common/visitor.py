"""Tell visitors apart when the app is open to the network. There is no login."""

import re
import secrets

import streamlit as st

from evcspp_core.study.storage.library import Library
from evcspp_core.web.hosts import comes_from_elsewhere, is_shared

_COOKIE = "evcspp_visitor"
_COOKIE_SECONDS = 400 * 24 * 3600  # the longest that browsers allow


def visitors_library() -> Library:
    """On this machine alone there is one library. Beyond it, each browser's cookie has its own."""
    if not _is_shared():
        return Library()
    if "visitor" not in st.session_state:
        given = st.context.cookies.get(_COOKIE, "")
        st.session_state.visitor = (
            given if re.fullmatch(r"[0-9a-f]{64}", given) else secrets.token_hex(32)
        )
    return Library(st.session_state.visitor)


def turn_away_strangers() -> None:
    """End the run if the app has one library, and the request is not from this machine."""
    if not _is_shared() and comes_from_elsewhere(st.context.headers.to_dict()):
        st.error(
            "This app was started for one person at its own machine, and all its visitors would "
            "share that person's studies. To serve it through a proxy, start it with "
            "`evcspp --public-host NAME`."
        )
        st.stop()


def remember_visitor() -> None:
    """Set the cookie by which a visitor finds their library again."""
    secret = st.session_state.get("visitor")
    if secret:
        cookie = f"{_COOKIE}={secret}; path=/; max-age={_COOKIE_SECONDS}; samesite=lax"
        st.html(f'<script>document.cookie = "{cookie}"</script>', unsafe_allow_javascript=True)


def _is_shared() -> bool:
    return is_shared(st.get_option("server.address") or "", st.get_option("server.allowedHosts"))
