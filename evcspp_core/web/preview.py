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


def show_preview(study: Study, kind: Literal["sites", "districts", "roads"]) -> None:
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
