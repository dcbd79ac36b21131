"""The frame around every page."""

import logging
from pathlib import Path

import streamlit as st

from evcspp_core.paths import APP_FOLDER
from evcspp_core.web.text import plain
from evcspp_core.web.visitor import remember_visitor
from evcspp_core.web.workspace import Workspace, current, showing_errors

_PAGES = {
    "plan": ("Plan", ":material/map:"),
    "data": ("Data", ":material/table:"),
    "what_if": ("What if", ":material/tune:"),
    "export": ("Export", ":material/description:"),
}


def run_app() -> None:
    st.set_page_config(layout="wide", page_icon=Path(__file__).with_name("icon.svg"))
    st.html(Path(__file__).with_name("style.css"))
    st.session_state.framed = True
    pages = [
        st.Page(APP_FOLDER / "pages" / f"{name}.py", title=title, icon=icon)
        for name, (title, icon) in _PAGES.items()
    ]
    page = st.navigation(pages, position="top")
    try:
        if (address := current().address) != st.query_params.to_dict():
            st.query_params.from_dict(address)
        remember_visitor()
        with showing_errors():
            page.run()
    except Exception:
        logging.getLogger(__name__).exception("A page failed")
        st.error(
            "The app has hit a fault of its own. Your study is as it was. Undo the last change or "
            "reload the page. The window that started the app has the details."
        )
        st.button("Undo", on_click=current().undo, key="undo-fault")


def open_page() -> Workspace:
    """Start a page. Right after a start, a deep link skips app.py, so put the frame up first."""
    if "framed" not in st.session_state:
        run_app()
        st.stop()
    return current()


def show_sections(workspace: Workspace, page: str, sections: list[str]) -> str:
    """The study's name, and a switch between a page's sections."""
    key = f"section-{page}"
    st.session_state[key] = workspace.sections.get(page, sections[0])
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        st.subheader(plain(workspace.study.name), anchor=False, width="content")
        section = st.segmented_control(
            "Section",
            sections,
            required=True,
            label_visibility="collapsed",
            key=key,
            on_change=lambda: workspace.sections.update({page: st.session_state[key]}),
        )
        st.space("stretch")
        show_undo(workspace)
    return section or sections[0]


def show_undo(workspace: Workspace) -> None:
    st.button(
        "Undo", icon=":material/undo:", on_click=workspace.undo, disabled=not workspace.can_undo
    )
