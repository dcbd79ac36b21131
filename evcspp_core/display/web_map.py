"""Draw a scene with Folium, for the app and as one HTML file. Neither needs the internet.

Folium treats text as HTML, JavaScript and Jinja at once, and compiles a template for every marker.
So a scene travels as inert JSON, and the scripts in ``static`` put its text in text nodes.
"""

import functools
import json
import os
import re
import weakref
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import folium
import numpy as np
import shapely
from branca.element import Element, Figure, MacroElement
from folium.template import Template
from numpy.typing import ArrayLike
from xstatic.pkg import leaflet

from evcspp_core.display import symbols
from evcspp_core.display.scene import Marker, Scene
from evcspp_core.roads.landmarks import PLACE_NAMES, Landmarks, Sort
from evcspp_core.roads.network import Network

_LEAFLET = Path(leaflet.BASE_DIR)
_STATIC = Path(__file__).with_name("static")
_SCRIPTS = (
    _LEAFLET / "leaflet.js",
    _STATIC / "labels.js",
    _STATIC / "legend.js",
    _STATIC / "gestures.js",
    _STATIC / "controls.js",
    _STATIC / "tables.js",
    _STATIC / "scene.js",
)
_STYLES = (_LEAFLET / "leaflet.css", _STATIC / "scene.css")
_STEPS_PER_DEGREE = 100_000  # about a metre
_MOST_SEGMENTS = 25_000
_MOST_SHAPES = 3_000
_drawn_landmarks: weakref.WeakKeyDictionary[Landmarks, str] = weakref.WeakKeyDictionary()
_drawn_roads: weakref.WeakKeyDictionary[Network, str] = weakref.WeakKeyDictionary()


def base_map(scene: Scene, link: Callable[[Path], str]) -> folium.Map:
    """What stays the same between edits. ``link`` gives the URL of a script or style sheet."""
    base = folium.Map(
        location=(0, 0),
        zoom_start=2,
        tiles=None,
        prefer_canvas=True,
        zoom_snap=0.1,
        min_zoom=1,
        max_zoom=19,
    )
    base.default_js = [(path.name, link(path)) for path in _SCRIPTS]
    base.default_css = [(path.name, link(path)) for path in _STYLES]
    colours = {"background": symbols.BACKGROUND, "border": symbols.BORDER, "hatch": symbols.GREY}
    roads = _roads_json(scene.roads) if scene.roads else "[]"
    base.add_child(_Call("setUp", roads, _landmarks_json(scene), _to_json(colours)))
    return base


def scene_layer(scene: Scene, **options: Any) -> folium.FeatureGroup:
    """What changes with each edit. ``static/scene.js`` lists the options."""
    group = folium.FeatureGroup(control=False)
    url = os.environ.get("EVCSPP_TILE_URL", "https://tile.openstreetmap.org/{z}/{x}/{y}.png")
    options |= {} if options.get("standalone") else {"tile_url": url}
    group.add_child(_Call("draw", _to_json(_scene_data(scene)), _to_json(options)))
    return group


def year_data(scene: Scene) -> dict[str, Any]:
    """A scene for the option ``years``. It borrows the outlines of the one that is drawn first."""
    data = _scene_data(scene)
    for area in data["areas"]:
        del area["outline"]
    return data


class _Call(MacroElement):
    """A call into scene.js, kept out of Jinja's compiler, which is slow on long scripts."""

    _template = Template("{% macro script(this, kwargs) %}{{ this.code() }}{% endmacro %}")

    def __init__(self, function: str, *arguments: str) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self._function, self._arguments = function, arguments

    def code(self) -> str:
        assert self._parent is not None
        return f"evcspp.{self._function}({self._parent.get_name()}, {', '.join(self._arguments)});"

    def render(self, **kwargs: Any) -> None:  # type: ignore[override]
        script = Element("{{ this.code }}")
        script.code = self.code()  # type: ignore[attr-defined]
        figure = self.get_root()
        assert isinstance(figure, Figure)
        figure.script.add_child(script, name=self.get_name())


def _scene_data(scene: Scene) -> dict[str, Any]:
    used = list(dict.fromkeys([*scene.symbols, *(d.symbol for d in scene.districts)]))
    strokes = scene.strokes

    def marker(item: Marker) -> dict[str, Any]:
        return {**vars(item), "symbol": used.index(item.symbol)}

    return {
        "title": scene.title,
        "subtitle": scene.subtitle,
        "bounds": scene.bounds,
        "key": scene.key_lines(),
        "notes": scene.notes,
        "credits": scene.credits,
        "miles": scene.miles,
        "shading": scene.shading,
        "patches": scene.patches,
        "symbols": [asdict(symbol) for symbol in used],
        "strokes": [asdict(stroke) for stroke in strokes],
        "sites": [marker(site) for site in scene.sites],
        "districts": [marker(district) for district in scene.districts],
        "areas": [{**vars(area), "outline": _encode_shape(area.outline)} for area in scene.areas],
        "lines": [
            {
                "name": line.name,
                "path": _encode_shape(line.path)
                if line.name
                else _encode(shapely.get_parts(line.path)),
                "stroke": strokes.index(line.stroke),
            }
            for line in scene.lines
        ],
    }


def _roads_json(roads: Network) -> str:
    """Thin the roads, since they are sent to the browser again with every edit."""
    if roads not in _drawn_roads:
        shown = np.zeros(len(roads), dtype=bool)
        shown[np.lexsort((-roads.km, roads.grade))[:_MOST_SEGMENTS]] = True
        layers = []
        for grade, stroke in symbols.ROADS.items():
            if len(lines := roads.lines[shown & (roads.grade == grade) & (roads.km > 0)]):
                merged = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines)))
                layers.append({"stroke": asdict(stroke), "path": _encode(merged, tolerance=5)})
        _drawn_roads[roads] = _to_json(layers)
    return _drawn_roads[roads]


def _landmarks_json(scene: Scene) -> str:
    landmarks = scene.landmarks
    if landmarks is None:
        return _to_json({"grounds": [], "names": []})
    if landmarks not in _drawn_landmarks:
        grounds = []
        for sort, colour in symbols.GROUNDS.items():
            shapes = shapely.get_parts([landmark.shape for landmark in landmarks.of(sort)])
            shapes = shapes[np.argsort(-shapely.length(shapes))[:_MOST_SHAPES]]
            is_area = sort is not Sort.RIVER
            rings = shapely.get_rings(shapely.orient_polygons(shapes)) if is_area else shapes
            grounds.append(
                {"colour": colour, "filled": is_area, "path": _encode(rings, tolerance=5)}
            )
        names = [
            {
                "name": place.name,
                "point": place.shape.coords[0],
                "rank": PLACE_NAMES.index(place.sort),
            }
            for place in scene.place_names
        ]
        _drawn_landmarks[landmarks] = _to_json({"grounds": grounds, "names": names})
    return _drawn_landmarks[landmarks]


@functools.lru_cache(maxsize=4096)
def _encode_shape(shape: shapely.Geometry) -> dict[str, list[int]]:
    """Outlines and hops are the same from one edit to the next."""
    parts = shapely.get_parts(shape)
    return _encode(shapely.get_rings(parts) if shape.area else parts)


def _encode(lines: ArrayLike, tolerance: float = 2) -> dict[str, list[int]]:
    """Lines as their numbers of points, and the whole steps from each point to the next."""
    simple = shapely.simplify(lines, tolerance / _STEPS_PER_DEGREE)
    points = np.rint(shapely.get_coordinates(simple) * _STEPS_PER_DEGREE).astype(np.int64)
    steps = np.diff(points, axis=0, prepend=np.zeros((1, 2), dtype=np.int64))
    return {"sizes": shapely.get_num_coordinates(simple).tolist(), "steps": steps.ravel().tolist()}


def _to_json(data: object) -> str:
    """JSON whose strings mean nothing to HTML, Jinja or streamlit-folium's renaming."""
    # Outside its strings, JSON has none of these characters and never starts a Jinja tag.
    text = json.dumps(data, separators=(",", ":"))
    for character in "<>&_":
        text = text.replace(character, f"\\u{ord(character):04x}")
    return re.sub(r"\{(?=[{%#])", r"\\u007b", text)
