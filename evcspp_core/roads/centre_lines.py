"""Read road centre lines from a GIS layer.

Lines join where they share a vertex, or where one ends on another. Lines that only cross do not
join, since one may be a bridge.
"""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy import sparse, spatial
from scipy.sparse import csgraph

from evcspp_core.errors import InputError, QuestionError
from evcspp_core.gis_files import in_degrees, list_layers, read_layer
from evcspp_core.model.arrays import Floats, Ints
from evcspp_core.places.geography import LocalProjection, Shapes
from evcspp_core.roads import tags
from evcspp_core.roads.building import from_ways
from evcspp_core.roads.network import NoRoadsError, Roads

_JOIN_METRES = 0.5
_DIRECTION_COLUMNS = ("oneway", "one_way", "direction", "dir", "dir_travel", "travel_dir")
_CLOSED = 2
_DIRECTIONS = {
    **dict.fromkeys(("", "0", "no", "false", "b", "both", "two-way", "alternating"), 0),
    **dict.fromkeys(("1", "yes", "y", "true", "f", "ft", "forward", "one-way"), 1),
    **dict.fromkeys(("-1", "t", "tf", "reverse", "backward"), -1),
    **dict.fromkeys(("closed", "reversible"), _CLOSED),
}


def read_centre_lines(
    path: Path,
    *,
    layer: str | None,
    direction_column: str | None,
    crs: str | None,
    bad_rows: str | None,
) -> Roads:
    frame = read_layer(path, _choose_layer(path, layer))
    if (shapeless := frame.index[frame.geometry.isna()]).size and bad_rows != "skip":
        raise QuestionError(
            f"{path.name}, feature {shapeless[0] + 1} has no shape that can be read "
            f"({shapeless.size:,} in all), so a road may be missing. Mend the file, or go on "
            f"without.",
            "bad-rows",
            {"skip": "Leave them out"},
        )
    frame = frame.explode()
    frame = frame[(frame.geom_type == "LineString") & ~frame.is_empty]
    if frame.empty:
        raise InputError(f"{path.name} holds no lines. Choose a file of road centre lines.")
    lines = in_degrees(frame.geometry.to_numpy(), crs or frame.crs, path.name)
    rows = _tags(frame)
    direction = _directions(frame, rows, direction_column, path.name)
    kept = np.array([tags.is_drivable(row) for row in rows]) & (direction != _CLOSED)
    if not kept.any():
        raise NoRoadsError(path.name)
    grade = np.array([tags.grade_of(row) for row in rows])
    credit = tags.credit_for(path.name, {str(row["highway"]) for row in rows})
    return from_ways(
        *_join(lines[kept]), direction[kept], grade[kept], name=path.name, credit=credit
    )


def _choose_layer(path: Path, wanted: str | None) -> str:
    layers = [
        name for name, kind in list_layers(path).items() if "Line" in kind or kind == "Unknown"
    ]
    if wanted in layers or (len(layers) == 1 and wanted is None):
        return wanted or layers[0]
    if not layers:
        raise InputError(f"{path.name} holds no lines. Choose a file of road centre lines.")
    raise QuestionError(
        f"Which layer of {path.name} holds the roads?", "road-layer", {n: n for n in layers}
    )


def _tags(frame: gpd.GeoDataFrame) -> list[dict[str, object]]:
    """A layer made from OpenStreetMap still has its tags. In any other, every line is a road."""
    table = pd.DataFrame(frame).rename(columns=str.lower).rename(columns={"fclass": "highway"})
    table = table.loc[:, ~table.columns.duplicated()]
    if "highway" not in table or not table["highway"].isin(tags.DRIVABLE).any():
        return [{"highway": "road"}] * len(table)
    table = table.filter(["highway", "junction", *tags.ACCESS_KEYS]).fillna("")
    return [
        {"highway": ""} | {str(k): v for k, v in row.items() if v}
        for row in table.to_dict("records")
    ]


def _directions(
    frame: gpd.GeoDataFrame, rows: list[dict[str, object]], column: str | None, name: str
) -> Ints:
    columns = [str(c) for c in frame.columns if c != frame.geometry.name]
    choices = {"none": "None: every road is two-way"} | {c: c for c in columns}
    column = column or next((c for c in columns if c.lower() in _DIRECTION_COLUMNS), "none")
    if column not in choices:
        raise QuestionError(f"{name} has no column {column}.", "direction-column", choices)
    cells = [None] * len(frame) if column == "none" else frame[column].tolist()
    codes = ["" if pd.isna(c) else str(c).strip().lower().removesuffix(".0") for c in cells]
    # N is "no" beside Y, but "closed" beside the FT and TF of ArcGIS. T and F need a B beside them.
    known = _DIRECTIONS | {"n": _CLOSED if {"ft", "tf"} & set(codes) else 0}
    if "b" not in codes:
        del known["t"], known["f"]
    for feature, code in zip(frame.index, codes, strict=True):
        if code not in known:
            raise QuestionError(
                f"{name}, feature {feature + 1}: {column} is {code!r}, which is not a clear "
                "direction. Use 1 (as drawn), -1 (against) or 0 (both), or another column.",
                "direction-column",
                choices,
            )
    return np.array(
        [known[c] if c else tags.direction_of(row) for c, row in zip(codes, rows, strict=True)]
    )


def _join(lines: Shapes) -> tuple[Floats, Ints, Ints]:
    """Every vertex in degrees, with its node and its line."""
    projection = LocalProjection.around(shapely.total_bounds(lines))
    lines = projection.project(lines)
    ends = np.concatenate([shapely.get_point(lines, 0), shapely.get_point(lines, -1)])
    end, line = shapely.STRtree(lines).query(ends, "dwithin", _JOIN_METRES)
    lacks_vertex = (
        shapely.distance(ends[end], shapely.extract_unique_points(lines)[line]) > _JOIN_METRES
    )
    for i, j in zip(end[lacks_vertex], line[lacks_vertex], strict=True):
        lines[j] = shapely.snap(lines[j], ends[i], _JOIN_METRES * 1.001)
    points, owner = shapely.get_coordinates(lines, return_index=True)
    pairs = spatial.KDTree(points).query_pairs(_JOIN_METRES, output_type="ndarray")
    touching = sparse.coo_array((np.ones(len(pairs)), pairs.T), shape=(len(points), len(points)))
    return (
        projection.to_degrees(points),
        csgraph.connected_components(touching, directed=False)[1],
        owner,
    )
