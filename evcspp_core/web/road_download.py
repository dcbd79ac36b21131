"""Download roads: choose an area, see its size, then fetch it in the background."""

from typing import TYPE_CHECKING

import shapely
import streamlit as st

from evcspp_core.exports.plan_scene import study_scene
from evcspp_core.roads.network import Roads
from evcspp_core.study.study import Study
from evcspp_core.web import tasks
from evcspp_core.web.map_view import pick_view
from evcspp_core.web.text import plain
from evcspp_core.web.workspace import showing_errors

if TYPE_CHECKING:
    from evcspp_core.roads.download import Extent

_AROUND, _PLACE, _VIEW = "Around the study's places", "By place name", "By map view"


def show_download(study: Study) -> Roads | None:
    """Return the roads once they have arrived."""
    from evcspp_core.roads.download import download_roads  # OSMnx is slow to load

    ways = [_AROUND, _PLACE, _VIEW] if study.points else [_PLACE, _VIEW]
    with showing_errors():
        extent = _choose_extent(study, st.radio("Area", ways, horizontal=True))
        if extent is None:
            return None
        st.markdown(f"{plain(extent.name)}: **{study.units.area(extent.km2)}**")
        extent.check_size()
        job = tasks.find("download", extent)
        if job and job.result and not job.stopped:
            tasks.forget("download")
            roads: Roads = job.result
            return roads
        if job and not job.done:
            tasks.watch(
                job,
                lambda step: st.text("Cancelling…" if job.stopped else step or "Starting…"),
                "Cancel",
            )
            return None
        if job and job.error:
            st.error(plain(job.error), icon=":material/error:")
        if st.button("Download roads", type="primary", icon=":material/download:"):
            tasks.start("download", extent, download_roads, extent)
            st.rerun()
        st.caption("From OpenStreetMap, through its free Overpass service. It needs the internet.")
    return None


def _choose_extent(study: Study, way: str) -> "Extent | None":
    from evcspp_core.roads.download import Extent, around, find_place

    if way == _AROUND:
        units = study.units
        margin = st.number_input(f"Margin for detours, {units.distance}", 1, 50, 5)
        return around(study.points, margin * units.km_per_unit, f"Around {study.name}")
    if way == _VIEW:
        bounds = pick_view(study_scene(study), "download-view")
        return Extent("The map's view", shapely.box(*bounds)) if bounds else None
    with st.form("place", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        query = st.text_input("Place", placeholder="City, country").strip()
        asked = st.form_submit_button("Find")
    if asked and query:
        st.session_state.found_place = None
        with st.spinner("Searching"):
            st.session_state.found_place = find_place(query)
    found: Extent | None = st.session_state.get("found_place")
    return found
