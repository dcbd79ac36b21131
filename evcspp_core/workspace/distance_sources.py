"""Read the roads or the table that a study is to be measured on. The study is not changed here.

The road readers load OSMnx, which is slow, so each is imported only when it is wanted.
"""

from dataclasses import replace
from pathlib import Path
from typing import Literal

from evcspp_core.errors import InputError
from evcspp_core.inputs.distance_files import read_distance_table
from evcspp_core.roads.distance_table import DistanceTable
from evcspp_core.roads.road_distances import RoadDistances
from evcspp_core.study.study import Study


def roads_from_file(
    study: Study,
    path: Path,
    *,
    road_layer: str | None = None,
    direction_column: str | None = None,
    crs: str | None = None,
    bad_rows: str | None = None,
) -> RoadDistances:
    """The roads in a file. A large extract is clipped to around the study's places."""
    from evcspp_core.roads.road_files import read_roads

    roads = read_roads(
        path,
        study.points,
        road_layer=road_layer,
        direction_column=direction_column,
        crs=crs,
        bad_rows=bad_rows,
    )
    return RoadDistances(roads)


def table_from_file(
    study: Study,
    path: Path,
    *,
    distance_unit: str | None = None,
    between_sites: Literal["waive", "estimate"] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> tuple[DistanceTable, list[str]]:
    """The table of distances between the study's places, with notes on what was assumed."""
    if not study.sites:
        raise InputError(
            "The table is matched to the study's places. Add the sites and districts first."
        )
    table, notes = read_distance_table(
        path,
        [*study.sites, *study.districts],
        distance_unit=distance_unit,
        sheet=sheet,
        decimal=decimal,
        encoding=encoding,
    )
    return replace(table, between_sites=between_sites), notes
