"""Draw a scene for paper. It needs no tiles and no internet."""

from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib import patheffects
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.figure import Figure
from matplotlib.patches import Polygon, Rectangle
from matplotlib.path import Path
from matplotlib.transforms import Bbox, TransformedBbox
from numpy.typing import ArrayLike

from evcspp_core.display import symbols
from evcspp_core.display.chart_data import round_step
from evcspp_core.display.scene import Marker, Scene
from evcspp_core.exports.export_options import PAGES
from evcspp_core.exports.printing import panel
from evcspp_core.exports.printing.labels import FreeSpace, Spot
from evcspp_core.exports.printing.page import (
    LINE_SPACING,
    Page,
    drawing,
    save,
    shortened,
    text_width,
    wrapped,
)
from evcspp_core.model.arrays import Floats
from evcspp_core.places.geography import KM_PER_MILE, Bounds, LocalProjection
from evcspp_core.roads.landmarks import Sort

_MARGIN, _PADDING = 30.0, 26.0
_MANY_CANDIDATES = 300
_MOST_PLACES = 150
_MOST_NAMES = 25
_NAME_SIZE, _TAG_SIZE, _NOTE_SIZE = 8.0, 9.0, 7.0
_LONGEST_NAME = 110.0


def print_map(scene: Scene, ending: str, page: str, dpi: int = 300) -> bytes:
    with drawing(scene.texts):
        return save(map_figure(scene, PAGES[page]), ending, dpi)


def map_figure(scene: Scene, inches: tuple[float, float]) -> Figure:
    """Name the markers on the map if all the names fit. Otherwise number them, with a key."""
    named = _Map(scene, inches, numbered=False)
    return (
        named
        if len(named.labelled) <= _MOST_NAMES and named.place_names()
        else _Map(scene, inches, numbered=True)
    ).draw()


class _Map:
    def __init__(self, scene: Scene, inches: tuple[float, float], *, numbered: bool) -> None:
        self.scene, self.page, self.numbered = scene, Page(inches), numbered
        self.frame, self.panel = self._lay_out()
        west, south, east, north = scene.bounds
        self.projection = LocalProjection.around([(west, south), (east, north)])
        corners = self.projection.to_metres([(x, y) for x in (west, east) for y in (south, north)])
        size = np.subtract(self.frame[2:], self.frame[:2]) - 2 * _PADDING
        self.scale = float(
            (size / np.maximum(np.ptp(corners, axis=0), 1000)).min()
        )  # points a metre

        everything = [*scene.districts, *scene.sites]
        self.at = dict(zip(everything, self.on_page([m.point for m in everything]), strict=True))
        self.shown = [
            m
            for m in everything
            if (self.frame[:2] <= self.at[m]).all() and (self.at[m] <= self.frame[2:]).all()
        ]
        self.labelled = sorted((m for m in self.shown if m.labelled), key=lambda m: -self.at[m][1])
        self.shrink = 0.65 if len(self.labelled) > 40 or len(scene.sites) > 250 else 1.0
        self.furniture = [self._draw_scale_bar(), self._draw_north_arrow()]
        self.spots: dict[Marker, Spot] = {}

    def on_page(self, degrees: ArrayLike) -> Floats:
        return (
            self.projection.to_metres(degrees) * self.scale
            + np.add(self.frame[:2], self.frame[2:]) / 2
        )

    def place_names(self) -> bool:
        room = self._room(
            [m for m in self.shown if m.symbol.size > 8] if len(self.shown) < 300 else self.labelled
        )
        for marker in sorted(self.labelled, key=lambda m: -m.symbol.size):
            width = max(
                text_width(self._name(marker), _NAME_SIZE),
                text_width(marker.tag, _TAG_SIZE, bold=True),
            )
            height = (_NAME_SIZE + _TAG_SIZE * bool(marker.tag)) * LINE_SPACING
            if (
                spot := room.place(self.at[marker], self._radius(marker), width + 6, height + 3, 18)
            ) is None:
                return False
            self.spots[marker] = spot
        others = [
            m
            for m in self.scene.sites
            if m in self.shown and m.name not in {n.name for n in self.labelled}
        ]
        for marker in others if len(others) <= _MOST_NAMES else []:
            width = text_width(self._name(marker), _NOTE_SIZE) + 3
            if spot := room.place(self.at[marker], self._radius(marker), width, _NOTE_SIZE + 3, 0):
                self.spots[marker] = spot
        self._name_places(room, 12)
        return True

    def draw(self) -> Figure:
        self._draw_ground()
        for symbol in dict.fromkeys(marker.symbol for marker in self.shown):
            points = np.array([self.at[marker] for marker in self.shown if marker.symbol == symbol])
            is_a_crowd = symbol is symbols.CANDIDATE and len(points) > _MANY_CANDIDATES
            style = panel.marker_style(symbol, self.shrink / (2 if is_a_crowd else 1))
            self.page.axes.plot(*points.T, zorder=10 + symbol.size, **style)
        left, bottom, right, top = self.panel
        end = panel.draw_legend(self.page, self.scene, left, top, numbered=self.numbered)
        if not self.numbered:
            self._draw_names()
            return self.page.figure
        self._draw_numbers()
        below = self.page.width > self.page.height
        panel.draw_key(
            self.page,
            self.labelled,
            (left, bottom, right, end - 8)
            if below
            else (left + panel.LEGEND_WIDTH, bottom, right, top),
        )
        return self.page.figure

    def _lay_out(self) -> tuple[Bounds, Bounds]:
        """Write the title and the notes. Return what is left for the map and for its panel."""
        page, scene, width = self.page, self.scene, self.page.width - 2 * _MARGIN
        top = page.write_lines(
            _MARGIN,
            page.height - _MARGIN,
            wrapped(scene.title, width, 17, bold=True)[:3],
            17,
            bold=True,
        )
        top = page.write_lines(_MARGIN, top - 2, wrapped(scene.subtitle, width, 9.5), 9.5) - 6
        notes = wrapped(" ".join(scene.notes), width, _NOTE_SIZE) + wrapped(
            " · ".join(scene.credits), width, _NOTE_SIZE
        )
        bottom = _MARGIN - 8 + len(notes) * _NOTE_SIZE * LINE_SPACING
        page.write_lines(_MARGIN, bottom, notes, _NOTE_SIZE)
        bottom, right = bottom + 5, page.width - _MARGIN
        if page.width < page.height:
            split = bottom + 205
            return (_MARGIN, split + 8, right, top), (_MARGIN, bottom, right, split)
        many = sum(marker.labelled for marker in (*scene.sites, *scene.districts)) > 30
        split = right - panel.LEGEND_WIDTH * (1.9 if self.numbered and many else 1)
        return (_MARGIN, bottom, split - 12, top), (split, bottom, right, top)

    def _draw_ground(self) -> None:
        axes, scene, (left, bottom, right, top) = self.page.axes, self.scene, self.frame
        corner, width, height = (left, bottom), right - left, top - bottom
        axes.add_patch(Rectangle(corner, width, height, fc=symbols.BACKGROUND, lw=0, zorder=0))
        axes.add_patch(
            Rectangle(corner, width, height, fill=False, ec=symbols.INK, lw=0.7, zorder=9)
        )
        outlines = [
            Path.make_compound_path(*(Path(ring, closed=True) for ring in rings))
            for area in scene.areas
            if (
                rings := self._paths(
                    shapely.get_rings(shapely.get_parts(shapely.orient_polygons(area.outline))),
                    crop=False,
                )
            )
        ]
        fills = ["none" if area.fill == symbols.HATCHED else area.fill for area in scene.areas]
        hatched = [path for path, fill in zip(outlines, fills, strict=False) if fill == "none"]
        layers: list[LineCollection | PathCollection] = [
            PathCollection(outlines, facecolors=fills, linewidths=0),
            PathCollection(hatched, linewidths=0, **panel.HATCH_STYLE),
        ]
        layers += self._grounds()
        for grade, stroke in symbols.ROADS.items():
            if scene.roads:
                layers.append(
                    LineCollection(
                        [self._one_path(scene.roads.lines[scene.roads.grade == grade])],
                        **panel.line_style(stroke),
                    )
                )
        layers.append(
            PathCollection(outlines, facecolors="none", edgecolors=symbols.BORDER, linewidths=0.45)
        )
        for stroke in scene.strokes:
            paths = shapely.get_parts([line.path for line in scene.lines if line.stroke == stroke])
            layers.append(LineCollection([self._one_path(paths)], **panel.line_style(stroke)))
        for order, layer in enumerate(layers):
            axes.add_collection(layer, autolim=False)
            layer.set(
                zorder=1 + order / 100,
                clip_box=TransformedBbox(Bbox.from_extents(*self.frame), axes.transData),
            )

    def _grounds(self) -> list[LineCollection | PathCollection]:
        layers: list[LineCollection | PathCollection] = []
        for sort, colour in symbols.GROUNDS.items() if self.scene.landmarks else ():
            assert self.scene.landmarks
            shapes = shapely.get_parts([one.shape for one in self.scene.landmarks.of(sort)])
            if sort is Sort.RIVER:
                layers.append(LineCollection([self._one_path(shapes)], colors=colour, linewidths=1))
            elif len(shapes):
                rings = self._paths(shapely.get_rings(shapely.orient_polygons(shapes)), crop=False)
                path = Path.make_compound_path(*(Path(ring, closed=True) for ring in rings))
                layers.append(PathCollection([path], facecolors=colour, linewidths=0, alpha=0.85))
        return layers

    def _name_places(self, room: FreeSpace, farthest: float) -> None:
        """The towns and neighbourhoods, wherever there is room for them."""
        halo = [patheffects.Stroke(linewidth=1.8, foreground="white")]
        for place in self.scene.place_names[:_MOST_PLACES]:
            at, size = (
                self.on_page(place.shape.coords[0])[0],
                8.5 if place.sort is Sort.TOWN else 6.5,
            )
            width = text_width(place.name, size, bold=True) + 6
            if spot := room.place(at, -2, width, size + 5, farthest):
                x, y = spot.box[0] + 3, spot.box[1] + 3.5
                # Twice, since text with an effect becomes outlines, which cannot be searched.
                self.page.write(x, y, place.name, size, bold=True, path_effects=halo)
                self.page.write(x, y, place.name, size, bold=True, color=symbols.PLACE_NAME)

    def _paths(self, lines: ArrayLike, *, crop: bool) -> list[Floats]:
        on_page = shapely.transform(lines, self.on_page)
        if crop:
            on_page = shapely.get_parts(
                shapely.line_merge(
                    shapely.multilinestrings(
                        on_page[shapely.intersects(on_page, shapely.box(*self.frame))]
                    )
                )
            )
        points, owner = shapely.get_coordinates(shapely.simplify(on_page, 0.1), return_index=True)
        return np.split(points, np.flatnonzero(np.diff(owner)) + 1) if len(points) else []

    def _one_path(self, lines: ArrayLike) -> Floats:
        """Lines joined by gaps, since thousands of separate ones make a slow, heavy file."""
        gap = np.full((1, 2), np.nan)
        paths = self._paths(lines, crop=True) if np.size(lines) else []
        return np.concatenate([gap, *(part for path in paths for part in (path, gap))])

    def _draw_scale_bar(self) -> Bounds:
        unit, metres = ("miles", KM_PER_MILE * 1000) if self.scene.miles else ("km", 1000)
        count = round_step((self.frame[2] - self.frame[0]) / self.scale / metres, 9)
        x, y, length = self.frame[0] + 12, self.frame[1] + 10, count * metres * self.scale
        axes = self.page.axes
        axes.add_patch(
            Rectangle(
                (x, y), length, 4, fc="white", ec=symbols.INK, lw=0.6, zorder=50, gid="scale-bar"
            )
        )
        axes.add_patch(Rectangle((x, y), length / 2, 4, fc=symbols.INK, lw=0, zorder=50))
        self.page.write(x, y + 7, "0", 7.5, ha="center")
        self.page.write(
            x + length, y + 7, f"{count:g} {unit}", 7.5, ha="center", gid="scale-length"
        )
        return x - 5, y - 3, x + length + 22, y + 17

    def _draw_north_arrow(self) -> Bounds:
        x, y = self.frame[2] - 16, self.frame[3] - 38
        self.page.axes.add_patch(
            Polygon(
                [(x, y + 19), (x + 5.5, y), (x, y + 5), (x - 5.5, y)], fc=symbols.INK, zorder=50
            )
        )
        self.page.write(x, y + 22, "N", 9, bold=True, ha="center")
        return x - 8, y - 2, x + 8, y + 33

    def _draw_names(self) -> None:
        for marker, spot in self.spots.items():
            left, _, _, top = spot.box
            if not marker.labelled:
                self.page.write(
                    left + 1.5,
                    top - _NOTE_SIZE - 0.5,
                    self._name(marker),
                    _NOTE_SIZE,
                    color="#4a5560",
                    gid="label",
                )
                continue
            self._draw_backing(marker, spot)
            top = self.page.write_lines(
                left + 3,
                top - 1.5,
                [marker.tag] if marker.tag else [],
                _TAG_SIZE,
                bold=True,
                color=symbols.RED,
                gid="label",
            )
            self.page.write_lines(left + 3, top, [self._name(marker)], _NAME_SIZE, gid="label")

    def _draw_numbers(self) -> None:
        room, size = self._room(self.labelled), 8 if self.shrink == 1 else 6.5
        self._name_places(room, 12)
        for number, marker in enumerate(self.labelled, 1):
            width = text_width(str(number), size, bold=True) + 3.5
            if spot := room.place(
                self.at[marker], self._radius(marker), width, size + 2.5, self.page.width
            ):
                self._draw_backing(marker, spot)
                self.page.write(
                    spot.box[0] + 1.75, spot.box[1] + 2.2, str(number), size, bold=True, gid="label"
                )

    def _draw_backing(self, marker: Marker, spot: Spot) -> None:
        left, bottom, right, top = spot.box
        self.page.axes.add_patch(
            Rectangle(
                (left + 0.5, bottom + 0.5),
                right - left - 1,
                top - bottom - 1,
                fc="white",
                ec="#9aa3ab",
                lw=0.3,
                alpha=0.92,
                zorder=45,
            )
        )
        if spot.leader:
            self.page.axes.plot(
                *np.transpose([self.at[marker], spot.leader]), color=symbols.INK, lw=0.5, zorder=9.5
            )

    def _room(self, obstacles: Sequence[Marker]) -> FreeSpace:
        boxes = [
            (*(self.at[m] - self._radius(m)), *(self.at[m] + self._radius(m))) for m in obstacles
        ]
        return FreeSpace(self.frame, [*self.furniture, *boxes])

    def _radius(self, marker: Marker) -> float:
        return marker.symbol.size * panel.POINTS_PER_PIXEL * self.shrink / 2

    def _name(self, marker: Marker) -> str:
        return shortened(marker.name, _LONGEST_NAME, _NAME_SIZE)
