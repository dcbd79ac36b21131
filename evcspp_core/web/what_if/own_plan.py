"""Check a plan picked by hand."""

import streamlit as st

from evcspp_core.analysis.outcome import Outcome
from evcspp_core.exports.what_if_scenes import own_plan_scene
from evcspp_core.model.checker import check, demand_met
from evcspp_core.web.map_view import Gesture, show_map
from evcspp_core.web.results import show_reasons
from evcspp_core.web.text import plain
from evcspp_core.web.workspace import Workspace


def show_own_plan(workspace: Workspace, outcome: Outcome) -> None:
    study, problem = outcome.study, outcome.problem
    names = [site.name for site in study.sites if not site.is_fixed]
    picked = st.session_state.own_plan = [
        n for n in st.session_state.get("own_plan", []) if n in names
    ]

    def toggle(gesture: Gesture) -> None:
        st.session_state.own_plan = sorted(set(st.session_state.own_plan) ^ {gesture.site})

    def copy_best() -> None:
        st.session_state.own_plan = [site.name for site in outcome.stations]

    stations = tuple(
        i for i, site in enumerate(study.sites) if site.is_fixed or site.name in picked
    )
    faults = check(problem, stations) if stations else []
    left, right = st.columns([5, 6], gap="medium")
    with right:  # first, since a late gesture sets the list, which must not be drawn yet
        show_map(
            own_plan_scene(study, stations, faults),
            "own-plan-map",
            height=580,
            on_gesture=toggle,
            pick_only=True,
            view=workspace.view,
        )
    with left:
        st.multiselect(
            "Your stations",
            names,
            key="own_plan",
            placeholder="Choose here, or click sites on the map",
            persist_state="session",
        )
        st.caption("Required and existing sites are always included.")
        st.button("Start from the recommended plan", on_click=copy_best, disabled=not outcome.best)
        cost = float(problem.cost[list(stations)].sum())
        if faults:
            st.error(plain(f"Your plan costs {study.units.money(cost)}, and breaks the rules."))
            show_reasons([fault.describe(study.wording) for fault in faults])
        elif stations and outcome.best and problem.budget is not None:
            met, most = map(
                study.units.quantity, (demand_met(problem, stations), outcome.best.demand_met)
            )
            st.success(
                plain(
                    f"Your plan costs {study.units.money(cost)} and meets {met}. The recommended "
                    f"one meets {most}."
                )
            )
        elif stations:
            st.success(plain(f"Your plan keeps both rules. {_against_the_best(outcome, cost)}"))


def _against_the_best(outcome: Outcome, cost: float) -> str:
    money, best = outcome.study.units.money, outcome.best.cost or 0 if outcome.best else 0
    rival = "the cheapest" if outcome.is_proved else "the best plan found"
    if money(cost) == money(best):
        return f"It costs {money(cost)}, the same as {rival}."
    share = f" ({abs(cost / best - 1):.1%})" if best else ""
    way = "more" if cost > best else "less"
    return f"It costs {money(cost)}: {money(abs(cost - best))}{share} {way} than {rival}."
