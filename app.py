"""Run with ``evcspp``, or with ``streamlit run app.py``."""

from evcspp_core.web.server import run_page

run_page()
