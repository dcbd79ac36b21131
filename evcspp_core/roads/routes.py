"""The shapes of drives, for maps."""

import numpy as np
import shapely
from scipy.sparse import csgraph
from shapely.ops import substring

from evcspp_core.roads.driving import direct_km, entries, exits, with_sources
from evcspp_core.roads.network import Roads
from evcspp_core.roads.snapping import Anchors


def longer_route(roads: Roads, pair: Anchors) -> shapely.Geometry:
    """The longer of the drives there and back. There must be a route."""
    there, back = _route(roads, pair[:1], pair[1:]), _route(roads, pair[1:], pair[:1])
    _, pieces = max(there, back, key=lambda route: route[0])
    return shapely.line_merge(shapely.MultiLineString([p for p in pieces if p.length > 0]))


def roads_in_reach(roads: Roads, station: Anchors, km: float) -> shapely.Geometry:
    """The segments that lie wholly within a drive of a station, there and back."""
    near = np.ones(roads.arcs.shape[0], dtype=bool)
    for graph, doors in ((roads.forward, exits), (roads.backward, entries)):
        extended = with_sources(graph, *doors(roads, station))
        near &= np.isfinite(csgraph.dijkstra(extended, indices=len(near), limit=km)[:-1])
    return shapely.MultiLineString(list(roads.lines[near[roads.start] & near[roads.end]]))


def _route(roads: Roads, origin: Anchors, target: Anchors) -> tuple[float, list[shapely.Geometry]]:
    def part(anchor: Anchors, to: float) -> shapely.Geometry:
        return substring(roads.lines[anchor.segment[0]], anchor.along[0], to, normalized=True)

    source, (first, first_km) = roads.arcs.shape[0], exits(roads, origin)
    graph = with_sources(roads.forward, first, first_km)
    km, previous = csgraph.dijkstra(graph, indices=source, return_predecessors=True)
    (last,), (last_km,) = entries(roads, target)
    door = int((km[last] + last_km).argmin())
    total, direct = float(km[last[door]] + last_km[door]), direct_km(roads, origin, target).item()
    if direct <= total:
        return direct, [part(origin, target.along[0])]
    path = [last[door]]
    while previous[path[-1]] != source:
        path.append(previous[path[-1]])
    between = roads.lines[roads.arcs[path[1:], path[:-1]] - 1] if len(path) > 1 else []
    leaves_by = int(np.where(first[0] == path[-1], first_km[0], np.inf).argmin())
    return total, [part(origin, leaves_by), *between, part(target, door)]
