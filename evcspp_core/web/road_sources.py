"""Give a study its roads."""

from dataclasses import replace

import streamlit as st

from evcspp_core.roads.meter import Meter
from evcspp_core.web.site_editing import apply_gesture
from evcspp_core.web.uploads import on_disk
from evcspp_core.web.workspace import Workspace, showing_errors


def show_road_upload(workspace: Workspace) -> bool:
    """Return whether roads have just been added."""
    upload = st.file_uploader("Road file (GraphML)", key=f"roads-{workspace.revision}")
    if upload is None:
        return False
    with showing_errors(), on_disk(upload) as path, st.spinner("Reading the roads"):
        from evcspp_core.roads.graphml import read_graphml

        meter = Meter(read_graphml(path))
        return workspace.edit(lambda study: replace(study, distances=meter))
    return False


def offer_roads(workspace: Workspace) -> None:
    """Explain why a click did nothing, and finish it once there are roads."""

    @st.dialog("This needs roads", on_dismiss=lambda: st.session_state.pop("waiting_for_roads"))
    def dialog() -> None:
        st.write(
            "This study has a table of distances between its present sites, but no roads. "
            "A new or moved site needs roads to measure its drives on."
        )
        if show_road_upload(workspace):
            apply_gesture(workspace, st.session_state.pop("waiting_for_roads"))
            st.rerun()

    if "waiting_for_roads" in st.session_state:
        dialog()
