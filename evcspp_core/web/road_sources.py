"""Give a study its roads or distances."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from evcspp_core.errors import InputError
from evcspp_core.inputs.distance_files import read_distance_table
from evcspp_core.inputs.distance_table import DistanceTable
from evcspp_core.roads.meter import Meter
from evcspp_core.roads.straight_lines import USUAL_DETOUR, StraightLines
from evcspp_core.study import road_check
from evcspp_core.study.editing import NEEDS_ROADS
from evcspp_core.study.study import Distances, Study
from evcspp_core.web.questions import answers_for, attempt
from evcspp_core.web.road_download import show_download
from evcspp_core.web.site_editing import apply_gesture
from evcspp_core.web.text import plain
from evcspp_core.web.uploads import on_disk
from evcspp_core.web.workspace import Workspace, showing_errors

_ROAD_FILES = (
    "OpenStreetMap (.osm.pbf, .osm, .osm.gz, .osm.bz2), GraphML from OSMnx, or centre lines in "
    "GeoPackage, GeoJSON or a zipped shapefile."
)


def show_sources(workspace: Workspace, *, roads_only: bool = False) -> bool:
    """Return whether the study has just been given new distances."""
    sources: dict[str, Callable[[Workspace], Distances | None]] = {
        "Download": _download,
        "Road file": _road_file,
    }
    if not roads_only:
        sources |= {"Distance table": _distance_table, "Straight lines": _straight_lines}
    choice = st.segmented_control("Get distances from", sources, default="Download", required=True)
    distances = sources[choice](workspace)
    if distances is None:
        return False
    with showing_errors():
        study = replace(workspace.study, distances=distances)
        road_check.check_same_city(study)
        with st.spinner("Measuring the drives"):
            study.measure()
        workspace.view += not study.points
        return workspace.edit(lambda _: study)
    return False


def offer_roads(workspace: Workspace) -> None:
    """Explain why a click did nothing, and finish it once there are roads."""

    @st.dialog("This needs roads", width="medium", on_dismiss=_forget_gesture)
    def dialog() -> None:
        st.write(NEEDS_ROADS)
        if show_sources(workspace, roads_only=True):
            apply_gesture(workspace, st.session_state.pop("waiting_for_roads"))
            st.rerun()

    if "waiting_for_roads" in st.session_state:
        dialog()


def show_far_places(workspace: Workspace) -> None:
    study = workspace.study
    if not (far := road_check.undecided(study)):
        return
    count = "1 place lies" if len(far) == 1 else f"{len(far):,} places lie"
    with st.container(border=True, gap="xsmall"):
        st.markdown(
            f":orange[:material/warning:] **{count} over {study.units.length(road_check.FAR_KM)} "
            "from any road.** If kept, their drives start at the nearest road."
        )
        with st.container(horizontal=True, gap="xsmall"):
            st.button("Leave out", on_click=workspace.editor(road_check.drop_far_places))
            st.button("Keep", on_click=workspace.editor(road_check.keep_far_places))
            st.popover("List").text("\n".join(place.describe(study) for place in far))


def show_present(workspace: Workspace) -> None:
    """Say where the distances come from now."""
    study = workspace.study
    st.markdown(plain(study.distance_source))
    if roads := study.roads:

        def recredit(study: Study) -> Study:
            return replace(
                study, distances=Meter(replace(roads, credit=st.session_state.road_credit))
            )

        st.session_state.road_credit = roads.credit
        st.text_input("Credit on maps", key="road_credit", on_change=workspace.editor(recredit))


def _forget_gesture() -> None:
    st.session_state.pop("waiting_for_roads", None)


def _download(workspace: Workspace) -> Meter | None:
    roads = show_download(workspace.study)
    return Meter(roads) if roads else None


def _road_file(workspace: Workspace) -> Meter | None:
    upload = st.file_uploader("Road file", key=f"roads-{workspace.revision}")
    st.caption(_ROAD_FILES)
    if upload is None:
        return None
    from evcspp_core.roads.reading import read_roads  # OSMnx is slow to load

    answers = answers_for("roads", upload.file_id)
    with on_disk(upload) as path, st.spinner("Reading the roads"):
        return attempt(
            lambda: Meter(read_roads(path, workspace.study.points, **answers)), answers, "roads"
        )


def _distance_table(workspace: Workspace) -> DistanceTable | None:
    study = workspace.study
    upload = st.file_uploader("Distance table", key=f"distances-{workspace.revision}")
    st.caption(
        "Square, or long with columns from, to and distance. Places are matched by name or id."
    )
    if upload is None:
        return None
    answers = answers_for("distances", upload.file_id)

    def read() -> DistanceTable:
        if not study.sites:
            raise InputError(
                "The table is matched to the study's places. Add the sites and districts first."
            )
        options = {name: value for name, value in answers.items() if name != "between_sites"}
        with on_disk(upload) as path:
            table, notes = read_distance_table(path, [*study.sites, *study.districts], **options)
        table = replace(table, between_sites=answers.get("between_sites"))
        table.measure(study.sites, study.districts)
        for note in (*notes, *table.caveats(study.sites, study.districts)):
            st.info(plain(note))
        return table

    table = attempt(read, answers, "distances")
    if table:
        unit = st.selectbox("Unit", ["As read", "km", "m", "miles"], key=f"unit-{upload.file_id}")
        if unit not in ("As read", answers.get("distance_unit")):
            answers["distance_unit"] = unit
            st.rerun()
    return table if table and st.button("Use these distances", type="primary") else None


def _straight_lines(_: Workspace) -> StraightLines | None:
    st.warning(
        "Straight lines ignore water, hills and one-way streets. Every map and export will say so."
    )
    detour = st.number_input(
        "Detour factor",
        1.0,
        5.0,
        USUAL_DETOUR,
        0.05,
        help="How much longer a drive is than the straight line.",
    )
    return StraightLines(detour) if st.button("Use straight lines") else None
