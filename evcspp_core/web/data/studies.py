"""Start, open, rename, copy, delete and restore studies."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from evcspp_core.study.examples import EXAMPLES
from evcspp_core.study.storage.library import LibraryEntry
from evcspp_core.web.common.binding import bound
from evcspp_core.web.common.downloads import offer_study_file
from evcspp_core.web.common.markdown import plain
from evcspp_core.web.common.session import Session, showing_errors
from evcspp_core.web.common.switcher import offer_guided_start
from evcspp_core.workspace import saved_studies
from evcspp_core.workspace.editing import empty_study

_LISTED = 12


def show_studies(session: Session) -> None:
    """The Data page's section on new, saved and deleted studies."""
    start, saved = st.columns([2, 3], gap="large")
    with start, showing_errors():
        _show_starts(session)
    with saved, showing_errors():
        _show_saved(session)
        _show_deleted(session)


def _show_starts(session: Session) -> None:
    workspace = session.workspace
    st.markdown("**Start.** The study that is open now stays in your list.")
    offer_guided_start(session, type="primary")
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom"):
        name = st.text_input("Name of a new study", placeholder="New study").strip()
        if st.button("New empty study", icon=":material/add:"):
            if session.attempt(lambda: workspace.open_new(empty_study(name or "New study"))):
                session.sections["data"] = "Roads"
            st.rerun()
    with st.container(horizontal=True, gap="xsmall"):
        for example, title in EXAMPLES.items():
            if st.button(f"Open {title}"):
                _open_on_plan_page(session, partial(workspace.open_example, example))
    st.markdown("**Share.** One file holds the data, the roads, the scenarios and their plans.")
    offer_study_file(session.study, "Download this study")
    upload = st.file_uploader("Open a study file (.evcspp)", key=f"study-{session.revision}")
    if upload:
        _open_on_plan_page(session, partial(workspace.open_file, upload.getvalue(), upload.name))


def _open_on_plan_page(session: Session, action: Callable[[], None]) -> None:
    with st.spinner("Opening"):
        opened = session.attempt(action)
    if opened:
        st.switch_page("pages/plan.py")
    st.rerun()  # to show why not


def _show_saved(session: Session) -> None:
    st.markdown("**Your studies.** Every change is saved as you make it.")
    most = None if st.session_state.get("all-studies") else _LISTED
    entries = saved_studies.saved_studies(session.workspace, most)
    for entry in entries:
        _show_entry(session, entry)
    if not entries:
        st.caption("None yet. An example becomes yours with your first change to it.")
    if len(entries) >= _LISTED:
        st.toggle("Show older studies", key="all-studies")


def _show_entry(session: Session, entry: LibraryEntry) -> None:
    workspace = session.workspace

    def rename(name: str) -> None:
        session.attempt(lambda: saved_studies.rename_study(workspace, entry.id, name))

    def delete() -> None:
        saved_studies.delete_study(workspace, entry.id)
        session.notice = f"Deleted {entry.name}. It is kept for {saved_studies.DAYS_KEPT} days."

    when = f"{entry.changed:%d %b %Y, %H:%M}"
    if entry.id == workspace.saved_id:
        when += " · open now"
    with st.container(horizontal=True, vertical_alignment="center", border=True, gap="xsmall"):
        st.markdown(f"**{plain(entry.name)}**  \n:gray[{when}]", width="stretch")
        if st.button("Open", key=f"open-{entry.id}"):
            _open_on_plan_page(session, partial(workspace.open_saved, entry.id))
        st.popover("Rename").text_input("New name", **bound(f"name-{entry.id}", entry.name, rename))
        copy = partial(saved_studies.copy_study, workspace, entry.id)
        st.button("Copy", key=f"copy-{entry.id}", on_click=session.on_click(copy))
        st.button("Delete", key=f"delete-{entry.id}", on_click=session.on_click(delete))


def _show_deleted(session: Session) -> None:
    entries = saved_studies.deleted_studies(session.workspace)
    if not entries:
        return
    st.markdown(f"**Deleted.** Each is erased permanently after {saved_studies.DAYS_KEPT} days.")
    for entry in entries:
        restore = partial(saved_studies.restore_study, session.workspace, entry.id)
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            when = f"deleted {entry.changed:%d %b %Y}"
            st.markdown(f"{plain(entry.name)} :gray[· {when}]", width="stretch")
            st.button("Restore", key=f"restore-{entry.id}", on_click=session.on_click(restore))
