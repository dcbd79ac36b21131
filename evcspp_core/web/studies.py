"""Start or open a study."""

import streamlit as st

from evcspp_core.study.editing import empty_study
from evcspp_core.study.examples import load_example
from evcspp_core.web.workspace import Workspace


def show_studies(workspace: Workspace) -> None:
    with st.container(horizontal=True):
        if st.button("New empty study"):
            workspace.accept(empty_study(), "Start with the roads.")
            workspace.data_section = "Roads"
            st.rerun()
        for example, title in (("hong-kong", "Hong Kong"), ("coquimbo", "Coquimbo")):
            if st.button(f"Open {title}"):
                workspace.accept(load_example(example), "")
                st.switch_page("pages/plan.py")
