"""The settings beside the map."""

from functools import partial
from typing import Any

import streamlit as st

from evcspp_core.display.sentences import coverage_rule
from evcspp_core.study.settings import SETTINGS
from evcspp_core.web.common.attribute_inputs import attribute_input
from evcspp_core.web.common.session import Session
from evcspp_core.workspace.editing import with_settings, with_units


def show_controls(session: Session) -> None:
    """The prominent settings are laid out by hand. Every other one appears under "More"."""
    settings, units = session.study.settings, session.study.units
    _setting(session, "range_km")
    _setting(session, "alpha")
    st.caption(f"Farthest drive to charge: **{units.length(settings.reach_km)}**")
    left, right = st.columns(2, vertical_alignment="bottom", gap="xsmall")
    with left:
        _setting(session, "shared_capacity")
    with right:
        _setting(session, "budget")
    rule = coverage_rule(session.study)
    if not settings.is_papers_question:
        rule += " Methods I to IV do not apply with a budget, so V is used."
    st.caption(rule)
    left, right = st.columns([3, 1], vertical_alignment="bottom", gap="xsmall")
    with left:
        _setting(session, "methods")
    with right.popover("More", width="stretch"):
        _show_more(session)


def _show_more(session: Session) -> None:
    st.session_state.miles = session.study.units.miles
    store_miles = session.editor(lambda study: with_units(study, miles=st.session_state.miles))
    st.toggle("Show miles", key="miles", on_change=store_miles)
    st.toggle("Street map underneath (needs the internet)", key="tiles", persist_state="session")
    for name, setting in SETTINGS.items():
        if not setting.prominent:
            _setting(session, name)


def _setting(session: Session, name: str) -> None:
    def store(value: Any) -> None:
        session.edit(partial(with_settings, **{name: value}))

    settings = session.study.settings
    is_methods = name == "methods"
    attribute_input(
        SETTINGS[name],
        settings.applicable_methods if is_methods else SETTINGS[name].value_in(settings),
        session.study.units,
        key=f"setting-{name}",
        store=store,
        disabled=is_methods and not settings.is_papers_question,
    )
