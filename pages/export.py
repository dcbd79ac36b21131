"""What goes in the report?"""

from functools import partial

import streamlit as st

from evcspp_core.exports.formats import FORMATS, build
from evcspp_core.web.common.downloads import download_button
from evcspp_core.web.common.solve_status import solved_or_wait
from evcspp_core.web.common.switcher import show_switcher
from evcspp_core.web.export.choices import choose_document, show_print_preview
from evcspp_core.web.frame import open_page

session = open_page()
show_switcher(session)
outcome = solved_or_wait(session)
side, main = st.columns([4, 7], gap="medium")
with side:
    document = choose_document(session, outcome)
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
