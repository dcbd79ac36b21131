"""Change what a scenario assumes."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from evcspp_core.inputs.places import SiteStatus
from evcspp_core.study.scenario import Scenario
from evcspp_core.study.scenarios import put_scenario, variant
from evcspp_core.study.units import titled
from evcspp_core.web.text import plain
from evcspp_core.web.workspace import Workspace, showing_errors


@st.dialog("Edit the scenario", width="medium")
def edit_scenario(workspace: Workspace, scenario: Scenario) -> None:
    study, settings, units = workspace.study, scenario.settings, workspace.study.units
    name = st.text_input("Name", scenario.name)
    with st.container(horizontal=True):
        shown = settings.range_km / units.km_per_unit
        distance = st.number_input(f"D, {units.distance}", value=shown, step=1.0, format="%g")
        alpha = st.number_input("Alpha", value=float(settings.alpha), step=0.05, format="%g")
        growth = st.number_input(
            "Demand growth factor", value=float(scenario.growth), step=0.1, format="%g"
        )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.session_state.setdefault(
            key := f"budget-{scenario.name}-{workspace.revision}", settings.budget
        )
        budget = st.number_input(
            plain(titled("Budget", units.cost)),
            value=None,
            step=1.0,
            format="%.12g",
            placeholder="None",
            key=key,
        )
        shared = st.toggle("Share capacity", settings.shared_capacity)
    rows = [
        (site.name, str(site.status), site.cost) for site in variant(study, scenario.name).sites
    ]
    edited = st.data_editor(
        pd.DataFrame(rows, columns=["Site", "status", "cost"]),
        hide_index=True,
        height=250,
        disabled=["Site"],
        column_config={
            "status": st.column_config.SelectboxColumn(
                "Status", options=list(map(str, SiteStatus)), required=True
            ),
            "cost": st.column_config.NumberColumn(
                titled("Cost", units.cost), min_value=0, format="localized", required=True
            ),
        },
    )
    if st.button("Save and solve", type="primary"):
        with showing_errors():
            pairs = list(zip(study.sites, edited["status"], edited["cost"], strict=True))
            changed = Scenario(
                name=name.strip(),
                settings=replace(
                    settings,
                    alpha=alpha,
                    shared_capacity=shared,
                    budget=budget,
                    range_km=settings.range_km
                    if distance == shown
                    else distance * units.km_per_unit,
                ),
                statuses={site.name: SiteStatus(status) for site, status, _ in pairs},
                costs={site.name: float(cost) for site, _, cost in pairs if cost != site.cost},
                growth=growth,
            )
            updated = put_scenario(study, scenario.name, changed)
            workspace.edit(lambda _: updated)
            st.rerun()
