"""Run with ``evcspp``, or with ``streamlit run app.py``."""

from evcspp_core.web.frame import run_app

run_app()
