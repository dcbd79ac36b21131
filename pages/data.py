"""What is the plan based on?"""

from dataclasses import replace

import streamlit as st

from evcspp_core.inputs.plain_csv import read_districts, read_sites
from evcspp_core.paths import DATA_FOLDER
from evcspp_core.study.editing import empty_study
from evcspp_core.study.examples import load_example
from evcspp_core.study.study import Source
from evcspp_core.web.road_sources import show_far_places, show_present, show_sources
from evcspp_core.web.shell import open_page
from evcspp_core.web.text import plain
from evcspp_core.web.uploads import on_disk
from evcspp_core.web.workspace import showing_errors

workspace = open_page()
workspace.show_messages()
st.subheader(plain(workspace.study.name), anchor=False)
with st.container(horizontal=True):
    st.button("New empty study", on_click=workspace.editor(lambda _: empty_study()))
    for example, title in (("hong-kong", "Hong Kong"), ("coquimbo", "Coquimbo")):
        if st.button(f"Open {title}"):
            loaded = load_example(example)
            workspace.edit(lambda _, study=loaded: study, refit=True)  # type: ignore[misc]
            st.switch_page("pages/plan.py")

*lists, roads = st.columns(3, border=True)
for column, kind, read in zip(
    lists, ("sites", "districts"), (read_sites, read_districts), strict=True
):
    with column, showing_errors():
        st.subheader(f"{len(getattr(workspace.study, kind)):,} {kind}", anchor=False)
        st.download_button(
            "Template", (DATA_FOLDER / "templates" / f"{kind}.csv").read_bytes(), f"{kind}.csv"
        )
        if upload := st.file_uploader(f"File of {kind}", key=f"{kind}-{workspace.revision}"):
            with on_disk(upload) as path:
                changes = {kind: read(path), f"{kind}_source": Source(path.name)}
            workspace.edit(lambda study, changes=changes: replace(study, **changes), refit=True)  # type: ignore[misc]
            st.rerun()
with roads:
    show_present(workspace)
    show_far_places(workspace)
    if show_sources(workspace):
        st.rerun()
