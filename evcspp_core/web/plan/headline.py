"""The figures above the map."""

from functools import partial

import streamlit as st

from evcspp_core.analysis.outcome import Outcome, share_met
from evcspp_core.analysis.running import Plans
from evcspp_core.display.sentences import verdict
from evcspp_core.text import percent
from evcspp_core.web.common.markdown import plain
from evcspp_core.web.common.progress import watch
from evcspp_core.web.common.session import Session
from evcspp_core.workspace.editing import with_settings
from evcspp_core.workspace.solve_state import SolveState


def show_headline(session: Session, state: SolveState) -> None:
    """Cost, stations and status; while solving, the same for the best plan so far."""
    study = state.outcome.study

    def show_progress(plans: Plans | None) -> None:
        _show_figures(_running_figures(Outcome(study, plans or ())))

    with st.container(key="headline"):
        if state.running:
            watch(state.running, show_progress)
        else:
            with st.container(horizontal=True, gap="medium"):
                _show_figures(_final_figures(state.outcome))
                _show_capacity_warning(session, state.outcome)


def _show_figures(figures: dict[str, str]) -> None:
    for label, value in figures.items():
        st.metric(label, plain(value), width="content")


def _plan_figures(outcome: Outcome, cost_label: str) -> dict[str, str]:
    best, study, stations = outcome.best, outcome.study, outcome.station_count
    if best is None:
        return {}
    label = f"New stations (+{stations.existing:,} existing)" if stations.existing else "Stations"
    figures = {cost_label: study.units.money(best.cost or 0), label: f"{stations.new:,}"}
    if study.settings.budget is not None:
        figures["Demand met"] = percent(share_met(study, best.demand_met))
    return figures


def _final_figures(outcome: Outcome) -> dict[str, str]:
    figures = _plan_figures(outcome, "Cost")
    if outcome.access and "Demand met" not in figures:
        figures["Mean drive"] = outcome.study.units.length(outcome.access.mean_km)
    return figures | {"Status": verdict(outcome)}


def _running_figures(outcome: Outcome) -> dict[str, str]:
    best, study = outcome.best, outcome.study
    if best is None:
        return {"Status": "Solving…"}
    figures = _plan_figures(outcome, "Best cost so far")
    if outcome.demand_gap:
        figures["No plan meets over"] = percent(share_met(study, best.demand_bound or 0))
    else:
        figures["No plan is under"] = study.units.money(outcome.lower_bound)
    running = outcome.plans[-1]
    return figures | {f"Running method {running.numeral}": f"{running.seconds:.0f} s"}


def _show_capacity_warning(session: Session, outcome: Outcome) -> None:
    share = outcome.served_at_once
    if share is None:
        return
    with st.container(gap=None, width="content", key="capacity-warning"):
        st.markdown(
            f":orange[:material/warning:] Could serve only **{percent(share)}** of demand at once"
        )
        share_it = session.editor(partial(with_settings, shared_capacity=True))
        st.button(":blue[Plan with shared capacity]", type="tertiary", on_click=share_it)
