"""Where do we build?"""

from functools import partial

import streamlit as st

from evcspp_core.exports.plan_scene import plan_scene, with_reach
from evcspp_core.exports.web_map import html_page
from evcspp_core.web.controls import show_controls
from evcspp_core.web.downloads import download_button
from evcspp_core.web.map_view import show_map
from evcspp_core.web.plan_details import show_access, show_stations
from evcspp_core.web.repairing import show_repairs
from evcspp_core.web.results import show_headline, show_methods, show_next_step, show_reasons
from evcspp_core.web.road_sources import offer_roads, show_far_places
from evcspp_core.web.shell import open_page, show_undo
from evcspp_core.web.site_editing import apply_gesture, show_site_card, show_site_table
from evcspp_core.web.solving import show_interruption, solve_study
from evcspp_core.web.studies import offer_last_study
from evcspp_core.web.text import plain
from evcspp_core.web.what_if.scenarios import show_save_form

workspace = open_page()
side, main = st.columns([3, 7.5], gap="medium")
solving = solve_study(workspace)
outcome = solving.outcome
scene = plan_scene(outcome)
shown = with_reach(scene, outcome.study, workspace.selected or "") if outcome.plans else scene

with side, st.container(gap="xsmall"):
    st.subheader(plain(workspace.study.name), anchor=False)
    with st.container():
        workspace.show_messages()
        offer_last_study(workspace)
        show_interruption(workspace, solving)
        show_next_step(workspace)
        show_far_places(workspace)
        show_repairs(workspace, outcome)
        show_site_card(workspace)
    show_controls(workspace)
    show_reasons(outcome.reasons)
    show_methods(outcome)

with main:
    show_headline(workspace, solving)
    with st.container(key="main-map"):
        show_map(
            shown,
            "plan-map",
            tiles=st.session_state.get("tiles"),
            on_gesture=partial(apply_gesture, workspace),
            selected=workspace.selected,
            view=workspace.view,
            revision=workspace.revision,
        )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Click the map to add a site. Click a site to edit it; drag to move it.")
        show_undo(workspace)
        with st.popover("Save as scenario", icon=":material/bookmark_add:"):
            show_save_form(workspace)
        download_button("Download map", partial(html_page, scene), workspace.study.name, ".html")
    show_access(outcome)
    show_stations(outcome)
    st.subheader("All sites", anchor=False)
    show_site_table(workspace)

offer_roads(workspace)
