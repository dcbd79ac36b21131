"""Road networks small enough to follow by hand. Positions are km east and north of 0, 0."""

import math

import networkx as nx

from evcspp_core.roads.building import from_graph


def at(east, north):
    return east / 111.3195, north / 110.5743


def town_graph(*streets):
    """Each street is (from, to), and may add "one-way" or a highway tag."""
    graph = nx.MultiDiGraph(crs="epsg:4326")
    ids = {}
    for start, end, *tags in streets:
        for position in (start, end):
            lon, lat = at(*position)
            graph.add_node(ids.setdefault(position, len(ids) + 1), x=lon, y=lat)
        highway = next((tag for tag in tags if tag != "one-way"), "residential")
        for a, b in [(start, end), (end, start)][: 1 if "one-way" in tags else 2]:
            graph.add_edge(ids[a], ids[b], length=math.dist(a, b) * 1000, highway=highway)
    return graph


def town(*streets):
    return from_graph(town_graph(*streets), name="Town", credit="")


ONE_WAY_BLOCK = [
    ((0, 0), (2, 0), "one-way"),
    ((2, 0), (2, 2), "one-way"),
    ((2, 2), (0, 2), "one-way"),
    ((0, 2), (0, 0), "one-way"),
]
