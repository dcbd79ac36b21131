"""The settings beside the map."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from evcspp_core.methods.catalogue import METHODS, find_method
from evcspp_core.study.editing import with_settings
from evcspp_core.web.workspace import Workspace


def bound(
    workspace: Workspace, name: str, shown: object, read: Callable[[Any], Any]
) -> dict[str, Any]:
    """Widget arguments that tie it to a setting, so that undo and other pages move it too."""
    key = f"setting-{name}"
    st.session_state[key] = shown

    def store() -> None:
        workspace.edit(lambda study: with_settings(study, **{name: read(st.session_state[key])}))

    return {"key": key, "on_change": store}


def show_controls(workspace: Workspace) -> None:
    settings, units = workspace.study.settings, workspace.study.units
    st.number_input(
        f"Longest drive between stations (D), {units.distance}",
        step=5.0 if settings.range_km >= 25 else 1.0,
        format="%g",
        help="Stations must form one network in which no hop is longer than this. "
        "Think of it as the range that a driver can count on.",
        **bound(
            workspace,
            "range_km",
            settings.range_km / units.km_per_unit,
            lambda shown: shown * units.km_per_unit,
        ),
    )
    st.slider(
        "Farthest drive to charge, as a share of D (alpha)",
        min_value=0.0,
        max_value=1.0,
        step=0.01,
        help="A station serves the districts within alpha × D. A smaller alpha means shorter "
        "drives, and usually more stations.",
        **bound(workspace, "alpha", float(settings.alpha), float),
    )
    st.caption(
        f"Farthest drive to charge: **{units.length(settings.reach_km)}**. A station's whole "
        "capacity counts for every district in that reach."
    )
    methods, more = st.columns([3, 1], vertical_alignment="bottom", gap="xsmall")
    methods.pills(
        "Methods",
        [method.name for method in METHODS],
        selection_mode="multi",
        format_func=lambda name: find_method(name).numeral,
        help="\n".join(f"- **{m.numeral} {m.title}**: {m.summary}." for m in METHODS),
        **bound(workspace, "methods", list(settings.methods), tuple),
    )
    with more.popover("More", width="stretch"):
        st.session_state.miles = units.miles
        st.toggle(
            "Show miles",
            key="miles",
            on_change=workspace.editor(
                lambda study: replace(study, units=replace(units, miles=st.session_state.miles))
            ),
        )
        st.toggle(
            "Street map underneath (needs the internet)", key="tiles", persist_state="session"
        )
        st.number_input(
            "Time limit for each method, seconds",
            step=10.0,
            format="%g",
            **bound(workspace, "time_limit", float(settings.time_limit), float),
        )
        st.number_input(
            "Seed",
            step=1,
            help="Methods IV and V draw random numbers. The same seed repeats a run.",
            **bound(workspace, "seed", settings.seed, int),
        )
