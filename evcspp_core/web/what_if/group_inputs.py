"""Choose the groups and areas to report on, and give some of them more weight."""

from functools import partial
from typing import Any

import streamlit as st

from evcspp_core.study.groups import MOST_FACTOR, Weight
from evcspp_core.study.settings import SETTINGS
from evcspp_core.study.study import Study
from evcspp_core.web.common.attribute_inputs import attribute_input
from evcspp_core.web.common.binding import bound
from evcspp_core.web.common.markdown import plain
from evcspp_core.web.common.session import Session
from evcspp_core.workspace.editing import with_settings
from evcspp_core.workspace.programme_edits import (
    with_area_column,
    with_groups,
    with_weight,
    without_weight,
)


def show_group_choice(session: Session) -> None:
    """The choice of the census columns that count groups and name areas."""

    def store_groups(columns: list[str]) -> None:
        session.edit(lambda study: with_groups(study, columns))

    def store_area_column(column: str) -> None:
        session.edit(lambda study: with_area_column(study, column))

    population = session.study.population
    if not (population.group_headings or population.area_headings):
        st.caption(
            "To compare groups or larger areas, bring districts with a column that counts a group, "
            "such as households in flats, or that names each district's ward."
        )
    if population.group_headings:
        st.multiselect(
            "Columns that count a group",
            population.group_headings,
            **bound("groups", [group.column for group in population.groups], store_groups),
        )
    if population.area_headings:
        st.selectbox(
            "Column that names larger areas",
            ["", *population.area_headings],
            format_func=lambda heading: heading or "None",
            **bound("area-column", population.area_column, store_area_column),
        )


def show_weights(session: Session) -> None:
    """The weights of groups and areas, and the form that adds one."""
    study, population = session.study, session.study.population
    choices = {group.title: group for group in (*population.groups, *population.areas)}
    if not (choices or study.groups.weights):
        return
    st.markdown("**Who has priority when the budget is too small**")

    def store_budget(budget: Any) -> None:
        session.edit(partial(with_settings, budget=budget))

    budget = study.settings.budget
    attribute_input(SETTINGS["budget"], budget, study.units, key="gains-budget", store=store_budget)
    for index, weight in enumerate(study.groups.weights):
        known = population.knows(weight)
        title = population.weighted(weight).title if known else weight.area or weight.column
        st.button(
            plain(f"{title} × {weight.factor:g}"),
            icon=":material/close:",
            help="Remove this weight",
            key=f"weight-{index}",
            on_click=session.editor(partial(without_weight, weight=weight)),
        )

    def with_typed_weight(now: Study) -> Study:
        group, factor = choices[st.session_state.weight_for], st.session_state.weight_factor
        return with_weight(now, Weight(column=group.column, area=group.area, factor=factor))

    if choices:
        with st.form("weight", border=False):
            st.selectbox("Give more weight to", choices, key="weight_for")
            st.number_input(
                "Its demand counts this many times",
                min_value=1.0,
                max_value=float(MOST_FACTOR),
                value=2.0,
                step=1.0,
                format="%g",
                key="weight_factor",
            )
            st.form_submit_button("Give it this weight", on_click=session.editor(with_typed_weight))
