"""Below the map: access, and the stations with their outages."""

import pandas as pd
import streamlit as st

from evcspp_core.analysis.outcome import Outcome
from evcspp_core.exports.charts_data import access_bands
from evcspp_core.exports.prose import describe_access
from evcspp_core.exports.symbols import BLUE
from evcspp_core.exports.tables import allocation_table, stations_table
from evcspp_core.study.units import titled
from evcspp_core.web.downloads import offer_chart
from evcspp_core.web.text import plain


def show_access(outcome: Outcome) -> None:
    if (access := outcome.access) is None:
        return
    study = outcome.study
    st.subheader("Drive to the nearest station", anchor=False)
    st.markdown(plain(describe_access(outcome)))
    import altair as alt  # slow to load, so the map above is sent first

    bands = pd.DataFrame(access_bands(access, study.units).items(), columns=["band", "share"])
    chart = (
        alt.Chart(bands, height=200)
        .mark_bar(color=BLUE)
        .encode(
            alt.X(
                "band:N",
                sort=None,
                title=f"Drive, {study.units.distance}",
                axis=alt.Axis(labelAngle=0),
            ),
            alt.Y("share:Q", title="Share of demand", axis=alt.Axis(format="%")),
        )
    )
    st.altair_chart(chart, alt="Share of demand by length of drive")
    offer_chart("access_chart", study.name, study, access)


def show_stations(outcome: Outcome) -> None:
    if not outcome.stations:
        return
    table, units = stations_table(outcome), outcome.study.units
    uncovering, splitting = (
        (table["outage_demand_lost"] > 0).sum(),
        table["outage_splits_network"].sum(),
    )
    st.subheader("Stations", anchor=False)
    st.markdown(
        f"Of {len(table):,} stations, an outage at any of **{uncovering:,}** would leave demand "
        f"unmet, "
        f"and at any of **{splitting:,}** would split the network."
    )
    number = st.column_config.NumberColumn
    st.dataframe(
        table.drop(columns=["code", "lat", "lon", "methods"]),
        hide_index=True,
        column_config={
            "name": "Station",
            "status": "Status",
            "cost": number(titled("Cost", units.cost), format="localized"),
            "capacity": number(titled("Capacity", units.demand), format="localized"),
            "load": number("Load", format="localized"),
            "outage_demand_lost": number("Outage: demand unmet", format="localized"),
            "outage_splits_network": "Outage: network splits",
        },
    )
    if outcome.allocation:
        st.subheader("Who is served where", anchor=False)
        st.caption("Where there is a choice, demand goes to the nearer station.")
        table = allocation_table(outcome)
        table["drive_km"] /= units.km_per_unit
        st.dataframe(
            table,
            hide_index=True,
            column_config={
                "station": "Station",
                "district": "District",
                "served": number(titled("Served", units.demand), format="localized"),
                "drive_km": number(titled("Drive", units.distance), format="%.1f"),
            },
        )
