"""When there is no plan: why not, and one click to mend it."""

from functools import partial

import streamlit as st

from evcspp_core.analysis.outcome import Outcome
from evcspp_core.analysis.repairs import find_repairs
from evcspp_core.text import list_names
from evcspp_core.web.common.markdown import plain
from evcspp_core.web.common.session import Session
from evcspp_core.workspace.editing import remove_districts, with_settings


def show_repairs(session: Session, outcome: Outcome) -> None:
    if not outcome.faults:
        return
    study, repairs = outcome.study, find_repairs(outcome.problem)
    offers = {}
    if repairs.range_km:
        shown = repairs.range_km / study.units.km_per_unit
        offers[f"Raise D to {shown:,.2f} {study.units.distance}"] = partial(
            with_settings, range_km=repairs.range_km
        )
    if repairs.alpha:
        offers[f"Raise alpha to {repairs.alpha:g}"] = partial(with_settings, alpha=repairs.alpha)
    if repairs.budget is not None:
        offers[f"Raise the budget to {study.units.money(repairs.budget)}"] = partial(
            with_settings, budget=repairs.budget
        )
    names = [study.districts[district].name for district in repairs.leave_out]
    if names:
        offers[f"Leave out {list_names(names, 3)}"] = partial(remove_districts, names=set(names))
    with st.container(border=True, gap="xsmall"):
        st.markdown(
            "**Any one of these gives a plan:**"
            if offers
            else "No change of D or alpha helps. Add sites or capacity."
        )
        for label, change in offers.items():
            st.button(plain(label), on_click=session.editor(change), width="stretch")
