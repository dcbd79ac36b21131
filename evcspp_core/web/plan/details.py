"""Below the map: access, the stations with their outages, and the table of all sites."""

from functools import partial

import pandas as pd
import streamlit as st

from evcspp_core.analysis.outcome import Outcome
from evcspp_core.display.access_sentences import describe_access
from evcspp_core.display.chart_data import NOT_MET, access_bands
from evcspp_core.display.points_sentences import BUSY_MEANS, describe_network
from evcspp_core.display.sentences import describe_outages
from evcspp_core.display.symbols import AMBER, BLUE
from evcspp_core.display.tables import allocation_table, stations_table, trip_column
from evcspp_core.exports.lazy_writers import access_chart
from evcspp_core.places.site import SITE_ATTRIBUTES
from evcspp_core.text import titled
from evcspp_core.web.common.attribute_inputs import column_configs
from evcspp_core.web.common.downloads import offer_chart
from evcspp_core.web.common.markdown import plain
from evcspp_core.web.common.session import Session
from evcspp_core.web.common.site_table import site_table
from evcspp_core.workspace.editing import bring_back
from evcspp_core.workspace.solve_state import SolveState

_NOT_SHOWN = ["code", "lat", "lon", "methods", "off_road_km"]
_SITE_LIMITS = ["capacity", "most_points", "grid_kw", "spaces", "fixed_cost"]


def show_details(session: Session, state: SolveState) -> None:
    with st.container():  # one place in the page, so that the table below keeps its own
        if not state.running:  # these take a while to work out, and the plan is still changing
            _show_access(state.outcome)
            _offer_to_bring_back(session)
            _show_stations(state.outcome)
            _show_allocation(state.outcome)
    st.subheader("All sites", anchor=False)
    site_table(session.study, session.edit, key=f"site-table-{session.revision}")
    st.caption("A new row needs a latitude and a longitude. Blank figures become typical ones.")


def _show_access(outcome: Outcome) -> None:
    access, study = outcome.access, outcome.study
    if access is None:
        return
    st.subheader(f"{study.settings.trip.capitalize()}s to charge", anchor=False)
    st.markdown(plain(describe_access(outcome)))
    import altair as alt  # slow to load, so the map above is sent first

    bands = pd.DataFrame(access_bands(study, access).items(), columns=["band", "share"])
    x_title = f"{study.settings.trip.capitalize()}, {study.units.distance}"
    chart = alt.Chart(bands, height=200).mark_bar()
    colour = alt.when(alt.datum.band == NOT_MET).then(alt.value(AMBER)).otherwise(alt.value(BLUE))
    chart = chart.encode(
        alt.X("band:N", sort=None, title=x_title, axis=alt.Axis(labelAngle=0)),
        alt.Y("share:Q", title="Share of demand", axis=alt.Axis(format="%")),
        color=colour,
    )
    st.altair_chart(chart, alt=f"Share of demand by length of {study.settings.trip}")
    offer_chart(partial(access_chart, study, access), f"access chart {study.name}")


def _offer_to_bring_back(session: Session) -> None:
    if bring_back(session.study) != session.study:
        st.button("Bring back the districts that are left out", on_click=session.editor(bring_back))


def _show_stations(outcome: Outcome) -> None:
    if not outcome.stations:
        return
    st.subheader("Stations", anchor=False)
    st.markdown(describe_outages(outcome))
    if outcome.study.chargers:
        st.markdown(plain(describe_network(outcome)))
    number, units = st.column_config.NumberColumn, outcome.study.units
    hidden = [*_NOT_SHOWN, *(_SITE_LIMITS if outcome.study.chargers else ())]
    st.dataframe(
        stations_table(outcome).drop(columns=hidden, errors="ignore"),
        hide_index=True,
        column_config={
            "name": "Station",
            **column_configs(SITE_ATTRIBUTES.values(), units),
            "points": "Points",
            "new_points": "New",
            "point_kw": number("kW a point", format="localized"),
            "kw": number("kW in all", format="localized"),
            "busy": st.column_config.ProgressColumn(
                "Busy", help=BUSY_MEANS, format="percent", color="blue"
            ),
            "load": number("Load", format="localized"),
            "outage_demand_lost": number("Outage: demand unmet", format="localized"),
            "outage_splits_network": "Outage: network splits",
        },
    )


def _show_allocation(outcome: Outcome) -> None:
    if not outcome.allocation:
        return
    units, number = outcome.study.units, st.column_config.NumberColumn
    st.subheader("Who is served where", anchor=False)
    trip, column = outcome.study.settings.trip, trip_column(outcome.study)
    st.caption(f"Of the ways to share the capacity out, this one has the shortest {trip}s.")
    table = allocation_table(outcome)
    table[column] /= units.km_per_unit
    st.dataframe(
        table,
        hide_index=True,
        column_config={
            "station": "Station",
            "district": "District",
            "served": number(titled("Served", units.demand), format="localized"),
            column: number(titled(trip.capitalize(), units.distance), format="%.2f"),
        },
    )
