"""Between degrees and metres."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pyproj
import shapely
from numpy.typing import ArrayLike, NDArray

from evcspp_core.model.arrays import Floats

Bounds = tuple[float, float, float, float]
"""West, south, east and north."""

Shapes = NDArray[Any]
"""An array of Shapely geometries."""

KM_PER_MILE = 1.609344

_EARTH = pyproj.Geod(ellps="WGS84")


@dataclass(frozen=True)
class LocalProjection:
    """Metres east and north of a centre, true to scale within 0.01% for 150 km around it."""

    _proj: pyproj.Proj

    @classmethod
    def around(cls, points: ArrayLike) -> Self:
        lon, lat = np.median(as_points(points), axis=0)
        return cls(pyproj.Proj(proj="aeqd", lon_0=lon, lat_0=lat, ellps="WGS84"))

    def to_metres(self, points: ArrayLike) -> Floats:
        return np.column_stack(self._proj(*as_points(points).T.tolist()))

    def to_degrees(self, points: ArrayLike) -> Floats:
        x, y = as_points(points).T.tolist()
        return np.column_stack(self._proj(x, y, inverse=True))

    def project(self, shapes: ArrayLike) -> Shapes:
        return np.asarray(shapely.transform(shapes, self.to_metres))


def as_points(points: ArrayLike) -> Floats:
    return np.asarray(points, dtype=np.float64).reshape(-1, 2)


def bounds_of(points: ArrayLike) -> Bounds:
    (west, south), (east, north) = as_points(points).min(axis=0), as_points(points).max(axis=0)
    return float(west), float(south), float(east), float(north)


def straight_km(one: ArrayLike, other: ArrayLike) -> Floats:
    """Distances over the Earth between paired points."""
    pairs = np.hstack(np.broadcast_arrays(as_points(one), as_points(other)))
    return np.asarray(_EARTH.inv(*pairs.T.tolist())[2], dtype=np.float64) / 1000


def widened(bounds: Bounds, km: float) -> Bounds:
    west, south, east, north = bounds
    lat = km / 111
    lon = lat / max(0.05, math.cos(math.radians(max(abs(south), abs(north)))))
    return max(west - lon, -180), max(south - lat, -90), min(east + lon, 180), min(north + lat, 90)


def area_km2(shape: shapely.Geometry) -> float:
    return abs(float(_EARTH.geometry_area_perimeter(shapely.orient_polygons(shape))[0])) / 1e6
