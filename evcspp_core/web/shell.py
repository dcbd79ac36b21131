"""The frame around every page."""

import logging
from pathlib import Path

import streamlit as st

from evcspp_core.paths import APP_FOLDER
from evcspp_core.web.workspace import Workspace, current, showing_errors

_PAGES = {
    "plan": ("Plan", ":material/map:"),
    "data": ("Data", ":material/table:"),
}


def run_app() -> None:
    st.set_page_config(layout="wide", page_icon=Path(__file__).with_name("icon.svg"))
    st.html(Path(__file__).with_name("style.css"))
    st.session_state.framed = True
    pages = [
        st.Page(APP_FOLDER / "pages" / f"{name}.py", title=title, icon=icon)
        for name, (title, icon) in _PAGES.items()
    ]
    try:
        with showing_errors():
            st.navigation(pages, position="top").run()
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
