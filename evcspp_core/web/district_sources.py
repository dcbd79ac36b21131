"""Give a study its districts."""

from dataclasses import replace

import streamlit as st

from evcspp_core.inputs.building import to_districts
from evcspp_core.study.lists import with_districts
from evcspp_core.study.study import Source, Study
from evcspp_core.web.table_join import locate
from evcspp_core.web.table_upload import TABLE_FILES, read_upload
from evcspp_core.web.text import plain
from evcspp_core.web.uploads import offer_template
from evcspp_core.web.workspace import Workspace

_AS_READ, _FACTOR, _CARS = "As it is", "Times a factor", "From people to cars"


def propose_districts(workspace: Workspace) -> Study | None:
    """Return the study as it would be with the uploaded districts."""
    study = workspace.study
    upload = st.file_uploader(
        "File of districts", key=f"districts-{workspace.revision}", help=TABLE_FILES
    )
    if upload is None:
        st.caption(
            f"{TABLE_FILES} It needs a population or a demand. Coordinates can come from a second "
            f"file."
        )
        offer_template("districts")
        return None
    uploaded = read_upload(upload, "districts", ["demand"])
    if uploaded is None:
        return None
    records = locate(uploaded, study, "districts")
    if records is None:
        return None
    factor, unit = _demand_factor(study)
    heading = uploaded.reading.table.title(uploaded.reading.columns["demand"])
    times = "" if factor == 1 else f" × {factor:.4g}"
    st.caption(plain(f"Demand = {heading}{times}."))
    source = Source(f"Demand: {heading}{times}, from {upload.name}")
    study = replace(study, units=replace(study.units, demand=unit))
    return with_districts(study, to_districts(records, factor), source)


def _demand_factor(study: Study) -> tuple[float, str]:
    way = st.radio("Demand is that column", [_AS_READ, _FACTOR, _CARS], horizontal=True)
    factor = 1.0
    with st.container(horizontal=True, gap="xsmall"):
        if way == _FACTOR:
            factor = st.number_input("Factor", 0.0, value=1.0, format="%g")
        if way == _CARS:
            factor = st.number_input("Cars a person", 0.0, 2.0, 0.3, 0.05)
            factor *= st.number_input("Electric, %", 0.0, 100.0, 20.0, 5.0, "%g") / 100
            factor *= st.number_input("Charging in public, %", 0.0, 100.0, 30.0, 5.0, "%g") / 100
    if way == _CARS:
        st.caption("The starting figures are illustrative. Use your city's own.")
    unit = st.text_input(
        "Unit of demand and capacity",
        "cars" if way == _CARS else study.units.demand,
        placeholder="Such as people",
    )
    return factor, unit.strip()
