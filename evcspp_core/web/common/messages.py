"""What every page says first: errors, notices, and work that is not saved."""

import streamlit as st

from evcspp_core.web.common.downloads import offer_study_file
from evcspp_core.web.common.markdown import plain
from evcspp_core.web.common.session import Session

_ASK_BEFORE_LEAVING = """<script>
window.onbeforeunload = (event) => {
  if (document.querySelector(".st-key-unsaved")) event.preventDefault();
};
</script>"""


def show_messages(session: Session) -> None:
    """Takes one place in the page, however much it says, so that nothing below is redrawn."""
    session.error = session.workspace.take_notice() or session.error
    with st.container():
        _show_save_failure(session)
        if session.error:
            st.error(plain(session.error), icon=":material/error:")
            st.button("Dismiss", type="tertiary", on_click=session.dismiss_error)
    if session.notice:
        st.toast(plain(session.notice), icon=":material/check:")
    session.notice = None


def show_reasons(reasons: list[str], most: int = 3) -> None:
    """Show the first few reasons why there is no plan, and fold the rest away."""
    if reasons:
        st.warning("\n\n".join(map(plain, reasons[:most])))
    if len(reasons) > most:
        with st.expander(f"{len(reasons) - most:,} more"):
            st.text("\n".join(reasons[most:]))


def _show_save_failure(session: Session) -> None:
    workspace = session.workspace
    if not workspace.save_failure:
        return
    with st.container(key="unsaved", gap="xsmall"):
        st.error(
            f"**The study is not saved.** {plain(workspace.save_failure)}", icon=":material/error:"
        )
        with st.container(horizontal=True, gap="xsmall"):
            st.button("Save again", on_click=session.on_click(workspace.refresh))
            offer_study_file(session.study, "Download it")
            st.popover("Discard").button(
                "Discard the unsaved changes", on_click=session.on_click(workspace.discard_unsaved)
            )
        st.html(_ASK_BEFORE_LEAVING, unsafe_allow_javascript=True)
