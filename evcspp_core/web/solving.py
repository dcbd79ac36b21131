"""Solve the tab's study when it has changed."""

import streamlit as st

from evcspp_core.analysis.outcome import Outcome
from evcspp_core.methods.solving import solve
from evcspp_core.web.workspace import Workspace


def solved(workspace: Workspace) -> Outcome:
    study, settings = workspace.study, workspace.study.settings
    outcome: Outcome | None = st.session_state.get("outcome")
    if outcome is None or outcome.study != study:
        problem = study.problem()
        plans = (solve(problem, m, settings.time_limit, settings.seed) for m in settings.methods)
        outcome = st.session_state.outcome = Outcome(study, tuple(plans))
    return outcome
