"""Everything that an export is made from."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import shapely

from evcspp_core.analysis.outcome import Outcome, scenario_outcomes
from evcspp_core.display import symbols
from evcspp_core.display.plan_scene import plan_scene
from evcspp_core.display.scene import Scene
from evcspp_core.display.shading import shaded
from evcspp_core.exports.export_options import ExportOptions
from evcspp_core.places.geography import bounds_of
from evcspp_core.study.study import Study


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
            shaded(scene, self.outcome, self.options.shading)
            if "Districts" in layers
            else replace(scene, areas=(), districts=())
        )
        outlines = shapely.get_coordinates([area.outline for area in scene.areas]).tolist()
        extents = {"stations": [site.point for site in self.outcome.stations], "outlines": outlines}
        points = extents.get(self.options.extent)
        return replace(
            scene,
            title=self.title,
            bounds=bounds_of(points) if points else scene.bounds,
            roads=scene.roads if "Roads" in layers else None,
            landmarks=scene.landmarks if "Water and names" in layers else None,
            lines=scene.lines if "Hops" in layers else (),
            sites=tuple(
                s
                for s in scene.sites
                if s.labelled or s.symbol is symbols.EXISTING or "Other sites" in layers
            ),
        )
