"""Turn the input flags that commands share into a study."""

import argparse
import sys
from dataclasses import replace

from evcspp_core.errors import InputError
from evcspp_core.inputs.distance_files import read_distance_table
from evcspp_core.inputs.plain_csv import read_districts, read_sites
from evcspp_core.roads.meter import Meter
from evcspp_core.roads.straight_lines import StraightLines
from evcspp_core.study import road_check
from evcspp_core.study.examples import load_example
from evcspp_core.study.study import Distances, Study


def warn(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def load_study(options: argparse.Namespace) -> Study:
    if bool(options.example) == bool(options.sites):
        raise InputError("Give one input: --example, or --sites with --roads.")
    if options.example:
        return with_distances(load_example(options.example), options)
    study = Study(
        name=options.sites.stem,
        sites=read_sites(options.sites),
        districts=read_districts(options.districts or options.sites),
    )
    return with_distances(study, options)


def with_distances(study: Study, options: argparse.Namespace) -> Study:
    study = replace(study, distances=_distances(study, options) or study.distances)
    if study.distances is None:
        raise InputError(
            "Sites need distances. Add --roads, --place, --distances or --straight-lines."
        )
    road_check.check_same_city(study)
    if far := road_check.undecided(study):
        warn(f"Over {road_check.FAR_KM:g} km from any road:")
        for place in far:
            warn(f"  {place.describe(study)}")
        if getattr(options, "far_points", None) == "drop":
            warn("These are left out.")
            return road_check.drop_far_places(study)
        choice = " To leave them out, add --far-points drop." if "far_points" in options else ""
        warn(f"Their drives start at the nearest road.{choice}")
    return road_check.keep_far_places(study)


def _distances(study: Study, options: argparse.Namespace) -> Distances | None:
    """The road readers load OSMnx, which is slow, so each is imported only if it is wanted."""
    if options.roads:
        from evcspp_core.roads.reading import read_roads

        return Meter(
            read_roads(
                options.roads,
                study.points,
                road_layer=options.road_layer,
                direction_column=options.direction_column,
                crs=options.crs,
            )
        )
    if options.place:
        from evcspp_core.roads.download import download_roads, find_place

        extent = find_place(options.place)
        warn(f"Found {extent.name}, {extent.km2:,.0f} km².")
        return Meter(download_roads(extent, report=warn))
    if getattr(options, "distances", None):
        table, notes = read_distance_table(
            options.distances,
            [*study.sites, *study.districts],
            distance_unit=options.distance_unit,
            decimal=options.decimal,
            encoding=options.encoding,
        )
        for note in notes:
            warn(note)
        return replace(table, between_sites=options.between_sites)
    detour = getattr(options, "straight_lines", None)
    return None if detour is None else StraightLines(detour)
