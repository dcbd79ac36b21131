"""When there is no plan: how much could be met, and one click to mend it."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from evcspp_core.analysis.outcome import Outcome, share_met
from evcspp_core.display.chart_data import reach_title
from evcspp_core.places.district import LeftOut
from evcspp_core.study.study import Study
from evcspp_core.text import list_names, percent
from evcspp_core.web.common.markdown import plain
from evcspp_core.web.common.session import Session
from evcspp_core.workspace.editing import leave_out, with_settings


def show_repairs(session: Session, outcome: Outcome) -> None:
    if not outcome.is_impossible:
        return
    offers = _offers(outcome)
    with st.container(border=True, gap="xsmall"):
        if offers:
            st.markdown("**Any one of these gives a plan:**")
        else:
            st.markdown(
                f"No change of D or {reach_title(outcome.study)} helps. Add sites or capacity."
            )
        for label, change in offers.items():
            st.button(plain(label), on_click=session.editor(change), width="stretch")


def _offers(outcome: Outcome) -> dict[str, Callable[[Study], Study]]:
    study, units, repairs = outcome.study, outcome.study.units, outcome.repairs
    offers: dict[str, Callable[[Study], Study]] = {}
    if outcome.most_that_can_be_met:
        share = percent(share_met(study, outcome.most_that_can_be_met))
        offers[f"Serve the {share} that can be reached"] = partial(with_settings, target=None)
    if repairs.range_km:
        label = f"Raise D to {repairs.range_km / units.km_per_unit:,.2f} {units.distance}"
        offers[label] = partial(with_settings, range_km=repairs.range_km)
    if repairs.alpha:
        offers[f"Raise alpha to {repairs.alpha:g}"] = partial(with_settings, alpha=repairs.alpha)
    if repairs.walk_km:
        offers[f"Allow {units.walk(repairs.walk_km)}"] = partial(
            with_settings, walk_km=repairs.walk_km
        )
    if repairs.budget is not None:
        label = f"Raise the budget to {units.money(repairs.budget)}"
        offers[label] = partial(with_settings, budget=repairs.budget)
    if repairs.leave_out:
        names = [study.districts[district].name for district in repairs.leave_out]
        change = partial(leave_out, names=set(names), reason=LeftOut.NOT_SERVED)
        offers[f"Leave out {list_names(names, 3)}"] = change
    if repairs.without_connection:
        offers["Do without one connected network"] = partial(with_settings, connection=False)
    return offers
