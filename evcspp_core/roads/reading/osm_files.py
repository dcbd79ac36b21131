"""Read OpenStreetMap extracts as a stream."""

import math
import tempfile
import zlib
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from xml.parsers.expat import ExpatError

import osmium

from evcspp_core.errors import InputError
from evcspp_core.places.geography import Bounds
from evcspp_core.roads.network import Roads
from evcspp_core.roads.reading import tags
from evcspp_core.roads.reading.landmark_tags import SORTS, WANTED
from evcspp_core.roads.reading.osm_landmarks import OsmLandmarks, Vertex
from evcspp_core.roads.reading.osm_ways import OsmWays
from evcspp_core.roads.reading.osm_xml import Deleted, find_deleted
from evcspp_core.roads.reading.road_options import RoadOptions
from evcspp_core.text import count

_DAMAGE = (
    RuntimeError,
    ValueError,
    EOFError,
    OSError,
    zlib.error,
    ExpatError,
    osmium.InvalidLocationError,
)
_NOWHERE = (math.nan, math.nan)


def read_osm(path: Path, options: RoadOptions, clip: Bounds | None = None) -> Roads:
    """Read the ways that touch ``clip``, or all of them."""
    ways, landmarks = OsmWays(path.name, options), OsmLandmarks()
    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            # A country's node positions go in a file, which the system pages in as needed.
            index = f"sparse_file_array,{Path(scratch, 'nodes')}" if clip else "flex_mem"
            deleted = _Extract(path).read_into(ways, landmarks, clip, index)
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            f"{path.name} is not a whole OpenStreetMap file ({error}). Download it again."
        ) from error
    notes = [f"Left out, as marked deleted: {count(deleted, 'line')}."] if deleted else []
    roads = ways.build(notes)
    return replace(roads, landmarks=landmarks.build(roads.by_car.bounds))


class _Extract:
    def __init__(self, path: Path) -> None:
        kind = _kind_of(path)
        self._file = osmium.io.File(str(path.resolve()), kind)
        self._deleted = Deleted() if kind == "pbf" else find_deleted(path, kind)

    def read_into(
        self, ways: OsmWays, landmarks: OsmLandmarks, clip: Bounds | None, index: str
    ) -> int:
        """Return how many roads were passed over because they are marked as deleted."""
        positions = osmium.NodeLocationsForWays(osmium.index.create_map(index))
        positions.ignore_errors()
        # Nodes get a pass of their own, since Overpass writes them after their ways.
        nodes = osmium.FileProcessor(self._file, osmium.osm.NODE).with_filter(positions)
        for node in nodes.with_filter(osmium.filter.KeyFilter(*tags.NODE_KEYS, *SORTS)):
            assert isinstance(node, osmium.osm.Node)
            if node.id not in self._deleted.nodes:
                node_tags = dict(node.tags)
                ways.add_node(node.id, node_tags)
                if node.location.valid() and _is_within(node.location, clip):
                    landmarks.add_node(node_tags, node.lon, node.lat)
        self._read_landmarks(landmarks, positions, clip)

        deleted = 0
        for way in self._ways(osmium.filter.KeyFilter("highway", "route"), positions):
            if way.deleted or way.id in self._deleted.ways:
                deleted += 1
            elif clip is None or _touches(way, clip):
                way_tags = dict(way.tags)
                if "highway" in way_tags or way_tags["route"] == "ferry":
                    ways.add_way(way_tags, self._vertices(way))
                if "highway" in way_tags and landmarks.wants_way(way.id, way_tags):
                    landmarks.add_way(way.id, way_tags, self._vertices(way))
        return deleted

    def _read_landmarks(
        self, landmarks: OsmLandmarks, positions: osmium.NodeLocationsForWays, clip: Bounds | None
    ) -> None:
        """All but the nodes and the streets, which are read with the roads."""
        relations = osmium.FileProcessor(self._file, osmium.osm.RELATION)
        for relation in relations.with_filter(osmium.filter.TagFilter(*WANTED)):
            assert isinstance(relation, osmium.osm.Relation)
            members = [member.ref for member in relation.members if member.type == "w"]
            landmarks.add_relation(dict(relation.tags), [way for way in members if way > 0])
        seen = set(self._deleted.ways)
        wanted = [osmium.filter.TagFilter(*WANTED), osmium.filter.IdFilter(landmarks.members)]
        for chosen in wanted if landmarks.members else wanted[:1]:
            for way in self._ways(chosen, positions):
                is_near = clip is None or _touches(way, clip)
                if is_near and way.id not in seen and "highway" not in way.tags:
                    seen.add(way.id)
                    landmarks.add_way(way.id, dict(way.tags), self._vertices(way))

    def _ways(
        self, chosen: osmium.BaseFilter, positions: osmium.NodeLocationsForWays
    ) -> Iterator[osmium.osm.Way]:
        lines = osmium.FileProcessor(self._file, osmium.osm.WAY)
        for way in lines.with_filter(chosen).with_filter(positions):
            assert isinstance(way, osmium.osm.Way)
            yield way

    def _vertices(self, way: osmium.osm.Way) -> Iterator[Vertex]:
        for node in way.nodes:
            number, location = node.ref, node.location
            if number in self._deleted.nodes:
                yield number, *_NOWHERE
            elif number < 0:
                yield number, *self._unsaved_nodes.get(number, _NOWHERE)
            elif location.valid():
                yield number, location.lon, location.lat
            else:
                yield number, *_NOWHERE

    @cached_property
    def _unsaved_nodes(self) -> dict[int, tuple[float, float]]:
        """An editor's new nodes have ids below 0, which the index of positions cannot hold."""
        nodes = osmium.FileProcessor(self._file, osmium.osm.NODE)
        return {n.id: (n.lon, n.lat) for n in nodes if isinstance(n, osmium.osm.Node) and n.id < 0}


def _kind_of(path: Path) -> str:
    """Go by the content, since browsers unpack and rename downloads."""
    with path.open("rb") as file:
        head = file.read(32)
    if b"OSMHeader" in head:
        return "pbf"
    return {b"\x1f\x8b": "osm.gz", b"BZ": "osm.bz2"}.get(head[:2], "osm")


def _is_within(location: osmium.osm.Location, clip: Bounds | None) -> bool:
    west, south, east, north = clip or (-180, -90, 180, 90)
    return south <= location.lat <= north and (location.lon - west) % 360 <= east - west


def _touches(way: osmium.osm.Way, clip: Bounds) -> bool:
    """Whether the box around a way's ends and middle meets the clip. Reading every node is slow."""
    size = len(way.nodes)
    sample = [way.nodes[i].location for i in (0, size // 2, size - 1)] if size else []
    if not sample or not all(location.valid() for location in sample):
        return bool(sample)
    west, south, east, north = clip
    turns = round(((west + east) / 2 - sample[0].lon) / 360)  # 0, unless across the antimeridian
    lons = [location.lon + 360 * turns for location in sample]
    lats = [location.lat for location in sample]
    return min(lons) <= east and max(lons) >= west and min(lats) <= north and max(lats) >= south
