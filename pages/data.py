"""What is the plan based on?"""

from typing import Literal

import streamlit as st

from evcspp_core.web.district_sources import propose_districts
from evcspp_core.web.preview import offer_next_step, show_preview
from evcspp_core.web.road_sources import show_far_places, show_present, show_sources
from evcspp_core.web.shell import open_page, show_sections
from evcspp_core.web.site_sources import propose_sites
from evcspp_core.web.studies import show_studies
from evcspp_core.web.text import plain
from evcspp_core.web.workspace import showing_errors

workspace = open_page()
section = show_sections(workspace, "data", ["Studies", "Districts", "Sites", "Roads"])
with st.container():
    workspace.show_messages()

if section == "Studies":
    show_studies(workspace)
elif section == "Roads":
    left, right = st.columns(2, gap="medium")
    with left:
        show_present(workspace)
        show_far_places(workspace)
        if show_sources(workspace):
            st.rerun()
    with right:
        with st.container(horizontal=True):
            offer_next_step(workspace, section)
        show_preview(workspace.study, "roads")
else:
    kind: Literal["sites", "districts"] = "sites" if section == "Sites" else "districts"
    left, right = st.columns(2, gap="medium")
    proposed = None
    with left, showing_errors():
        proposed = (propose_sites if kind == "sites" else propose_districts)(workspace)
    with right:
        with st.container(horizontal=True, vertical_alignment="center"):
            if proposed:
                if st.button(f"Use these {kind}", type="primary", icon=":material/check:"):
                    workspace.accept(proposed, f"The study has its new {kind}.")
                    st.rerun()
                st.caption("A preview. Nothing changes until you accept it.")
            else:
                offer_next_step(workspace, section)
                st.caption(plain(getattr(workspace.study, f"{kind}_source").credit))
        show_preview(proposed or workspace.study, kind)
