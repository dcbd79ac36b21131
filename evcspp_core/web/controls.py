"""The settings beside the map."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from evcspp_core.exports.prose import coverage_rule
from evcspp_core.methods.catalogue import METHODS, find_method
from evcspp_core.study.editing import with_settings
from evcspp_core.study.units import titled
from evcspp_core.web.text import plain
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
    st.caption(f"Farthest drive to charge: **{units.length(settings.reach_km)}**")
    sharing, money = st.columns(2, vertical_alignment="bottom", gap="xsmall")
    sharing.toggle(
        "Share capacity",
        help="**Off**, the paper's rule: a station's whole capacity counts for every district in "
        "its reach. **On**: it is divided among them, so all demand can be served at once.",
        **bound(workspace, "shared_capacity", settings.shared_capacity, bool),
    )
    money.number_input(
        plain(titled("Budget", units.cost)),
        value=None,
        step=1.0,
        format="%.12g",
        placeholder="None",
        help="With a budget, the plan meets the most demand that the money allows.",
        **bound(workspace, "budget", settings.budget, lambda budget: budget),
    )
    only_v = " Methods I to IV do not apply with a budget, so V is used." * (
        settings.budget is not None
    )
    st.caption(coverage_rule(workspace.study) + only_v)
    methods, more = st.columns([3, 1], vertical_alignment="bottom", gap="xsmall")
    methods.pills(
        "Methods",
        [method.name for method in METHODS],
        selection_mode="multi",
        disabled=settings.budget is not None,
        format_func=lambda name: find_method(name).numeral,
        help="\n".join(f"- **{m.numeral} {m.title}**: {m.summary}." for m in METHODS),
        **bound(workspace, "methods", list(settings.applicable_methods), tuple),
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
