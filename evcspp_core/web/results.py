"""The figures around the map."""

import streamlit as st

from evcspp_core.analysis.outcome import Outcome
from evcspp_core.methods.catalogue import find_method
from evcspp_core.model.reasons import format_number
from evcspp_core.web.tables import show_table
from evcspp_core.web.text import plain

_MOST_REASONS = 3


def show_headline(outcome: Outcome) -> None:
    best, units = outcome.best, outcome.study.units
    with st.container(horizontal=True, gap="large", key="headline"):
        if best and best.cost is not None:
            st.metric("Cost", plain(units.money(best.cost)), width="content")
            st.metric("Stations", f"{len(best.stations):,}", width="content")
        st.metric("Status", outcome.verdict, width="content")


def show_reasons(reasons: list[str]) -> None:
    if reasons:
        st.warning("\n\n".join(map(plain, reasons[:_MOST_REASONS])))
    if rest := reasons[_MOST_REASONS:]:
        with st.expander(f"{len(rest):,} more"):
            st.text("\n".join(rest))


def show_methods(outcome: Outcome) -> None:
    plans = [plan for plan in outcome.plans if plan.found]
    rows = [
        (
            f"{plan.numeral} {find_method(plan.method).title}",
            format_number(plan.cost or 0),
            f"+{gap:.1%}"
            if (gap := outcome.above_best(plan))
            else "proved"
            if plan.status == "optimal"
            else "0%",
            f"{plan.seconds:.2f} s",
        )
        for plan in plans
    ]
    if rows:
        best = [index for index, plan in enumerate(plans) if plan is outcome.best]
        show_table(("Method", "Cost", "Gap to best", "Time"), rows, numbers=(1, 2, 3), strong=best)
