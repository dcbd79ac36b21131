"""The right half of the Data page: the data as it is, or as it would be once accepted."""

from typing import Literal

import pandas as pd
import streamlit as st

from evcspp_core.errors import InputError
from evcspp_core.exports.plan_scene import study_scene
from evcspp_core.study.road_check import check_same_city
from evcspp_core.study.study import Study
from evcspp_core.web.map_view import show_map
from evcspp_core.web.text import plain
from evcspp_core.web.workspace import Workspace


def show_preview(study: Study, kind: Literal["sites", "districts", "roads"]) -> None:
    if not (study.points or study.roads):
        st.info("A study needs roads, districts and sites, in any order. They will appear here.")
        return
    units = study.units
    demand, capacity = sum(d.demand for d in study.districts), sum(s.capacity for s in study.sites)
    st.markdown(
        f"**{len(study.districts):,} districts** need {plain(units.quantity(demand))}. "
        f"**{len(study.sites):,} sites** offer {plain(units.quantity(capacity))}."
    )
    if study.sites and max((d.demand for d in study.districts), default=0) > capacity:
        st.warning(
            "One district needs more than all the sites offer. Are demand and capacity in the same "
            "unit?"
        )
    try:
        check_same_city(study)
    except InputError as error:
        st.warning(plain(str(error)))
    scene = study_scene(study)
    show_map(scene, "data-map", height=400, view=str(scene.bounds))
    if kind != "roads" and (places := getattr(study, kind)):
        figures = ("cost", "capacity", "status") if kind == "sites" else ("demand",)
        columns = ("name", "code", *figures, "lat", "lon")
        table = pd.DataFrame([[getattr(p, c) for c in columns] for p in places], columns=columns)
        st.dataframe(table.rename(columns=str.title), hide_index=True, height=250)


def offer_next_step(workspace: Workspace, section: str) -> None:
    """Once this section has its data, lead on to what the study still lacks, or to the plan."""
    study = workspace.study
    present = {"Roads": study.distances, "Districts": study.districts, "Sites": study.sites}
    if not present[section]:
        return
    if upcoming := next((name for name, data in present.items() if not data), None):
        st.button(
            f"Next: {upcoming.lower()}",
            type="primary",
            on_click=workspace.sections.update,
            args=({"data": upcoming},),
        )
    if st.button("Next: the plan", type="secondary" if upcoming else "primary"):
        st.switch_page("pages/plan.py")
