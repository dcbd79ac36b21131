"""Read GraphML as OSMnx writes it."""

import gzip
import zlib
from pathlib import Path
from xml.etree.ElementTree import ParseError

import networkx as nx
import osmnx as ox

from evcspp_core.errors import InputError
from evcspp_core.files import require_file
from evcspp_core.roads.network import Roads, from_graph


def read_graphml(path: Path) -> Roads:
    require_file(path)
    try:
        content = path.read_bytes()
        if content.startswith(b"\x1f\x8b"):
            content = gzip.decompress(content)
        graph = ox.load_graphml(graphml_str=content.decode("utf-8-sig"))
        if ox.projection.is_projected(graph.graph["crs"]):
            graph = ox.project_graph(graph, to_latlong=True)
        return from_graph(graph, name=path.name, credit=f"Roads: {path.name}")
    except InputError:
        raise
    except (
        ParseError,
        nx.NetworkXError,
        KeyError,
        ValueError,
        EOFError,
        OSError,
        zlib.error,
    ) as error:
        raise InputError(
            f"{path.name} is not a whole GraphML road network ({error}). "
            "Save it again with OSMnx's save_graphml."
        ) from error
