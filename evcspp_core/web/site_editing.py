"""Add, move, edit and remove sites: on the map, in a card and in a table."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from evcspp_core.errors import InputError
from evcspp_core.inputs.distance_table import DistanceTable
from evcspp_core.inputs.places import SiteStatus
from evcspp_core.study.editing import add_site, change_district, change_site, remove_sites
from evcspp_core.study.study import Study
from evcspp_core.study.units import titled
from evcspp_core.web.map_view import Gesture
from evcspp_core.web.text import plain
from evcspp_core.web.workspace import Workspace

_COLUMNS = ("name", "status", "cost", "capacity", "lat", "lon")
_STATUS_HELP = (
    "A **candidate** may be chosen. A **required** site is built and paid for. An **existing** one "
    "is already built and costs nothing. An **excluded** one is never built."
)


def apply_gesture(workspace: Workspace, gesture: Gesture) -> None:
    position = {"lat": round(gesture.lat, 6), "lon": round(gesture.lon, 6)}
    if gesture.kind == "select":
        workspace.selected = None if workspace.selected == gesture.site else gesture.site
    elif isinstance(workspace.study.distances, DistanceTable):
        workspace.revision += 1  # redraws the map, which puts a dragged site back
        st.session_state.waiting_for_roads = gesture
    elif gesture.kind == "move":
        workspace.edit(lambda study: change_site(study, gesture.site, **position))
    elif workspace.edit(lambda study: add_site(study, **position)):
        workspace.selected = workspace.study.sites[-1].name
        workspace.notice = f"{workspace.selected} has stand-in figures. Set its own."


def show_site_card(workspace: Workspace) -> None:
    site = workspace.study.site(workspace.selected or "")
    if site is None:
        return
    units = workspace.study.units

    def field(name: str) -> dict[str, Any]:
        key = f"site-{name}"
        st.session_state[key] = getattr(site, name)

        def store() -> None:
            change = _cleaned({name: st.session_state[key]})
            if workspace.edit(lambda study: change_site(study, site.name, **change)):
                workspace.selected = change.get("name", site.name)

        return {"key": key, "on_change": store}

    with st.container(border=True, key="site-card", gap="xsmall"):
        left, right = st.columns(2)
        left.text_input("Site", **field("name"))
        right.selectbox("Status", list(SiteStatus), help=_STATUS_HELP, **field("status"))
        left, right = st.columns(2)
        left.number_input(
            plain(titled("Cost", units.cost)), format="%.12g", step=1.0, **field("cost")
        )
        right.number_input(
            "Capacity",
            format="%.12g",
            step=1.0,
            help=plain(units.demand) or None,
            **field("capacity"),
        )
        if workspace.study.sites_are_districts:
            _show_demand(workspace, site.name)
        with st.container(horizontal=True):
            remove = partial(remove_sites, names=[site.name])
            st.button("Remove site", icon=":material/delete:", on_click=workspace.editor(remove))
            st.button("Close", on_click=setattr, args=(workspace, "selected", None))


def _show_demand(workspace: Workspace, name: str) -> None:
    def store(study: Study) -> Study:
        return change_district(study, name, demand=st.session_state.site_demand)

    for district in workspace.study.districts:
        if district.name == name:
            st.session_state.site_demand = district.demand
            st.number_input(
                "Demand here",
                format="%.12g",
                step=1.0,
                help="The study has no list of districts, so each site is also a district.",
                key="site_demand",
                on_change=workspace.editor(store),
            )


def show_site_table(workspace: Workspace) -> None:
    study, key = workspace.study, f"site-table-{workspace.revision}"
    rows = [[getattr(site, column) for column in _COLUMNS] for site in study.sites]
    kinds = {"name": str, "status": str} | dict.fromkeys(_COLUMNS[2:], float)
    amount: Callable[..., Any] = partial(
        st.column_config.NumberColumn, min_value=0, format="localized"
    )
    degrees: Callable[..., Any] = partial(
        st.column_config.NumberColumn, format="%.5f", required=True
    )
    st.data_editor(
        pd.DataFrame(rows, columns=_COLUMNS).astype(kinds),
        key=key,
        num_rows="dynamic",
        hide_index=True,
        column_config={
            "name": st.column_config.TextColumn("Site"),
            "status": st.column_config.SelectboxColumn(
                "Status", options=[str(s) for s in SiteStatus], help=_STATUS_HELP
            ),
            "cost": amount(titled("Cost", study.units.cost)),
            "capacity": amount(titled("Capacity", study.units.demand)),
            "lat": degrees("Latitude"),
            "lon": degrees("Longitude"),
        },
        on_change=workspace.editor(lambda study: apply_table_edits(study, st.session_state[key])),
    )
    st.caption("A new row needs a latitude and a longitude. Blank figures become typical ones.")


def apply_table_edits(study: Study, edits: dict[str, Any]) -> Study:
    """Apply what ``st.data_editor`` reports, all of it or none."""
    names = [site.name for site in study.sites]
    for row, changes in edits["edited_rows"].items():
        if blank := [column for column, value in changes.items() if value is None]:
            raise InputError(
                f"{names[int(row)]} needs a {blank[0]}. Type one in, or remove the row."
            )
        if int(row) not in edits["deleted_rows"]:
            study = change_site(study, names[int(row)], **_cleaned(changes))
    study = remove_sites(study, {names[row] for row in edits["deleted_rows"]})
    for fields in edits["added_rows"]:
        study = add_site(study, **_cleaned(fields))
    return study


def _cleaned(fields: dict[str, Any]) -> dict[str, Any]:
    readers: dict[str, Callable[[Any], Any]] = {"name": str.strip, "status": SiteStatus}
    return {
        name: readers.get(name, float)(value)
        for name, value in fields.items()
        if name in _COLUMNS and value is not None
    }
