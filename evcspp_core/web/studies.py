"""Start, open, rename, copy and delete studies."""

from dataclasses import replace
from functools import partial

import streamlit as st

from evcspp_core.errors import InputError
from evcspp_core.study.editing import empty_study
from evcspp_core.study.examples import EXAMPLES
from evcspp_core.study.library import Entry
from evcspp_core.study.study import Study
from evcspp_core.study.study_file import pack, unpack
from evcspp_core.web.downloads import download_button
from evcspp_core.web.text import plain
from evcspp_core.web.workspace import Workspace, showing_errors

_LISTED = 12


def show_studies(workspace: Workspace) -> None:
    start, saved = st.columns([2, 3], gap="large")
    with start, showing_errors():
        _show_starts(workspace)
    with saved, showing_errors():
        st.markdown("**Your studies.** Every change is saved as you make it.")
        entries = workspace.library.recent(None if st.session_state.get("all-studies") else _LISTED)
        for entry in entries:
            _show_entry(workspace, entry)
        if not entries:
            st.caption("None yet. An example becomes yours with your first change to it.")
        if len(entries) >= _LISTED:
            st.toggle("Show older studies", key="all-studies")


def offer_last_study(workspace: Workspace) -> None:
    """Beside an untouched example, the way back to yesterday's work."""
    for entry in [] if workspace.ticket else workspace.library.recent(1):
        if st.button(f"Continue {plain(entry.name[:40])}", icon=":material/history:"):
            with showing_errors():
                workspace.open(*workspace.library.open(entry.id))
                st.rerun()


def _show_starts(workspace: Workspace) -> None:
    st.markdown("**Start.** The study that is open now stays in your list.")
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom"):
        name = st.text_input("Name of a new study", placeholder="New study").strip()
        if st.button("New empty study", type="primary", icon=":material/add:"):
            workspace.open(
                study := _named(empty_study(), name or "New study"), workspace.library.add(study)
            )
            workspace.sections["data"] = "Roads"
            st.rerun()
    with st.container(horizontal=True, gap="xsmall"):
        for example, title in EXAMPLES.items():
            if st.button(f"Open {title}"):
                with st.spinner("Opening the example"):
                    workspace.open_example(example)
                st.switch_page("pages/plan.py")
    st.markdown("**Share.** One file holds the data, the roads, the scenarios and their plans.")
    download_button(
        "Download this study", partial(pack, workspace.study), workspace.study.name, ".evcspp"
    )
    if upload := st.file_uploader("Open a study file (.evcspp)", key=f"study-{workspace.revision}"):
        study = unpack(upload.getvalue(), upload.name)
        workspace.open(study, workspace.library.add(study))
        st.switch_page("pages/plan.py")


def _show_entry(workspace: Workspace, entry: Entry) -> None:
    library, is_open = workspace.library, bool(workspace.ticket and workspace.ticket.id == entry.id)
    with st.container(horizontal=True, vertical_alignment="center", border=True, gap="xsmall"):
        st.markdown(
            f"**{plain(entry.name)}**  "
            f"\n:gray[{entry.changed:%d %b %Y, %H:%M}{' · open now' * is_open}]",
            width="stretch",
        )
        if st.button("Open", key=f"open-{entry.id}"):
            workspace.open(*library.open(entry.id))
            st.switch_page("pages/plan.py")
        with st.popover("Rename"):
            name = st.text_input(
                "New name", entry.name, key=f"name-{entry.id}-{entry.name}"
            ).strip()
        if name != entry.name:
            _rename(workspace, entry, name, is_open)
            st.rerun()
        if st.button("Copy", key=f"copy-{entry.id}"):
            library.add(_named(library.open(entry.id)[0], f"{entry.name} (copy)"))
            st.rerun()
        if st.popover("Delete").button("Delete for good", key=f"delete-{entry.id}", type="primary"):
            library.delete(entry.id)
            if is_open:
                workspace.open_example("hong-kong")
            st.rerun()


def _rename(workspace: Workspace, entry: Entry, name: str, is_open: bool) -> None:
    del st.session_state[f"name-{entry.id}-{entry.name}"]
    if is_open:
        workspace.edit(partial(_named, name=name))
        return
    study, ticket = workspace.library.open(entry.id)
    if not workspace.library.update(_named(study, name), ticket):
        raise InputError("Another tab has just changed that study. Try again.")


def _named(study: Study, name: str) -> Study:
    if not name:
        raise InputError("The name is empty. Give the study one.")
    return replace(study, name=name)
