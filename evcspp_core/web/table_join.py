"""Place a table that has no coordinates, by joining it to areas that do."""

import pandas as pd
import streamlit as st

from evcspp_core.inputs.building import as_records
from evcspp_core.inputs.joining import Join, join
from evcspp_core.inputs.records import Record
from evcspp_core.study.study import Study
from evcspp_core.web.questions import answers_for
from evcspp_core.web.table_upload import Uploaded, read_upload

_PRESENT, _FILE = "The study's present districts", "A boundary file"


def locate(uploaded: Uploaded, study: Study, key: str) -> list[Record] | None:
    if uploaded.located:
        return uploaded.records
    ways = [_PRESENT, _FILE] if study.districts else [_FILE]
    way = st.radio(
        "The table has no coordinates. Join it by code or name to", ways, horizontal=True
    )
    areas = as_records(study.districts) if way == _PRESENT else _boundaries(key)
    if not areas:
        return None
    subject = ([(r.row, r.name) for r in uploaded.records], [a.name for a in areas])
    accepted = answers_for(f"{key}-join", subject).setdefault("pairs", {})
    joined = join(uploaded.records, areas, accepted)
    st.markdown(f"**{len(joined.pairs):,} of {len(uploaded.records):,} rows matched.**")
    _show_unmatched(joined, accepted)
    return joined.records or None


def _boundaries(key: str) -> list[Record] | None:
    upload = st.file_uploader("Boundary file", key=f"{key}-boundaries")
    uploaded = read_upload(upload, f"{key}-areas", ()) if upload else None
    if uploaded and not uploaded.located:
        st.error("That file has no shapes or coordinates either. Choose a GIS layer.")
    return uploaded.records if uploaded and uploaded.located else None


def _show_unmatched(joined: Join, accepted: dict[int, int]) -> None:
    if joined.unmatched:
        st.warning(f"{len(joined.unmatched):,} rows match no area, and would be left out.")
        names = {area.name: area.row for area in joined.unmatched_areas}
        rows = [
            (r.row, r.name, near.name if (near := joined.suggestions.get(r.row)) else None)
            for r in joined.unmatched
        ]
        edited = st.data_editor(
            pd.DataFrame(rows, columns=["Row", "Name", "Suggested area"]).astype(
                {"Suggested area": str}
            ),
            hide_index=True,
            disabled=["Row", "Name"],
            height=min(220, 38 + 35 * len(rows)),
            column_config={"Suggested area": st.column_config.SelectboxColumn(options=list(names))},
        )
        chosen = {
            row: names[area] for row, _, area in edited.itertuples(index=False) if area in names
        }
        if len(set(chosen.values())) < len(chosen):
            st.error("Two rows have the same area. Give each its own.")
        elif chosen:
            st.button(
                f"Accept the suggestions ({len(chosen):,})",
                on_click=accepted.update,
                args=(chosen,),
            )
    if joined.unmatched_areas:
        with st.expander(
            f"{len(joined.unmatched_areas):,} areas have no row, and would be left out"
        ):
            st.text("\n".join(area.name for area in joined.unmatched_areas))
