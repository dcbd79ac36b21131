"""Describe the maps of the What if page."""

from collections.abc import Mapping
from dataclasses import replace

from evcspp_core.analysis.comparison import Comparison
from evcspp_core.analysis.sweep import Sweep, times_chosen
from evcspp_core.exports import symbols
from evcspp_core.exports.plan_scene import hop_lines, study_scene, with_faults
from evcspp_core.exports.prose import describe_settings
from evcspp_core.exports.scene import Scene
from evcspp_core.exports.symbols import Symbol
from evcspp_core.model.reasons import Reason
from evcspp_core.study.study import Study


def comparison_scene(comparison: Comparison) -> Scene:
    other, looks = (
        comparison.other,
        {"Added": symbols.ADDED, "Kept": symbols.KEPT, "Dropped": symbols.DROPPED},
    )
    marks = {
        name: (looks[change], "")
        for change, names in comparison.changes().items()
        for name in names
    }
    stale = " Stale: the data has changed since." * (other.stale or comparison.baseline.stale)
    fresh = other.best and not other.stale
    return replace(
        _marked(other.study, marks),
        subtitle=f"Compared with {comparison.baseline.study.name}. "
        f"{describe_settings(other.study)}{stale}",
        lines=tuple(hop_lines(other.study, other.best.stations)) if other.best and fresh else (),
    )


def robustness_scene(study: Study, sweep: Sweep) -> Scene:
    plans = sum(plan.found for plan in sweep.values())
    marks = {
        study.sites[site].name: (
            symbols.ALWAYS
            if n == plans
            else symbols.OFTEN
            if 2 * n >= plans
            else symbols.SOMETIMES,
            str(n),
        )
        for site, n in times_chosen(sweep).items()
    }
    return replace(
        _marked(study, marks),
        subtitle=f"How often each site is chosen in {plans} plans, over a grid of D and alpha.",
        key=(f"Numbers: plans out of {plans}",),
    )


def own_plan_scene(study: Study, stations: tuple[int, ...], faults: list[Reason]) -> Scene:
    scene = _marked(study, {study.sites[site].name: (symbols.STATION, "") for site in stations})
    return with_faults(replace(scene, lines=tuple(hop_lines(study, stations))), study, faults)


def _marked(study: Study, marks: Mapping[str, tuple[Symbol, str]]) -> Scene:
    """Give some sites a symbol and a tag. An existing station keeps its own, unless it is new."""
    scene, sites = study_scene(study), []
    for marker in scene.sites:
        symbol, tag = marks.get(marker.name, (None, ""))
        unremarkable = marker.symbol is symbols.EXISTING and symbol is not symbols.ADDED
        sites.append(
            marker
            if symbol is None or unremarkable
            else replace(marker, symbol=symbol, tag=tag, labelled=True)
        )
    return replace(scene, sites=tuple(sites))
