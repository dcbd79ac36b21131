"""Everything that an export is made from."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import shapely

from evcspp_core.analysis.outcome import Outcome, scenario_outcomes
from evcspp_core.display import symbols
from evcspp_core.display.chart_data import round_step
from evcspp_core.display.plan_scene import plan_scene
from evcspp_core.display.scene import Scene
from evcspp_core.exports.export_options import ExportOptions
from evcspp_core.model.arrays import Floats
from evcspp_core.places.geography import bounds_of
from evcspp_core.study.study import Study
from evcspp_core.text import format_number, titled


@dataclass(frozen=True)
class Document:
    """``study`` is the whole study. The outcome may be that of one of its scenarios."""

    study: Study
    outcome: Outcome
    options: ExportOptions = field(default_factory=ExportOptions)

    @property
    def title(self) -> str:
        return self.options.title.strip() or self.outcome.study.name

    @cached_property
    def scenarios(self) -> dict[str, Outcome]:
        return scenario_outcomes(self.study)

    @cached_property
    def scene(self) -> Scene:
        scene, layers = plan_scene(self.outcome), self.options.layers
        scene = (
            self._shaded(scene) if "Districts" in layers else replace(scene, areas=(), districts=())
        )
        outlines = shapely.get_coordinates([area.outline for area in scene.areas]).tolist()
        extents = {"stations": [site.point for site in self.outcome.stations], "outlines": outlines}
        points = extents.get(self.options.extent)
        return replace(
            scene,
            title=self.title,
            bounds=bounds_of(points) if points else scene.bounds,
            roads=scene.roads if "Roads" in layers else None,
            lines=scene.lines if "Hops" in layers else (),
            sites=tuple(
                s
                for s in scene.sites
                if s.labelled or s.symbol is symbols.EXISTING or "Other sites" in layers
            ),
        )

    def _shaded(self, scene: Scene) -> Scene:
        study, access = self.outcome.study, self.outcome.access
        if self.options.shading == "drive" and access:
            return _shade(
                scene,
                f"{study.settings.trip.capitalize()} to a station, {study.units.distance}",
                np.fmax(access.trip_km, access.nearest_km) / study.units.km_per_unit,
            )
        if self.options.shading == "demand":
            title = titled("Demand", study.units.demand)
            return _shade(scene, title, np.array([district.demand for district in study.districts]))
        return scene


def _shade(scene: Scene, title: str, values: Floats) -> Scene:
    """Shade in round, equal steps. The darkest is open-ended, so outliers do not pale the rest."""
    finite = values[np.isfinite(values)]
    step, last = (
        round_step(float(np.percentile(finite, 90)) or 1, len(symbols.SHADES)),
        len(symbols.SHADES) - 1,
    )
    levels = np.minimum(values / step, last).astype(int)
    fills = {
        marker.name: symbols.SHADES[level]
        for marker, level in zip(scene.districts, levels, strict=True)
    }
    outlined = {area.name for area in scene.areas}
    labels = [f"{format_number(i * step)} to {format_number((i + 1) * step)}" for i in range(last)]
    labels.append(f"{format_number(last * step)} or more")
    return replace(
        scene,
        shading=title,
        shades=tuple(zip(labels, symbols.SHADES, strict=True))[: levels.max() + 1],
        areas=tuple(
            area if area.fill == symbols.HATCHED else replace(area, fill=fills[area.name])
            for area in scene.areas
        ),
        districts=tuple(
            d
            if d.symbol is not symbols.DISTRICT or d.name in outlined
            else replace(d, symbol=replace(symbols.SHADED, fill=fills[d.name]))
            for d in scene.districts
        ),
    )
