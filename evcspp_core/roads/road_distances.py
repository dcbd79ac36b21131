"""Measure a study's distances, and after an edit only what the edit changed."""

import threading
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely

from evcspp_core.model.arrays import Floats, Ints
from evcspp_core.places.place import Point
from evcspp_core.roads.driving import drive_km
from evcspp_core.roads.network import Roads
from evcspp_core.roads.routes import longer_route
from evcspp_core.roads.snapping import Anchors, Snapper

_MOST_ROUTES = 2000


class RoadDistances:
    """Remembers its last measurement, by position, so a new site costs one search each way."""

    def __init__(self, roads: Roads) -> None:
        self.roads = roads
        self._lock = threading.RLock()
        self._sites: Sequence[Point] = ()
        self._places: Sequence[Point] = ()
        self._km: Floats = np.empty((0, 0))
        self._last: tuple[object, tuple[Floats, Floats]] | None = None
        self._anchors: dict[Point, tuple[float, float, float]] = {}
        self._routes: dict[tuple[Point, Point], shapely.Geometry] = {}

    @cached_property
    def snapper(self) -> Snapper:
        return Snapper(self.roads)

    def anchors(self, points: Sequence[Point]) -> Anchors:
        """Where points join the roads. Each is snapped only once."""
        with self._lock:
            if new := [point for point in points if point not in self._anchors]:
                found = self.snapper.snap(new)
                rows = zip(found.segment, found.along, found.off_road_km, strict=True)
                self._anchors.update(zip(new, rows, strict=True))
            segment, along, km = np.array([self._anchors[p] for p in points]).reshape(-1, 3).T
        return Anchors(segment.astype(np.int64), along, km)

    def off_road_km(self, points: Sequence[Point]) -> list[float]:
        return [float(km) for km in self.anchors(points).off_road_km]

    def route(self, one: Point, other: Point) -> shapely.Geometry:
        """The drive between two points, in the longer direction, since that is what counts."""
        with self._lock:
            if (one, other) not in self._routes:
                if len(self._routes) >= _MOST_ROUTES:
                    self._routes.clear()
                self._routes[one, other] = longer_route(self.roads, self.anchors([one, other]))
            return self._routes[one, other]

    def measure(self, sites: Sequence[Point], districts: Sequence[Point]) -> tuple[Floats, Floats]:
        """Sites by sites and districts by sites, each the longer of the two directions."""
        sites, districts = list(sites), list(districts)
        with self._lock:
            if self._last is None or self._last[0] != (sites, districts):
                places = list(dict.fromkeys([*sites, *districts]))
                self._update(list(dict.fromkeys(sites)), places)
                columns = self._km[:, _positions(sites, self._sites)]
                tables = columns[_positions(sites, places)], columns[_positions(districts, places)]
                self._last = (sites, districts), tables
            return self._last[1]

    def _update(self, sites: list[Point], places: list[Point]) -> None:
        """Bring the places-by-sites table up to date. The places start with the sites."""
        if (sites, places) == (self._sites, self._places):
            return
        rows, columns = _positions(places, self._places), _positions(sites, self._sites)
        old, new = np.flatnonzero(columns >= 0), np.flatnonzero(columns < 0)
        km = np.full((len(places), len(sites)), np.nan)
        km[np.ix_(rows >= 0, old)] = self._km[np.ix_(rows[rows >= 0], columns[old])]
        anchors = self.anchors(places)

        def both_ways(ends: Ints, starts: Ints) -> Floats:
            there = drive_km(self.roads, anchors[starts], anchors[ends]).T
            if np.array_equal(ends, starts):
                return np.maximum(there, there.T)
            return np.maximum(there, drive_km(self.roads, anchors[ends], anchors[starts]))

        if len(new):
            km[:, new] = both_ways(np.arange(len(places)), new)
            km[new] = km[: len(sites), new].T
        if len(old) and len(unmeasured := np.flatnonzero(np.isnan(km[:, old[0]]))):
            km[np.ix_(unmeasured, old)] = both_ways(unmeasured, old)
        self._sites, self._places, self._km = sites, places, km


def _positions(points: Sequence[Point], among: Sequence[Point]) -> Ints:
    position = {point: i for i, point in enumerate(among)}
    return np.array([position.get(point, -1) for point in points], dtype=np.int64)
