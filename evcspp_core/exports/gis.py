"""GeoPackage and GeoJSON, in WGS 84."""

import json
import tempfile
from pathlib import Path

import geopandas as gpd
import pandas as pd
import shapely

from evcspp_core.analysis.hops import plan_hops
from evcspp_core.display import tables
from evcspp_core.display.provenance import caveats_of, credits_of
from evcspp_core.display.sentences import plan_notes
from evcspp_core.exports.document import Document
from evcspp_core.exports.safe_text import printable
from evcspp_core.places.geography import split_at_antimeridian


def geopackage(document: Document) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path, credit = (
            Path(folder, "plan.gpkg"),
            printable("; ".join(credits_of(document.outcome.study))),
        )
        for name, layer in _layers(document).items():
            kind = "MultiLineString" if name == "hops" else None  # known even if there are none
            # Older versions of ArcGIS and QGIS warn about any later version of the format.
            layer.to_file(
                path,
                layer=name,
                geometry_type=kind,
                promote_to_multi=kind and True,
                VERSION="1.2",
                layer_metadata={"DESCRIPTION": credit},
            )
        return path.read_bytes()


def geojson(document: Document) -> bytes:
    """One collection, whose ``layer`` field tells sites, districts and hops apart."""
    features = [
        feature
        for name, layer in _layers(document).items()
        for feature in layer.assign(layer=name).to_geo_dict(na="drop", drop_id=True)["features"]
    ]
    collection = {
        "type": "FeatureCollection",
        "attribution": "; ".join(credits_of(document.outcome.study)),
        "features": features,
    }
    return json.dumps(collection, ensure_ascii=False, allow_nan=False).encode("utf-8")


def _in_pieces(path: shapely.Geometry) -> shapely.Geometry:
    """Cut a path at the antimeridian, or a GIS would draw it round the world."""
    pieces = split_at_antimeridian(path)
    return pieces[0] if len(pieces) == 1 else shapely.multilinestrings(shapely.get_parts(pieces))


def _layers(document: Document) -> dict[str, gpd.GeoDataFrame]:
    outcome, study = document.outcome, document.outcome.study
    outlines = [district.outline for district in study.districts]
    centres = [shapely.Point(district.point) for district in study.districts]
    hops = plan_hops(study, outcome.chosen)
    hop_rows = [(hop.one.name, hop.other.name, round(hop.km, 3)) for hop in hops]
    layers = {
        "sites": (tables.sites_table(outcome), [shapely.Point(site.point) for site in study.sites]),
        "districts": (
            tables.districts_table(outcome),
            centres if None in outlines else shapely.orient_polygons(outlines),
        ),
        "hops": (
            pd.DataFrame(hop_rows, columns=["from_site", "to_site", "km"]),
            [_in_pieces(hop.path) for hop in hops],
        ),
    }
    notes = " ".join([*plan_notes(outcome), *caveats_of(study)])
    return {
        name: gpd.GeoDataFrame(
            table.assign(notes=notes).map(lambda v: printable(v) if isinstance(v, str) else v),
            geometry=list(shapes),
            crs=4326,
        )
        for name, (table, shapes) in layers.items()
    }
