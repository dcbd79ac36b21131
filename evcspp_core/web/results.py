"""The figures around the map."""

from dataclasses import replace

import streamlit as st

from evcspp_core.analysis.outcome import Outcome
from evcspp_core.analysis.running import Plans
from evcspp_core.exports.prose import percent, share_met
from evcspp_core.exports.tables import METHOD_HEADINGS, method_rows
from evcspp_core.inputs.places import SiteStatus
from evcspp_core.study.editing import with_settings
from evcspp_core.web.solving import Solving
from evcspp_core.web.tables import show_table
from evcspp_core.web.tasks import watch
from evcspp_core.web.text import plain
from evcspp_core.web.workspace import Workspace

_MOST_REASONS = 3


def show_headline(workspace: Workspace, solving: Solving) -> None:
    """Cost, stations and status; while solving, the same for the best plan so far."""
    study = solving.outcome.study

    def show_progress(plans: Plans | None) -> None:
        _show_figures(Outcome(study, plans or ()), running=True)

    with st.container(key="headline"):
        if solving.running:
            watch(solving.running, show_progress)
        else:
            with st.container(horizontal=True, gap="medium"):
                _show_figures(solving.outcome, running=False)
                _show_capacity_warning(workspace, solving.outcome)


def _show_figures(outcome: Outcome, *, running: bool) -> None:
    best, study, units = outcome.best, outcome.study, outcome.study.units
    figures = {}
    if best:
        figures["Best cost so far" if running else "Cost"] = units.money(best.cost or 0)
        existing = sum(site.status is SiteStatus.EXISTING for site in outcome.stations)
        label = f"New stations (+{existing:,} existing)" if existing else "Stations"
        figures[label] = f"{len(best.stations) - existing:,}"
        if study.settings.budget is not None:
            figures["Demand met"] = percent(share_met(study, best))
        elif not running and outcome.access:
            figures["Mean drive"] = units.length(outcome.access.mean_km)
    if running and best:
        if outcome.demand_gap:
            figures["No plan meets over"] = percent(
                share_met(study, replace(best, demand_met=best.demand_bound or 0))
            )
        else:
            figures["No plan is under"] = units.money(outcome.lower_bound)
        figures[f"Running method {outcome.plans[-1].numeral}"] = (
            f"{outcome.plans[-1].seconds:.0f} s"
        )
    else:
        figures["Status"] = "Solving…" if running else outcome.verdict
    for label, value in figures.items():
        st.metric(label, plain(value), width="content")


def _show_capacity_warning(workspace: Workspace, outcome: Outcome) -> None:
    if (share := outcome.served_at_once) is not None:
        with st.container(gap=None, width="content"):
            st.markdown(
                f":orange[:material/warning:] Could serve only **{percent(share)}** of demand at "
                f"once"
            )
            share_it = workspace.editor(lambda study: with_settings(study, shared_capacity=True))
            st.button(":blue[Plan with shared capacity]", type="tertiary", on_click=share_it)


def show_reasons(reasons: list[str]) -> None:
    if reasons:
        st.warning("\n\n".join(map(plain, reasons[:_MOST_REASONS])))
    if rest := reasons[_MOST_REASONS:]:
        with st.expander(f"{len(rest):,} more"):
            st.text("\n".join(rest))


def show_methods(outcome: Outcome) -> None:
    if rows := method_rows(outcome):
        found = [plan for plan in outcome.plans if plan.found]
        best = [index for index, plan in enumerate(found) if plan is outcome.best]
        show_table(METHOD_HEADINGS, rows, numbers=(1, 2, 3), strong=best)


def show_next_step(workspace: Workspace) -> None:
    study = workspace.study
    if study.lacking == "sites":
        st.info("Click the map to add sites, or bring a list of them on the Data page.")
    elif study.lacking:
        st.info(f"The study has no {study.lacking} yet.")
    if study.lacking and st.button(f"Add {study.lacking}", type="primary"):
        workspace.sections["data"] = study.lacking.title()
        st.switch_page("pages/data.py")
