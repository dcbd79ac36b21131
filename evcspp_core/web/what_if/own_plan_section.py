"""Check a plan picked by hand."""

import streamlit as st

from evcspp_core.analysis.outcome import Outcome
from evcspp_core.display.sentences import describe_reasons
from evcspp_core.display.what_if_scenes import own_plan_scene
from evcspp_core.model.checker import check, demand_met
from evcspp_core.model.reasons import Reason
from evcspp_core.model.trips import trips_of
from evcspp_core.text import list_names
from evcspp_core.web.common.map_view import Gesture, show_map
from evcspp_core.web.common.markdown import plain
from evcspp_core.web.common.messages import show_reasons
from evcspp_core.web.common.session import Session


def show_own_plan(session: Session, outcome: Outcome) -> None:
    study = outcome.study
    names = {site.id: site.name for site in study.sites if not site.is_fixed}
    picked = [site_id for site_id in st.session_state.get("own_plan", []) if site_id in names]
    st.session_state.own_plan = picked

    def toggle(gesture: Gesture) -> None:
        st.session_state.own_plan = sorted(set(st.session_state.own_plan) ^ {gesture.site})

    def copy_best() -> None:
        st.session_state.own_plan = [site.id for site in outcome.stations]

    stations = tuple(i for i, site in enumerate(study.sites) if site.is_fixed or site.id in picked)
    faults = check(outcome.problem, stations) if stations else []
    left, right = st.columns([5, 6], gap="medium")
    with right:  # first, since a late gesture sets the list, which must not be drawn yet
        show_map(
            own_plan_scene(study, stations, faults),
            "own-plan-map",
            height=580,
            on_gesture=toggle,
            pick_only=True,
            view=session.view,
        )
    with left:
        st.multiselect(
            "Your stations",
            names,
            format_func=names.__getitem__,
            key="own_plan",
            placeholder="Choose here, or click sites on the map",
            persist_state="session",
        )
        st.caption("Required and existing sites are always included.")
        st.button("Start from the recommended plan", on_click=copy_best, disabled=not outcome.best)
        if stations:
            _show_verdict(outcome, stations, faults)


def _show_verdict(outcome: Outcome, stations: tuple[int, ...], faults: list[Reason]) -> None:
    study, problem, units = outcome.study, outcome.problem, outcome.study.units
    cost = float(problem.cost[list(stations)].sum())
    costs = f"Your plan costs {units.money(cost)}"
    unpriced = [study.sites[site].name for site in stations if study.sites[site].price is None]
    if unpriced:
        costs += f", not counting the unknown cost of {list_names(unpriced)}"
    if faults:
        st.error(plain(f"{costs}, and breaks the rules."))
        show_reasons(describe_reasons(study, faults))
    elif outcome.best is None:
        st.success(plain(f"{costs}, and keeps both rules."))
    elif not problem.must_meet_target or problem.target != 1:
        met = units.quantity(demand_met(problem, stations))
        most = units.quantity(outcome.best.demand_met)
        theirs = (
            f"The recommended one costs {units.money(outcome.best.cost or 0)} and meets {most}."
        )
        st.success(plain(f"{costs} and meets {met}. {theirs}"))
    else:
        against = _against_the_best(outcome, cost, outcome.best.cost or 0)
        st.success(plain(f"Your plan keeps both rules. {against}"))
    mean_km = trips_of(problem, stations).mean_km
    if mean_km is not None and outcome.access:
        yours, theirs = units.length(mean_km), units.length(outcome.access.mean_km)
        trip = study.settings.trip
        st.markdown(f"Its mean {trip} is **{yours}**, against {theirs} in the recommended plan.")


def _against_the_best(outcome: Outcome, cost: float, best: float) -> str:
    money = outcome.study.units.money
    rival = "the cheapest" if outcome.is_proved else "the best plan found"
    if money(cost) == money(best):
        return f"It costs {money(cost)}, the same as {rival}."
    share = f" ({abs(cost / best - 1):.1%})" if best else ""
    way = "more" if cost > best else "less"
    return f"It costs {money(cost)}: {money(abs(cost - best))}{share} {way} than {rival}."
