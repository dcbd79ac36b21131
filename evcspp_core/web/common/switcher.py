"""The study's name, which opens a list of the others."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from evcspp_core.study.examples import EXAMPLES
from evcspp_core.web.common.markdown import plain
from evcspp_core.web.common.session import Session, showing_errors
from evcspp_core.workspace.saved_studies import saved_studies

_LISTED = 6


def show_switcher(session: Session) -> None:
    """The study's name, as a menu of other studies and the examples."""
    workspace = session.workspace
    with st.container(key="switcher", width="content"):
        key = f"switcher-{workspace.times_opened}"  # so that it closes once it has switched
        menu = st.popover(plain(session.study.name), type="tertiary", key=key, on_change="rerun")
    if not menu.open:
        return
    with menu, st.container(gap=None), showing_errors():
        others = [e for e in saved_studies(workspace, _LISTED + 1) if e.id != workspace.saved_id]
        for entry in others[:_LISTED]:
            _offer(session, entry.name, entry.id, ":material/history:", workspace.open_saved)
        for example, title in EXAMPLES.items():
            _offer(session, f"Example: {title}", example, ":material/map:", workspace.open_example)
        offer_guided_start(session, key="switch-to-start", type="tertiary")
        if st.button("All studies", icon=":material/folder_open:", type="tertiary"):
            session.sections["data"] = "Studies"
            st.switch_page("pages/data.py")


def offer_guided_start(session: Session, **look: str) -> None:
    """The button that opens the guided start."""
    if st.button("Plan your own city", icon=":material/add_location_alt:", **look):  # type: ignore[arg-type]
        session.draft_token = None if session.workspace.saved_id else session.draft_token
        st.switch_page("pages/start.py")


def _offer(
    session: Session, title: str, name: str, icon: str, open_it: Callable[[str], None]
) -> None:
    switch = session.on_click(partial(open_it, name))
    st.button(plain(title[:60]), key=f"switch-{name}", icon=icon, type="tertiary", on_click=switch)
