"""Where do we build?"""

import streamlit as st

from evcspp_core.web.common.solve_status import solve_present
from evcspp_core.web.frame import open_page
from evcspp_core.web.plan.details import show_details
from evcspp_core.web.plan.gestures import offer_roads
from evcspp_core.web.plan.headline import show_headline
from evcspp_core.web.plan.plan_map import show_plan_map
from evcspp_core.web.plan.side_panel import show_side_panel

session = open_page()
side, main = st.columns([3, 7.5], gap="medium")
state = solve_present(session)

with side, st.container(gap="xsmall", key="side-panel"):
    show_side_panel(session, state)

with main:
    show_headline(session, state)
    show_plan_map(session, state)
    show_details(session, state)

offer_roads(session)
