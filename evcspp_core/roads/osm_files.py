"""Read OpenStreetMap extracts as a stream, keeping only the drivable ways."""

import tempfile
from array import array
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import osmium

from evcspp_core.errors import InputError
from evcspp_core.places.geography import Bounds
from evcspp_core.roads import tags
from evcspp_core.roads.building import from_ways
from evcspp_core.roads.network import Roads


def read_osm(path: Path, clip: Bounds | None = None) -> Roads:
    """Read the ways that touch ``clip``, or all of them."""
    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            # A country's node positions go in a file, which the system pages in as needed.
            return _read(
                path, clip, f"sparse_file_array,{Path(scratch, 'nodes')}" if clip else "flex_mem"
            )
    except (RuntimeError, UnicodeDecodeError, osmium.InvalidLocationError) as error:
        raise InputError(
            f"{path.name} is not a whole OpenStreetMap file ({error}). Download it again."
        ) from error


def _read(path: Path, clip: Bounds | None, index: str) -> Roads:
    nodes, coordinates, sizes, directions, grades = array("q"), array("d"), [], [], []
    highways = set()
    for way in _ways(path, index):
        if clip and not _touches(way, clip):
            continue
        way_tags = {tag.k: tag.v for tag in way.tags}
        if tags.is_drivable(way_tags):
            for node in way.nodes:
                nodes.append(node.ref)
                coordinates.extend(
                    (node.lon, node.lat) if node.location.valid() else (np.nan, np.nan)
                )
            sizes.append(len(way.nodes))
            directions.append(tags.direction_of(way_tags))
            grades.append(tags.grade_of(way_tags))
            highways.add(way_tags["highway"])

    node_ids, points = np.array(nodes, dtype=np.int64), np.array(coordinates).reshape(-1, 2)
    if (unsaved := node_ids < 0).any():  # an editor's new nodes, which the index cannot hold
        new = {
            n.id: (n.lon, n.lat)
            for n in osmium.FileProcessor(_file(path), osmium.osm.NODE)
            if isinstance(n, osmium.osm.Node) and n.id < 0
        }
        points[unsaved] = [new.get(ref, (np.nan, np.nan)) for ref in node_ids[unsaved].tolist()]
    # A way that leaves the extract and comes back is two ways, not one with a jump.
    owner, known = np.repeat(np.arange(len(sizes)), sizes), ~np.isnan(points[:, 0])
    starts = (np.diff(owner, prepend=-1) != 0) | ~known
    return from_ways(
        points[known],
        node_ids[known],
        (starts.cumsum() - 1)[known],
        np.array(directions, dtype=np.int64)[owner[starts]],
        np.array(grades, dtype=np.int64)[owner[starts]],
        name=path.name,
        credit=tags.credit_for(path.name, highways),
    )


def _ways(path: Path, index: str) -> Iterator[osmium.osm.Way]:
    """Nodes get a pass of their own, since Overpass writes them after their ways."""
    positions = osmium.NodeLocationsForWays(osmium.index.create_map(index))
    positions.ignore_errors()
    with osmium.io.Reader(_file(path), osmium.osm.NODE) as reader:
        osmium.apply(reader, positions)
    roads = osmium.filter.TagFilter(*(("highway", kind) for kind in tags.DRIVABLE))
    for way in (
        osmium.FileProcessor(_file(path), osmium.osm.WAY).with_filter(roads).with_filter(positions)
    ):
        if isinstance(way, osmium.osm.Way):
            yield way


def _file(path: Path) -> osmium.io.File:
    """Go by the content, since browsers unpack and rename downloads."""
    with path.open("rb") as file:
        head = file.read(32)
    kind = (
        "pbf"
        if b"OSMHeader" in head
        else {b"\x1f\x8b": "osm.gz", b"BZ": "osm.bz2"}.get(head[:2], "osm")
    )
    return osmium.io.File(str(path.resolve()), kind)


def _touches(way: osmium.osm.Way, clip: Bounds) -> bool:
    """Whether the box around a way's ends and middle meets the clip. Reading every node is slow."""
    count = len(way.nodes)
    sample = [way.nodes[i].location for i in (0, count // 2, count - 1)] if count else []
    if not sample or not all(location.valid() for location in sample):
        return bool(sample)
    lons, lats = [location.lon for location in sample], [location.lat for location in sample]
    west, south, east, north = clip
    return min(lons) <= east and max(lons) >= west and min(lats) <= north and max(lats) >= south
