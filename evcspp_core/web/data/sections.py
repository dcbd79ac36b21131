"""The sections of the Data page that bring in roads and lists, each beside its preview."""

from functools import partial
from typing import Literal

import streamlit as st

from evcspp_core.web.common.markdown import plain
from evcspp_core.web.common.road_sources import show_far_places, show_present, show_sources
from evcspp_core.web.common.session import Session, showing_errors
from evcspp_core.web.data.district_sources import propose_districts
from evcspp_core.web.data.preview import offer_next_step, show_preview
from evcspp_core.web.data.site_sources import propose_sites


def show_roads(session: Session) -> None:
    """The Data page's section on roads."""
    left, right = st.columns(2, gap="medium")
    with left:
        show_present(session)
        show_far_places(session)
        if show_sources(session):
            st.rerun()
    with right:
        with st.container(horizontal=True):
            offer_next_step(session, "Roads")
        show_preview(session.study, "roads")


def show_list(session: Session, kind: Literal["sites", "districts"]) -> None:
    """The Data page's section on sites or districts, with a preview to accept."""
    left, right = st.columns(2, gap="medium")
    proposed = None
    with left, showing_errors():
        proposed = propose_sites(session) if kind == "sites" else propose_districts(session)
    with right:
        with st.container(horizontal=True, vertical_alignment="center"):
            if proposed is None:
                offer_next_step(session, kind.title())
                study = session.study
                source = study.sites_source if kind == "sites" else study.districts_source
                st.caption(plain(source.credit))
            elif st.button(f"Use these {kind}", type="primary", icon=":material/check:"):
                with st.spinner("Measuring the distances", show_time=True):
                    session.attempt(partial(session.workspace.accept, proposed))
                session.fit_map()
                session.notice = f"The study has its new {kind}."
                st.rerun()
            else:
                st.caption("A preview. Nothing changes until you accept it.")
        show_preview(proposed or session.study, kind)
