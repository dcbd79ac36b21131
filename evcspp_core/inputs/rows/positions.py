"""Give each row of a table its shape in degrees."""

import re

import numpy as np
import shapely

from evcspp_core.errors import QuestionError
from evcspp_core.inputs.cells.grid import text_of
from evcspp_core.inputs.columns.roles import Columns
from evcspp_core.inputs.columns.table import Table
from evcspp_core.inputs.read_options import ReadOptions
from evcspp_core.inputs.values.coordinates import read_degrees, read_position
from evcspp_core.inputs.values.numbers import read_figures


def has_positions(table: Table, columns: Columns) -> bool:
    return table.grid.shapes is not None or "position" in columns or {"lat", "lon"} <= set(columns)


def read_shapes(
    table: Table, rows: list[int], columns: Columns, options: ReadOptions
) -> dict[int, shapely.Geometry]:
    """The shapes of those rows that have one on the Earth."""
    shapes = np.array(_as_written(table, rows, columns, options), dtype=object)
    present = ~shapely.is_missing(shapes) & ~shapely.is_empty(shapes)
    shapes, numbers = shapes[present], np.array(rows)[present].tolist()
    if not numbers:
        return {}
    if options.swap == "yes":
        shapes = shapely.transform(shapes, lambda points: points[:, ::-1])
    crs = options.crs or table.grid.crs
    x, y = np.median(np.abs(shapely.get_coordinates(shapes)), axis=0)
    if x <= 90 < y <= 180:
        raise QuestionError(
            f"{table.name} has latitudes of about {y:.0f}, which is beyond the pole. Latitude and "
            f"longitude look swapped.",
            "swap",
            {"no": "Swap them back"} if options.swap == "yes" else {"yes": "Swap them"},
        )
    if crs or max(x, y) > 180:
        from evcspp_core.gis_files import in_degrees  # GeoPandas is slow to load

        shapes = in_degrees(shapes, crs, table.name)
    on_earth = (np.abs(shapely.bounds(shapes)) <= (180, 90, 180, 90)).all(axis=1)
    on_earth &= shapely.bounds(shapes).any(axis=1)  # 0, 0 is how many lists say "unknown"
    return {row: shape for row, shape, good in zip(numbers, shapes, on_earth, strict=True) if good}


def _as_written(
    table: Table, rows: list[int], columns: Columns, options: ReadOptions
) -> list[shapely.Geometry | None]:
    if {"lat", "lon"} <= set(columns):
        axes = []
        for role in ("lon", "lat"):
            cells = [(row, table.rows[row][columns[role]]) for row in rows]
            values = [read_degrees(cell) for _, cell in cells]
            if options.crs and not re.search(
                r"4326|(?i:wgs|crs84)", options.crs
            ):  # metres may have thousands
                figures, _ = read_figures(cells, table.name, options.decimal)
                values = [figures[cell] for _, cell in cells]
            axes.append(values)
        return [None if None in pair else shapely.Point(pair) for pair in zip(*axes, strict=True)]
    if "position" in columns:
        column = columns["position"]
        x_first = bool(re.search(r"(?i)(lon|lng).*lat|\bx\W*y\b", table.title(column)))
        return [read_position(text_of(table.rows[row][column]), x_first=x_first) for row in rows]
    assert table.grid.shapes is not None
    return [table.grid.shapes[row - 1] for row in rows]
