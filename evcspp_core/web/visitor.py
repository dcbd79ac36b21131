"""Tell visitors apart when the app is open to the network. There is no login."""

import re
import secrets

import streamlit as st

from evcspp_core.study.library import Library
from evcspp_core.web.server import is_loopback

_COOKIE = "evcspp_visitor"
_COOKIE_SECONDS = 400 * 24 * 3600  # the longest that browsers allow


def visitors_library() -> Library:
    """On this machine alone there is one library. Beyond it, each browser's cookie has its own."""
    if is_loopback(st.get_option("server.address") or ""):
        return Library()
    if "visitor" not in st.session_state:
        given = st.context.cookies.get(_COOKIE, "")
        st.session_state.visitor = (
            given if re.fullmatch(r"[0-9a-f]{64}", given) else secrets.token_hex(32)
        )
    return Library(st.session_state.visitor)


def remember_visitor() -> None:
    if secret := st.session_state.get("visitor"):
        cookie = f"{_COOKIE}={secret}; path=/; max-age={_COOKIE_SECONDS}; samesite=lax"
        st.html(f'<script>document.cookie = "{cookie}"</script>', unsafe_allow_javascript=True)
