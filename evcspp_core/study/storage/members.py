"""The members of a study file that hold places and distances, as GeoJSON and CSV."""

import io
import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

import msgspec
import numpy as np
import shapely

from evcspp_core.places.district import District
from evcspp_core.places.site import Site
from evcspp_core.roads.distance_table import DistanceTable
from evcspp_core.roads.road_distances import RoadDistances
from evcspp_core.roads.roads_csv import roads_from_csv, roads_to_csv
from evcspp_core.roads.straight_lines import StraightLines
from evcspp_core.study.study import Distances

_Place = TypeVar("_Place", Site, District)


@dataclass(frozen=True, kw_only=True)
class DistancesEntry:
    """What study.json says about some distances. Their figures are in the member ``file``."""

    kind: Literal["roads", "table", "straight-lines"]
    file: str = ""
    name: str = ""
    credit: str = ""
    detour: float = 1.0
    labels: tuple[str, ...] = ()
    between_sites: Literal["waive", "estimate"] | None = None


def describe_distances(distances: Distances, file: str) -> DistancesEntry:
    if isinstance(distances, RoadDistances):
        roads = distances.roads
        return DistancesEntry(kind="roads", file=file, name=roads.name, credit=roads.credit)
    if isinstance(distances, DistanceTable):
        return DistancesEntry(
            kind="table",
            file=file,
            name=distances.name,
            labels=distances.labels,
            between_sites=distances.between_sites,
        )
    return DistancesEntry(kind="straight-lines", detour=distances.detour)


def distances_to_csv(distances: RoadDistances | DistanceTable) -> bytes:
    if isinstance(distances, RoadDistances):
        return roads_to_csv(distances.roads)
    rows = (",".join(map(repr, row)) for row in distances.km.tolist())
    return "\n".join(rows).encode()


def distances_from_csv(content: bytes, entry: DistancesEntry) -> Distances:
    """Raises ``ValueError`` or ``KeyError`` if the content is damaged."""
    if entry.kind == "straight-lines":
        return StraightLines(entry.detour)
    if entry.kind == "roads":
        return RoadDistances(roads_from_csv(content, name=entry.name, credit=entry.credit))
    km = np.loadtxt(io.BytesIO(content), delimiter=",", ndmin=2)
    if km.shape != (len(entry.labels),) * 2 or (km < 0).any():
        raise ValueError("its distance table does not fit its labels")
    return DistanceTable(entry.name, entry.labels, km, entry.between_sites)


def places_to_geojson(places: Sequence[Site] | Sequence[District]) -> bytes:
    """Every field becomes a property, except a district's outline, which is the geometry."""
    properties = [dict(vars(place)) for place in places]
    shapes = [
        fields.pop("outline", None) or shapely.Point(fields["lon"], fields["lat"])
        for fields in properties
    ]
    geometries = shapely.to_geojson(np.array(shapes, object))
    features = [
        {"type": "Feature", "properties": fields, "geometry": msgspec.Raw(geometry)}
        for fields, geometry in zip(properties, geometries, strict=True)
    ]
    return msgspec.json.encode({"type": "FeatureCollection", "features": features}, enc_hook=float)


def places_from_geojson(content: bytes, kind: type[_Place]) -> tuple[_Place, ...]:
    places = []
    for feature in json.loads(content)["features"]:
        properties: dict[str, Any] = feature["properties"]
        if feature["geometry"]["type"] in ("Polygon", "MultiPolygon"):
            properties["outline"] = shapely.geometry.shape(feature["geometry"])
        places.append(msgspec.convert(properties, kind))
    return tuple(places)
