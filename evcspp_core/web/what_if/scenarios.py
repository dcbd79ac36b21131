"""Save scenarios, and compare any two."""

from dataclasses import replace

import streamlit as st

from evcspp_core.analysis.comparison import Comparison
from evcspp_core.analysis.outcome import Outcome
from evcspp_core.analysis.recall import recall_scenarios, to_result
from evcspp_core.analysis.running import in_order, run_methods
from evcspp_core.exports.prose import describe_scenario
from evcspp_core.exports.what_if_scenes import comparison_scene
from evcspp_core.study.scenario import Scenario
from evcspp_core.study.scenarios import PRESENT, add_scenario, put_scenario, snapshot, variant
from evcspp_core.web import tasks
from evcspp_core.web.downloads import offer_map
from evcspp_core.web.map_view import show_map
from evcspp_core.web.results import show_reasons
from evcspp_core.web.tables import show_table
from evcspp_core.web.text import plain
from evcspp_core.web.what_if.scenario_editor import edit_scenario
from evcspp_core.web.workspace import Workspace


def show_save_form(workspace: Workspace) -> None:
    def save() -> None:
        name = st.session_state.scenario_name
        if workspace.edit(lambda study: add_scenario(study, snapshot(study, name))):
            workspace.notice = f"Saved {name}. Compare it on the What if page."

    with (
        st.form("save-scenario", clear_on_submit=True, border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        st.text_input(
            "Name for the present settings and site statuses",
            key="scenario_name",
            placeholder="Such as Longer range",
        )
        st.form_submit_button("Save scenario", on_click=save)


def show_scenarios(workspace: Workspace, outcome: Outcome) -> None:
    left, right = st.columns([5, 6], gap="medium")
    with left:
        show_save_form(workspace)
        if not workspace.study.scenarios:
            st.info(
                "Save the plan as a scenario. Then change the plan or edit the scenario, and "
                "compare them here."
            )
            return
        with st.container():
            _solve_next(workspace)
        outcomes = {PRESENT: outcome} | recall_scenarios(workspace.study)
        for scenario in workspace.study.scenarios:
            _show_row(workspace, scenario, outcomes[scenario.name])
        names = list(outcomes)
        with st.container(horizontal=True):
            other = st.selectbox("Compare", names, len(names) - 1)
            baseline = st.selectbox("With the baseline", names, int(len(names) > 2))
        comparison = Comparison(outcomes[baseline], outcomes[other])
        show_table(("", baseline, other, "Change"), comparison.figures(), numbers=(1, 2, 3))
        show_reasons(comparison.other.reasons)
    with right:
        counts = " · ".join(
            f"{change}: **{len(sites):,}**" for change, sites in comparison.changes().items()
        )
        stale = " · :orange[Stale: the data has changed since.]" * (
            comparison.baseline.stale or comparison.other.stale
        )
        scene = comparison_scene(comparison)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(counts + stale, width="stretch")
            offer_map(scene, "comparison")
        show_map(scene, "what-if-map", height=560, view=workspace.view)


def _solve_next(workspace: Workspace) -> None:
    """Solve the scenarios that have no result, one after another."""
    for scenario in [s for s in workspace.study.scenarios if s.result is None]:
        study = variant(base := workspace.study, scenario.name)
        question = tasks.question_of(study)
        job = tasks.ensure("scenario", question, run_methods, study.problem(), study.settings)
        plans = tasks.follow("scenario", job, lambda _: st.text("Solving a scenario…"))
        if not plans:
            return
        solved = replace(scenario, result=to_result(study, in_order(plans), stopped=job.stopped))
        workspace.record(base, put_scenario(base, scenario.name, solved))
        tasks.forget("scenario")


def _show_row(workspace: Workspace, scenario: Scenario, outcome: Outcome) -> None:
    name, study, best = scenario.name, outcome.study, outcome.best
    facts = [describe_scenario(scenario, study.units)]
    facts += [study.units.money(best.cost or 0)] if best else []
    status = f":orange[**{outcome.verdict}**]" if outcome.stale else outcome.verdict
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(
            f"**{plain(name)}** · {status}  \n:gray[{plain(', '.join(facts))}]", width="stretch"
        )
        if outcome.stale or (scenario.result and scenario.result.stopped):
            again = workspace.editor(
                lambda s: put_scenario(s, name, replace(scenario, result=None))
            )
            st.button("Solve again", key=f"again-{name}", on_click=again)
        if st.button("Edit", key=f"edit-{name}"):
            edit_scenario(workspace, scenario)
        st.button(
            "Delete",
            key=f"delete-{name}",
            on_click=workspace.editor(lambda s: put_scenario(s, name, None)),
        )
