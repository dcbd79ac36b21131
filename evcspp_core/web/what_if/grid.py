"""A grid of D by alpha, and the sites that hold up across it."""

from functools import partial

import pandas as pd
import streamlit as st

from evcspp_core.analysis.outcome import Outcome
from evcspp_core.analysis.sweep import Cell, Sweep, grid_cells, read_values, run_sweep, times_chosen
from evcspp_core.exports.charts_data import heat_caption, heat_cells, round_step
from evcspp_core.exports.plan_scene import plan_scene
from evcspp_core.exports.symbols import INK
from evcspp_core.exports.what_if_scenes import robustness_scene
from evcspp_core.study.editing import with_settings
from evcspp_core.study.study import Study
from evcspp_core.web import tasks
from evcspp_core.web.downloads import offer_chart, offer_map
from evcspp_core.web.map_view import show_map
from evcspp_core.web.results import show_reasons
from evcspp_core.web.text import plain
from evcspp_core.web.workspace import Workspace, showing_errors


def show_grid(workspace: Workspace, outcome: Outcome) -> None:
    study = outcome.study
    left, right = st.columns([5, 6], gap="medium")
    sweep: Sweep = {}
    with left, showing_errors():
        cells = _ask_for_cells(workspace, study)
        question = (tasks.question_of(outcome.study), cells)
        job = tasks.ensure("sweep", question, run_sweep, outcome.problem, study.settings, cells)
        sweep = (
            tasks.follow(
                "sweep",
                job,
                lambda done: st.progress(
                    len(done or ()) / len(cells), f"{len(done or ())} of {len(cells)} cells"
                ),
            )
            or {}
        )
        if sweep:
            _show_heat_map(study, cells, sweep)
            _show_ranking(study, sweep)
            offer_chart("heat_map", study.name, study, sweep)
    if sweep:
        with right:
            _show_picked(workspace, study, sweep)


def _ask_for_cells(workspace: Workspace, study: Study) -> list[Cell]:
    units, middle = study.units, study.settings.range_km / study.units.km_per_unit
    step = round_step(middle, 10)
    usual = {
        "ranges": ", ".join(f"{round(middle + n * step, 2):g}" for n in range(-2, 3)),
        "alphas": ", ".join(
            f"{a:g}"
            for a in sorted(
                {
                    study.settings.alpha,
                    *(min(1, round(study.settings.alpha + d, 2)) for d in (0.2, 0.4)),
                }
            )
        ),
    }
    with st.container(horizontal=True):
        ranges, alphas = (
            st.text_input(
                label,
                usual[name],
                key=f"grid-{name}-{workspace.view}-{units.miles}",
                persist_state="session",
            )
            for name, label in (
                ("ranges", f"Values of D, {units.distance}"),
                ("alphas", "Values of alpha"),
            )
        )
    return grid_cells(
        [d * units.km_per_unit for d in read_values(ranges, "D")], read_values(alphas, "Alpha")
    )


def _show_heat_map(study: Study, cells: list[Cell], sweep: Sweep) -> None:
    """The cells are buttons, so that they work by keyboard too."""
    ranges, alphas = (list(dict.fromkeys(axis)) for axis in zip(*cells, strict=True))
    looks, styles = heat_cells(study, sweep), []
    with st.container(key="heat-map", gap="xxsmall"):
        for column, alpha in zip(
            st.columns([1] + [2] * len(alphas), gap="xxsmall")[1:], alphas, strict=True
        ):
            column.markdown(f"alpha {alpha:g}", text_alignment="center")
        for range_km in ranges:
            label, *columns = st.columns(
                [1] + [2] * len(alphas), gap="xxsmall", vertical_alignment="center"
            )
            label.markdown(study.units.length(range_km))
            for column, alpha in zip(columns, alphas, strict=True):
                cell = range_km, alpha
                cost, count, fill = looks.get(cell, ("Not solved", "", "transparent"))
                key = f"cell-{cells.index(cell)}"
                pick = partial(st.session_state.update, {"picked-cell": cell})
                column.button(
                    f"**{plain(cost)}**  \n{count}",
                    key=key,
                    width="stretch",
                    on_click=pick,
                    disabled=cell not in sweep,
                )
                ring = f"box-shadow: inset 0 0 0 3px {INK};" * (
                    st.session_state.get("picked-cell") == cell
                )
                styles.append(
                    f".st-key-{key} button:enabled {{ background: {fill}; color: {INK}; {ring} }}"
                )
    st.html(f"<style>{' '.join(styles)}</style>")
    st.caption(plain(f"{heat_caption(study)} Pick a cell to see its map."))


def _show_ranking(study: Study, sweep: Sweep) -> None:
    plans = sum(plan.found for plan in sweep.values())
    rows = [(study.sites[site].name, n) for site, n in times_chosen(sweep).most_common()]
    if rows:
        bar = st.column_config.ProgressColumn(
            f"Plans that choose it, of {plans}", format="%d", max_value=plans
        )
        st.dataframe(
            pd.DataFrame(rows, columns=["Robust sites", "plans"]),
            hide_index=True,
            height=200,
            column_config={"plans": bar},
        )


def _show_picked(workspace: Workspace, study: Study, sweep: Sweep) -> None:
    cell = st.session_state.get("picked-cell")
    with st.container(horizontal=True, vertical_alignment="center"):
        if cell in sweep:
            change = partial(with_settings, range_km=cell[0], alpha=cell[1])
            outcome = Outcome(change(study), (sweep[cell],))
            scene = plan_scene(outcome)
            st.markdown(
                f"**D {study.units.length(cell[0])}, alpha {cell[1]:g}.** {outcome.verdict}."
            )
            st.button("Use these settings", on_click=workspace.editor(change))
            st.button(
                "Robust sites", on_click=partial(st.session_state.update, {"picked-cell": None})
            )
        else:
            outcome, scene = Outcome(study), robustness_scene(study, sweep)
            st.markdown("**Robust sites:** in how many of these plans each is chosen.")
        offer_map(scene, "what if")
    show_map(scene, "what-if-map", height=540, view=workspace.view)
    show_reasons(outcome.reasons)
