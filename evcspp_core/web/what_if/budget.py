"""What each budget buys."""

from dataclasses import replace
from functools import partial

import altair as alt
import pandas as pd
import streamlit as st

from evcspp_core.analysis.budget_curve import POINTS, Curve, run_curve
from evcspp_core.analysis.outcome import Outcome
from evcspp_core.exports.charts_data import curve_points
from evcspp_core.exports.plan_scene import plan_scene
from evcspp_core.exports.prose import headline
from evcspp_core.exports.symbols import BLUE, RED
from evcspp_core.study.editing import with_settings
from evcspp_core.study.study import Study
from evcspp_core.study.units import titled
from evcspp_core.web import tasks
from evcspp_core.web.downloads import offer_chart, offer_map
from evcspp_core.web.map_view import show_map
from evcspp_core.web.text import plain
from evcspp_core.web.workspace import Workspace


def show_budget(workspace: Workspace, outcome: Outcome) -> None:
    study = outcome.study
    question = tasks.question_of(with_settings(study, budget=None))
    left, right = st.columns([5, 6], gap="medium")
    with left:
        job = tasks.ensure(
            "curve", question, run_curve, replace(outcome.problem, budget=None), study.settings
        )
        curve = tasks.follow(
            "curve",
            job,
            lambda done: st.progress(
                len(done or ()) / POINTS, f"{len(done or ())} of {POINTS} budgets"
            ),
        )
        if curve == {}:
            st.info(
                "The required sites cannot be joined, whatever the budget. The Plan page says why."
            )
        if not curve:
            return
        budget = _pick_budget(study, dict(sorted(curve.items())))
    with right:
        change = partial(with_settings, budget=budget)
        picked = Outcome(change(study), (curve[budget],))
        scene = plan_scene(picked)
        st.markdown(plain(headline(picked)))
        with st.container(horizontal=True):
            st.button("Use this budget", on_click=workspace.editor(change))
            offer_map(scene, "budget")
        show_map(scene, "what-if-map", height=500, view=workspace.view)


def _pick_budget(study: Study, curve: Curve) -> float:
    budgets = list(curve)
    if st.session_state.get("picked_budget") not in budgets:
        st.session_state.picked_budget = budgets[len(budgets) // 2]

    def on_click() -> None:
        for point in st.session_state.curve_chart["selection"]["point"]:
            st.session_state.picked_budget = budgets[int(point["index"])]

    points = pd.DataFrame(
        curve_points(study, curve), columns=["budget", "share", "proved"]
    ).reset_index()
    points["picked"] = points["budget"] == st.session_state.picked_budget
    base = alt.Chart(points, height=380).encode(
        alt.X("budget:Q", title=titled("Budget", study.units.cost)),
        alt.Y(
            "share:Q", title="Demand met", axis=alt.Axis(format="%"), scale=alt.Scale(domain=[0, 1])
        ),
    )
    dots = base.mark_point(size=170, opacity=1, filled=True, cursor="pointer").encode(
        color=alt.when(alt.datum.picked).then(alt.value(RED)).otherwise(alt.value(BLUE)),
        shape=alt.when(alt.datum.proved)
        .then(alt.value("circle"))
        .otherwise(alt.value("triangle-up")),
        tooltip=[
            alt.Tooltip("budget:Q", format=","),
            alt.Tooltip("share:Q", format=".1%"),
            "proved:N",
        ],
    )
    chart = base.mark_line(color=BLUE) + dots.add_params(
        alt.selection_point(name="point", fields=["index"])
    )
    st.altair_chart(chart, key="curve_chart", on_select=on_click, alt="Demand met against budget")
    st.caption("Pick a point to see its map. A triangle is not proved best.")
    budget = st.selectbox("Budget", budgets, format_func=study.units.money, key="picked_budget")
    offer_chart("budget_chart", study.name, study, curve)
    return budget
