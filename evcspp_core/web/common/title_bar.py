"""The row at the top of a page: the study's name, the page's sections, and Undo."""

import streamlit as st

from evcspp_core.web.common.binding import bound
from evcspp_core.web.common.session import Session
from evcspp_core.web.common.switcher import show_switcher


def show_sections(session: Session, page: str, sections: list[str], first: str = "") -> str:
    """The study's name, and a switch between a page's sections, which starts at ``first``."""
    shown = session.sections.get(page, first or sections[0])
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        show_switcher(session)
        section = st.segmented_control(
            "Section",
            sections,
            required=True,
            label_visibility="collapsed",
            **bound(f"section-{page}", shown, lambda name: session.sections.update({page: name})),
        )
        st.space("stretch")
        show_undo(session)
    return section or sections[0]


def show_undo(session: Session) -> None:
    """The Undo button."""
    st.button(
        "Undo",
        icon=":material/undo:",
        on_click=session.undo,
        disabled=not session.workspace.can_undo,
    )
