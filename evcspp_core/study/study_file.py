"""The ``.evcspp`` file: a versioned zip of JSON, GeoJSON and CSV. See docs/study-file.md."""

import io
import json
import weakref
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields
from typing import Any, Literal, TypeVar

import msgspec
import numpy as np
import shapely

from evcspp_core.errors import InputError
from evcspp_core.geography import Point
from evcspp_core.inputs.distance_table import DistanceTable
from evcspp_core.inputs.places import District, Place, Site
from evcspp_core.roads.meter import Meter
from evcspp_core.roads.storage import roads_from_csv, roads_to_csv
from evcspp_core.roads.straight_lines import StraightLines
from evcspp_core.study.results import Alternatives, Result
from evcspp_core.study.scenario import Scenario
from evcspp_core.study.settings import Settings
from evcspp_core.study.study import Distances, Source, Study
from evcspp_core.study.units import Units

VERSION = 2  # version 1 lacks only fields that have defaults

_FORMAT = "evcspp-study"
_MOST_BYTES = 2 * 10**9
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    KeyError,
    IndexError,
    ValueError,
    TypeError,
    AttributeError,
    RuntimeError,
    msgspec.MsgspecError,
    shapely.errors.ShapelyError,
)
_Place = TypeVar("_Place", Site, District)
_packed_distances: weakref.WeakKeyDictionary[Distances, bytes] = weakref.WeakKeyDictionary()


@dataclass(frozen=True, kw_only=True)
class _Distances:
    kind: Literal["roads", "table", "straight-lines"]
    name: str = ""
    credit: str = ""
    detour: float = 1.0
    labels: tuple[str, ...] = ()
    between_sites: Literal["waive", "estimate"] | None = None


@dataclass(frozen=True, kw_only=True)
class _Manifest:
    """The content of study.json. The fields after ``distances`` are the study's own."""

    format: str
    version: int
    distances: _Distances | None
    name: str
    settings: Settings
    units: Units
    sites_source: Source
    districts_source: Source
    sites_are_districts: bool
    far_points_kept: frozenset[Point]
    scenarios: tuple[Scenario, ...]
    result: Result | None
    alternatives: Alternatives | None = None


_OWN_FIELDS = [field.name for field in fields(_Manifest)][3:]


def pack(study: Study, comment: bytes = b"") -> bytes:
    own = {name: getattr(study, name) for name in _OWN_FIELDS}
    manifest = _Manifest(
        format=_FORMAT, version=VERSION, distances=_describe(study.distances), **own
    )
    buffer = io.BytesIO(_pack_distances(study.distances) if study.distances else b"")
    with zipfile.ZipFile(buffer, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("study.json", msgspec.json.format(msgspec.json.encode(manifest)))
        archive.writestr("sites.geojson", _to_geojson(study.sites))
        archive.writestr("districts.geojson", _to_geojson(study.districts))
        archive.comment = comment
    return buffer.getvalue()


def unpack(content: bytes, name: str) -> Study:
    with _opened(content, name) as archive:
        manifest = msgspec.json.decode(archive.read("study.json"), type=_Manifest)
        return Study(
            sites=_from_geojson(archive.read("sites.geojson"), Site),
            districts=_from_geojson(archive.read("districts.geojson"), District),
            distances=_read_distances(archive, manifest.distances) if manifest.distances else None,
            **{field: getattr(manifest, field) for field in _OWN_FIELDS},
        )


def peek(content: bytes, name: str) -> tuple[str, bytes]:
    """A study's name and its zip comment, without reading its roads."""
    with _opened(content, name) as archive:
        return str(json.loads(archive.read("study.json"))["name"]), archive.comment


@contextmanager
def _opened(content: bytes, name: str) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > _MOST_BYTES:
                raise ValueError("it unpacks to over 2 GB")
            header = json.loads(archive.read("study.json"))
            if header["format"] != _FORMAT or header["version"] < 1:
                raise ValueError("it is of another format")
            if header["version"] <= VERSION:
                yield archive
                return
    except _DAMAGE as error:
        cause = str(error).strip("\"'.")[:200]
        raise InputError(
            f"{name} is damaged, or is not a study file ({cause}). Ask for a fresh copy."
        ) from error
    raise InputError(
        f"{name} was saved by a newer EVCSPP, in format {header['version']}. This one reads up to "
        f"{VERSION}. Update the app."
    )


def _describe(distances: Distances | None) -> _Distances | None:
    if isinstance(distances, Meter):
        return _Distances(kind="roads", name=distances.roads.name, credit=distances.roads.credit)
    if isinstance(distances, DistanceTable):
        return _Distances(
            kind="table",
            name=distances.name,
            labels=distances.labels,
            between_sites=distances.between_sites,
        )
    return _Distances(kind="straight-lines", detour=distances.detour) if distances else None


def _pack_distances(distances: Distances) -> bytes:
    """A zip of the one large member, made once, since every edit is saved."""
    if distances not in _packed_distances:
        with zipfile.ZipFile(
            buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=3
        ) as archive:
            if isinstance(distances, Meter):
                archive.writestr("roads.csv", roads_to_csv(distances.roads))
            elif isinstance(distances, DistanceTable):
                rows = (",".join(map(repr, row)) for row in distances.km.tolist())
                archive.writestr("distances.csv", "\n".join(rows))
        _packed_distances[distances] = buffer.getvalue()
    return _packed_distances[distances]


def _read_distances(archive: zipfile.ZipFile, about: _Distances) -> Distances:
    if about.kind == "roads":
        return Meter(
            roads_from_csv(archive.read("roads.csv"), name=about.name, credit=about.credit)
        )
    if about.kind == "straight-lines":
        return StraightLines(about.detour)
    km = np.loadtxt(io.BytesIO(archive.read("distances.csv")), delimiter=",", ndmin=2)
    if km.shape != (len(about.labels),) * 2 or (km < 0).any():
        raise ValueError("its distance table does not fit its labels")
    return DistanceTable(about.name, about.labels, km, about.between_sites)


def _to_geojson(places: Sequence[Place]) -> bytes:
    shapes = [getattr(place, "outline", None) or shapely.Point(place.point) for place in places]
    features = [
        {
            "type": "Feature",
            "properties": {name: value for name, value in vars(place).items() if name != "outline"},
            "geometry": msgspec.Raw(geometry),
        }
        for place, geometry in zip(
            places, shapely.to_geojson(np.array(shapes, object)), strict=True
        )
    ]
    return msgspec.json.encode({"type": "FeatureCollection", "features": features}, enc_hook=float)


def _from_geojson(content: bytes, kind: type[_Place]) -> tuple[_Place, ...]:
    places = []
    for feature in json.loads(content)["features"]:
        properties: dict[str, Any] = feature["properties"]
        if feature["geometry"]["type"] in ("Polygon", "MultiPolygon"):
            properties["outline"] = shapely.geometry.shape(feature["geometry"])
        places.append(msgspec.convert(properties, kind))
    return tuple(places)
