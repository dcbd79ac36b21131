"""Join points to the nearest road that a car could both reach and leave."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike
from scipy.sparse import csgraph

from evcspp_core.errors import InputError
from evcspp_core.model.arrays import Floats, Ints, Mask
from evcspp_core.places.geography import LocalProjection, as_points, straight_km
from evcspp_core.roads.network import Grade, Roads

_AT_JUNCTION_METRES = 1.0
_NETWORK_KM = 5.0  # less road than this may be a car park that the data left unconnected
_ISLAND_METRES = 300.0  # unless it is this much nearer than any larger network


@dataclass(frozen=True)
class Anchors:
    """Where points join the roads: a segment each, and how far along it, from 0 to 1."""

    segment: Ints
    along: Floats
    off_road_km: Floats

    def __len__(self) -> int:
        return len(self.segment)

    def __getitem__(self, rows: slice | Ints | Mask | list[int]) -> "Anchors":
        return Anchors(self.segment[rows], self.along[rows], self.off_road_km[rows])


class Snapper:
    """A spatial index of the segments that a point may join."""

    def __init__(self, roads: Roads) -> None:
        self._projection = LocalProjection.around(roads.bounds)
        self._lines = self._projection.project(roads.lines)
        self._segments = [np.flatnonzero(mask) for mask in _usable_segments(roads) if mask.any()]
        self._trees = [shapely.STRtree(self._lines[segments]) for segments in self._segments]
        if not self._trees:
            raise InputError(
                f"{roads.name} has only motorways, or one-way roads with no way back. "
                "Use roads that cover a wider area."
            )

    def snap(self, points: ArrayLike) -> Anchors:
        degrees = as_points(points)
        spots = shapely.points(self._projection.to_metres(degrees))
        segment = np.zeros(len(spots), dtype=np.int64)
        to_beat = np.full(len(spots), np.inf)
        for segments, tree in zip(self._segments, self._trees, strict=True):
            (_, nearest), metres = tree.query_nearest(
                spots, return_distance=True, all_matches=False
            )
            segment = np.where(metres < to_beat, segments[nearest], segment)
            to_beat = metres - _ISLAND_METRES
        lines = self._lines[segment]
        metres, length = shapely.line_locate_point(lines, spots), shapely.length(lines)
        along = metres / np.maximum(length, 1e-9)
        # At a junction every road there is open, not only the one that happened to be nearest.
        at_junction = np.minimum(metres, length - metres) < _AT_JUNCTION_METRES
        along = np.where(at_junction, along.round(), along)
        joins = shapely.get_coordinates(shapely.line_interpolate_point(lines, metres))
        return Anchors(segment, along, straight_km(degrees, self._projection.to_degrees(joins)))


def _usable_segments(roads: Roads) -> tuple[Mask, Mask]:
    """The segments of real networks, and those of small separate ones.

    A segment is usable if it lies on a round trip. A small pocket that hangs off a network by
    one-way roads is a trap, not an island, so it is in neither group.
    """
    _, loop = csgraph.connected_components(roads.arcs, connection="strong")
    _, land = csgraph.connected_components(roads.arcs, connection="weak")
    piece, land = loop[roads.start], land[roads.start]
    usable = (piece == loop[roads.end]) & (roads.grade != Grade.MOTORWAY)
    piece_km = np.bincount(piece, weights=roads.km * usable)[piece]
    largest_km = np.zeros(land.max() + 1)
    np.maximum.at(largest_km, land, piece_km)
    large = piece_km >= min(_NETWORK_KM, piece_km.max())
    return usable & large, usable & ~large & (piece_km == largest_km[land])
