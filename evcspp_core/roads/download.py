"""Find a place, and download its roads from OpenStreetMap."""

import contextlib
import gzip
import hashlib
import tempfile
import time
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import networkx as nx
import osmnx as ox
import shapely

from evcspp_core.errors import InputError
from evcspp_core.files import write_atomically
from evcspp_core.paths import user_folder
from evcspp_core.places.geography import area_km2, bounds_of, widened
from evcspp_core.places.place import Point
from evcspp_core.roads import tags
from evcspp_core.roads.building import from_graph
from evcspp_core.roads.network import NoRoadsError, Roads
from evcspp_core.roads.roads_csv import roads_from_csv, roads_to_csv
from evcspp_core.roads.services import NOMINATIM, OVERPASS

MOST_KM2 = 10_000  # more is unkind to a free service, and slower than an extract
_CACHE_SECONDS = 90 * 24 * 3600
_POINT_RADIUS_KM = 5
_BORDER_DEGREES = 0.01  # about a km, since drives cross a city's border


@dataclass(frozen=True)
class Extent:
    """An area to download."""

    name: str
    shape: shapely.Geometry

    @property
    def km2(self) -> float:
        return area_km2(self.shape)

    def check_size(self) -> None:
        if self.km2 > MOST_KM2:
            raise InputError(
                f"{self.name} covers {self.km2:,.0f} km², and a download may cover {MOST_KM2:,}. "
                "Choose a smaller area, or bring an .osm.pbf extract."
            )


def around(
    points: Sequence[Point], margin_km: float, name: str = "The area around the study"
) -> Extent:
    return Extent(name, shapely.box(*widened(bounds_of(points), margin_km)))


def find_place(query: str) -> Extent:
    """Ask Nominatim for the best match. One that is only a point gets 5 km around it."""

    def search() -> Extent:
        try:
            found = ox.geocode_to_gdf(query, which_result=1).iloc[0]
        except (ValueError, KeyError):
            raise InputError(
                f"No place called {query} was found. Check the spelling, or add its country."
            ) from None
        if found.geometry.area == 0:
            return around(
                shapely.get_coordinates(found.geometry), _POINT_RADIUS_KM, found.display_name
            )
        return Extent(found.display_name, shapely.make_valid(found.geometry))

    return NOMINATIM.call(search, user_folder("cache") / "places", lambda _: None)


def download_roads(
    extent: Extent, *, report: Callable[[str], None], should_stop: object = None
) -> Roads:
    """Download an area's drivable roads, or take them from the cache.

    A request cannot be interrupted, so a job is stopped by ending its process.
    """
    extent.check_size()
    key = hashlib.sha256(OVERPASS.url.encode() + extent.shape.wkb).hexdigest()
    cached = user_folder("cache") / "roads" / f"{key}.csv.gz"
    with contextlib.suppress(OSError, EOFError, ValueError, KeyError, zlib.error):
        if time.time() - cached.stat().st_mtime < _CACHE_SECONDS:
            return roads_from_csv(
                gzip.decompress(cached.read_bytes()), name=extent.name, credit=tags.OSM_CREDIT
            )

    report("Contacting the road server.")
    OVERPASS.check_reachable()
    report(f"Downloading {extent.km2:,.0f} km² of roads. A city takes a minute or two.")
    with tempfile.TemporaryDirectory() as tiles:  # so that a retry fetches only what is missing
        graph = OVERPASS.call(lambda: _fetch(extent), Path(tiles), report)
    report(f"Joining {len(graph):,} points into a network.")
    roads = from_graph(
        ox.simplify_graph(_for_cars(graph), remove_rings=False),
        name=extent.name,
        credit=tags.OSM_CREDIT,
    )
    with contextlib.suppress(InputError):  # a full disk need not lose the download
        write_atomically(cached, gzip.compress(roads_to_csv(roads), 3), make_folder=True)
    return roads


def _fetch(extent: Extent) -> nx.MultiDiGraph:
    ox.settings.all_oneway = True  # keeps the raw tags, since OSMnx misses implied one-way streets
    ox.settings.useful_tags_way = ["highway", "oneway", "junction", "area", *tags.ACCESS_KEYS]
    try:
        return ox.graph_from_polygon(
            extent.shape.buffer(_BORDER_DEGREES).simplify(_BORDER_DEGREES / 4),
            custom_filter=f'["highway"~"^({"|".join(tags.DRIVABLE)})$"]',
            simplify=False,
            retain_all=True,
            truncate_by_edge=True,
        )
    except ValueError as error:
        if "missing nodes" in str(error):
            raise InputError("The road server sent only part of its answer. Try again.") from error
        raise NoRoadsError(extent.name) from error
    finally:
        ox.settings.all_oneway = False


def _for_cars(graph: nx.MultiDiGraph) -> nx.MultiDiGraph:
    """OSMnx has added each way once, already turned round if it runs against its drawing."""
    for u, v, key, data in list(graph.edges(keys=True, data=True)):
        if not tags.is_drivable(data):
            graph.remove_edge(u, v, key)
        elif tags.direction_of(data) == 0:
            graph.add_edge(v, u, **data)
    return graph
