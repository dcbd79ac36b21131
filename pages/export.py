"""What goes in the report?"""

from functools import partial

import streamlit as st

from evcspp_core.exports.formats import FORMATS, build
from evcspp_core.web.downloads import download_button
from evcspp_core.web.export_choices import choose_document, show_print_preview
from evcspp_core.web.shell import open_page
from evcspp_core.web.solving import solved_or_wait

workspace = open_page()
outcome = solved_or_wait(workspace)
side, main = st.columns([4, 7], gap="medium")
with side:
    document = choose_document(workspace, outcome)
    with st.container(horizontal=True, gap="xsmall"):
        for ending, kind in FORMATS.items():
            download_button(
                kind.title,
                partial(build, document, ending),
                document.title,
                ending,
                primary=ending == ".docx",
            )
with main:
    show_print_preview(document)
