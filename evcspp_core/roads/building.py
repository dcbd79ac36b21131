"""Make a road network from an OSMnx graph, or from lines that share their vertices."""

from typing import Any

import networkx as nx
import numpy as np
import osmnx as ox
import shapely

from evcspp_core.errors import InputError
from evcspp_core.model.arrays import Floats, Ints
from evcspp_core.roads.network import NoRoadsError, Roads
from evcspp_core.roads.tags import grade_of


def from_graph(graph: nx.MultiDiGraph, *, name: str, credit: str) -> Roads:
    """Convert an OSMnx graph in degrees, pairing the two directions of each street."""
    graph.remove_nodes_from(list(nx.isolates(graph)))
    number = {node: i for i, node in enumerate(graph)}
    xy = np.array([(data["x"], data["y"]) for _, data in graph.nodes(data=True)], dtype=float)
    rows: list[list[Any]] = []
    unpaired: dict[tuple[int, int, float], int] = {}
    for u, v, data in graph.edges(data=True):
        start, end, metres = number[u], number[v], float(data["length"])
        twin = unpaired.pop((end, start, round(metres, 2)), None)
        if twin is not None:
            rows[twin][3] = True
            continue
        unpaired[start, end, round(metres, 2)] = len(rows)
        rows.append([start, end, metres, False, grade_of(data), data.get("geometry")])
    if not rows:
        raise NoRoadsError(name)

    starts, ends, lengths, two_way, grades, shapes = map(np.array, zip(*rows, strict=True))
    if not (np.isfinite(lengths) & (lengths >= 0)).all():
        raise InputError(f"{name} has roads with a negative or missing length. Export it again.")
    straight = shapely.linestrings(np.stack([xy[starts], xy[ends]], axis=1))
    lines = np.where(shapely.is_missing(shapes), straight, shapes)
    first = shapely.get_coordinates(shapely.get_point(lines, 0))
    backwards = np.hypot(*(first - xy[starts]).T) > np.hypot(*(first - xy[ends]).T)
    lines[backwards] = shapely.reverse(lines[backwards])
    return Roads(name, credit, starts, ends, lengths / 1000, two_way, grades, lines)


def from_ways(
    points: Floats, node: Ints, way: Ints, direction: Ints, grade: Ints, *, name: str, credit: str
) -> Roads:
    """Cut ways into segments wherever they share a node.

    Args:
        points: Every way's vertices, in degrees, one way after another.
        node: Per vertex. Vertices with the same number are joined.
        way: Per vertex: its way's index.
        direction: Per way: 1 as drawn, -1 against that, 0 both.
        grade: Per way.
    """
    steps = np.flatnonzero((way[1:] == way[:-1]) & (node[1:] != node[:-1]))  # by first vertex
    if not len(steps):
        raise NoRoadsError(name)
    _, node = np.unique(node, return_inverse=True)
    degree = np.bincount(np.concatenate([node[steps], node[steps + 1]]))
    opens = (np.diff(way[steps], prepend=-1) != 0) | (degree[node[steps]] != 2)
    segment, first = opens.cumsum() - 1, steps[opens]
    last = steps[np.append(opens[1:], True)] + 1
    (lon, lat), (next_lon, next_lat) = points[steps].T, points[steps + 1].T
    km = np.bincount(segment, ox.distance.great_circle(lat, lon, next_lat, next_lon)) / 1000
    owners = np.concatenate([segment, np.arange(len(last))])
    order = np.argsort(owners, kind="stable")
    lines = shapely.linestrings(points[np.concatenate([steps, last])[order]], indices=owners[order])
    against = direction[way[first]] < 0
    lines[against] = shapely.reverse(lines[against])
    ends = np.where(against, [node[last], node[first]], [node[first], node[last]])
    start, end = np.unique(ends, return_inverse=True)[1].reshape(2, -1)
    return Roads(name, credit, start, end, km, direction[way[first]] == 0, grade[way[first]], lines)
