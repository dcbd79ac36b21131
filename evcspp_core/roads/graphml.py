"""Read GraphML from any version of OSMnx."""

import gzip
import math
import re
import zlib
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

import networkx as nx
import osmnx as ox
import pyproj

from evcspp_core.errors import InputError
from evcspp_core.roads.building import from_graph
from evcspp_core.roads.network import Roads
from evcspp_core.roads.tags import credit_for, is_drivable

_DAMAGE = (
    ParseError,
    nx.NetworkXError,
    KeyError,
    ValueError,
    TypeError,
    EOFError,
    OSError,
    zlib.error,
    pyproj.exceptions.CRSError,
)


def read_graphml(path: Path) -> Roads:
    try:
        graph = _drivable(_in_degrees(_load(path)))
        highways = {str(highway) for *_, highway in graph.edges(data="highway")}
        return from_graph(graph, name=path.name, credit=credit_for(path.name, highways))
    except InputError:
        raise
    except _DAMAGE as error:
        cause = f"it has no {error} values" if isinstance(error, KeyError) else error
        raise InputError(
            f"{path.name} is not a whole GraphML road network: {cause}. "
            "Save it again with OSMnx's save_graphml."
        ) from error


def _load(path: Path) -> nx.MultiDiGraph:
    content: Any = path.read_bytes()  # as bytes, the parser honours the declared encoding
    if content.startswith(b"\x1f\x8b"):
        content = gzip.decompress(content)
    as_text: dict[str, Any] = {"osmid": str}
    graph = ox.load_graphml(
        graphml_str=content,
        node_dtypes=as_text,
        edge_dtypes=as_text | {"oneway": str, "reversed": str},
    )
    return graph if graph.is_directed() else graph.to_directed()


def _in_degrees(graph: nx.MultiDiGraph) -> nx.MultiDiGraph:
    crs = str(graph.graph["crs"])
    if old_style := re.search(r"init\W+(epsg:\d+)", crs, re.IGNORECASE):
        graph.graph["crs"] = crs = old_style[1]
    if not all(math.isfinite(node["x"] + node["y"]) for node in graph.nodes.values()):
        raise ValueError("a junction has no position")
    if pyproj.CRS(crs).is_projected:
        graph.graph["simplified"] = True  # or OSMnx would leave the edges' shapes in metres
        return ox.project_graph(graph, to_latlong=True)
    if any(abs(node["x"]) > 180 or abs(node["y"]) > 90 for node in graph.nodes.values()):
        raise ValueError("its junctions are not in the degrees that it declares")
    return graph


def _drivable(graph: nx.MultiDiGraph) -> nx.MultiDiGraph:
    def is_open(start: int, tags: dict[str, Any]) -> bool:
        # An undirected graph keeps a one-way street's start in "from".
        against = tags.get("oneway") == "True" and str(tags.get("from", start)) != str(start)
        # OSMnx makes a motorway with no oneway tag two-way.
        against |= (
            tags.get("highway") == "motorway"
            and tags.get("oneway") == "False"
            and tags.get("reversed") == "True"
        )
        return not against and is_drivable({"highway": "road", **tags})

    edges = graph.edges(keys=True, data=True)
    graph.remove_edges_from([(u, v, key) for u, v, key, tags in edges if not is_open(u, tags)])
    return graph
