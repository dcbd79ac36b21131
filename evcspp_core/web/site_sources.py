"""Give a study its sites."""

from dataclasses import replace

import streamlit as st

from evcspp_core.errors import QuestionError
from evcspp_core.inputs.building import SiteDefaults, to_sites
from evcspp_core.inputs.places import Site, SiteStatus
from evcspp_core.study import lists
from evcspp_core.study.study import Source, Study
from evcspp_core.study.units import titled
from evcspp_core.web.table_join import locate
from evcspp_core.web.table_upload import TABLE_FILES, read_upload
from evcspp_core.web.text import plain
from evcspp_core.web.uploads import offer_template
from evcspp_core.web.workspace import Workspace

_FILE, _PER_DISTRICT, _SPREAD = "A file", "One per district", "Spread over the roads"
_AS_READ = "as in the file"


def propose_sites(workspace: Workspace) -> Study | None:
    """Return the study as it would be with the uploaded or generated sites."""
    study = workspace.study
    way = st.segmented_control(
        "Get sites from",
        [_FILE, _PER_DISTRICT, _SPREAD],
        default=_FILE,
        required=True,
        key=f"site-way-{workspace.revision}",
    )
    found = _from_file(workspace) if way == _FILE else _generated(study, way)
    if found is None:
        return None
    currency = st.text_input("Currency", study.units.cost, placeholder="Such as US$")
    add = (
        bool(study.sites)
        and st.radio(
            f"The study's present {len(study.sites):,} sites",
            ["Replace them", "Add to them"],
            int(all(site.status is SiteStatus.EXISTING for site in found[0])),
            horizontal=True,
        )
        == "Add to them"
    )
    return lists.with_sites(
        replace(study, units=replace(study.units, cost=currency.strip())), *found, add=add
    )


def _from_file(workspace: Workspace) -> tuple[list[Site], Source] | None:
    study = workspace.study
    upload = st.file_uploader("File of sites", key=f"sites-{workspace.revision}", help=TABLE_FILES)
    if upload is None:
        st.caption(f"{TABLE_FILES} Costs and capacities can be filled in here.")
        offer_template("sites")
        return None
    recipe = st.checkbox(
        "Use the paper's recipe",
        help="Cost is the median income. Capacity is 1,000,000 divided by the population density.",
    )
    uploaded = read_upload(
        upload, "sites", ["income", "density"] if recipe else ["cost", "capacity"]
    )
    if uploaded is None:
        return None
    records = locate(uploaded, study, "sites")
    if records is None:
        return None
    lacking = (
        []
        if recipe
        else [r for r in ("cost", "capacity") if any(r not in x.figures for x in records)]
    )
    with st.container(horizontal=True, gap="xsmall"):
        status = st.selectbox("These sites are", [_AS_READ, *SiteStatus])
        if status == SiteStatus.EXISTING and "cost" in lacking:
            lacking.remove("cost")
        given = {role: _default(study, role) for role in lacking}
    defaults = SiteDefaults(
        cost=given.get("cost"),
        capacity=given.get("capacity"),
        recipe=recipe,
        status=None if status == _AS_READ else SiteStatus(status),
    )
    try:
        sites = to_sites(records, defaults)
    except QuestionError as question:
        st.info(plain(str(question)))
        return None
    caveat = "Some costs or capacities are stand-ins: illustrative." if lacking or recipe else ""
    return list(sites), Source(f"Sites: {upload.name}", caveat)


def _generated(study: Study, way: str) -> tuple[list[Site], Source] | None:
    with st.container(horizontal=True, gap="xsmall"):
        count = st.number_input("How many", 1, 2000, 60) if way == _SPREAD else 0
        cost, capacity = _default(study, "cost"), _default(study, "capacity")
    if cost is None or capacity is None:
        st.info("Give the cost and the capacity of one site.")
        return None
    if way == _SPREAD:
        return lists.sites_over_roads(study, count, cost, capacity), lists.GENERATED
    return lists.site_per_district(study, cost, capacity), lists.GENERATED


def _default(study: Study, role: str) -> float | None:
    unit = study.units.cost if role == "cost" else study.units.demand
    return st.number_input(
        plain(titled(f"Default {role}", unit)), 0.0, value=None, step=1.0, format="%.12g"
    )
