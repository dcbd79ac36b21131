"""Measuring drives: against NetworkX, on a large network, and for one more site."""

import resource
import tarfile

import networkx as nx
import numpy as np
import osmnx as ox
import pandas as pd
import shapely

from benchmarks.report import report, report_seconds, timed
from evcspp_core.roads.building import from_graph, from_ways
from evcspp_core.roads.road_distances import RoadDistances
from tests.cases import outside


def hong_kong() -> None:
    graph = ox.load_graphml(outside("hong_kong/hk_roads.graphml.gz"))
    parks = pd.read_csv(outside("hong_kong/car_parks_2024.csv"))
    points = list(zip(parks.longitude, parks.latitude, strict=True))
    roads = from_graph(graph, name="", credit="")
    _, ours = timed(lambda: RoadDistances(roads).measure(points, []))
    sources = np.random.default_rng(0).choice(list(graph), len(points)).tolist()
    _, theirs = timed(
        lambda: [
            len(nx.single_source_dijkstra_path_length(graph, s, weight="length")) for s in sources
        ]
    )
    measured = f"{theirs / ours:.0f}x ({ours:.2f} s with snapping, and {theirs:.0f} s without)"
    report(f"{len(points)} car parks, against NetworkX", measured, "30x", theirs / ours >= 30)


def nanjing_table(name: str) -> np.ndarray:
    with tarfile.open(outside(f"roads/Nanjing.{name}.tar.gz")) as archive:
        member = next(member for member in archive if member.isfile())
        rows = [line.split() for line in archive.extractfile(member) if not line.startswith(b"#")]
    return np.array([row for row in rows if len(row) > 1], float)


def nanjing() -> None:
    lon_lat, edges = nanjing_table("co")[:, ::-1], nanjing_table("road-d")
    ends = np.unique(np.sort(edges[:, :2].astype(np.int64)), axis=0).ravel()  # listed both ways
    two_way = np.zeros(len(ends) // 2, dtype=np.int64)
    roads = from_ways(
        lon_lat[ends], ends, np.arange(len(ends)) // 2, two_way, two_way + 3, name="", credit=""
    )
    middles = shapely.centroid(np.random.default_rng(0).choice(roads.lines, 1001, replace=False))
    points, distances = list(map(tuple, shapely.get_coordinates(middles))), RoadDistances(roads)
    _, seconds = timed(lambda: distances.measure(points[:1000], []))
    gigabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    work = f"1,000 points on Nanjing's {roads.arcs.shape[0]:,} junctions"
    report(
        work, f"{seconds:.1f} s, {gigabytes:.2f} GB", "30 s, 1 GB", seconds < 30 and gigabytes < 1
    )
    report_seconds("One more site there", timed(lambda: distances.measure(points, []))[1], 0.3)


if __name__ == "__main__":
    nanjing()
    hong_kong()
