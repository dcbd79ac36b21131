"""Turn the input flags that commands share into a study."""

import argparse
from dataclasses import replace
from pathlib import Path

from evcspp_core.cli.tables import read_places
from evcspp_core.cli.terminal import warn
from evcspp_core.errors import InputError
from evcspp_core.files import read_file
from evcspp_core.inputs.building import SiteDefaults, as_records, to_districts, to_sites
from evcspp_core.inputs.distance_files import read_distance_table
from evcspp_core.inputs.places import SiteStatus
from evcspp_core.inputs.records import Record
from evcspp_core.roads.meter import Meter
from evcspp_core.roads.straight_lines import StraightLines
from evcspp_core.study import road_check
from evcspp_core.study.examples import load_example
from evcspp_core.study.lists import with_districts, with_sites
from evcspp_core.study.scenarios import PRESENT, variant
from evcspp_core.study.study import Distances, Source, Study
from evcspp_core.study.study_file import unpack


def load_study(options: argparse.Namespace) -> Study:
    """Start from a study file, an example or nothing, and put in whatever files are given."""
    if options.study and not options.example:
        study = unpack(read_file(options.study), options.study.name)
    elif options.example and not options.study:
        study = load_example(options.example)
    elif options.sites and not options.study:
        study = Study(name=options.sites.stem)
    else:
        raise InputError("Give an input: a study file, or --example, or --sites with --roads.")
    study = variant(study, options.scenario or PRESENT)
    areas = as_records(study.districts)
    if options.boundaries:
        areas = read_places(options.boundaries, options, "boundary_")
    if options.districts or (options.sites and (study.sites_are_districts or not study.districts)):
        path, prefix = (options.districts, "") if options.districts else (options.sites, "site_")
        records = read_places(path, options, prefix, ["demand"], areas)
        study = with_districts(
            study, to_districts(records, options.demand_factor), Source(f"Demand: {path.name}")
        )
    defaults = SiteDefaults(
        cost=options.default_cost, capacity=options.default_capacity, recipe=options.recipe
    )
    if options.sites:
        study = _with_list(study, options.sites, options, "site_", defaults, areas)
    if options.existing:
        existing = replace(defaults, recipe=False, status=SiteStatus.EXISTING)
        study = _with_list(study, options.existing, options, "existing_", existing, areas)
    study = with_distances(study, options)
    if study.lacking:
        raise InputError(f"The study has no {study.lacking}. Add them with --{study.lacking} FILE.")
    return study


def _with_list(
    study: Study,
    path: Path,
    options: argparse.Namespace,
    prefix: str,
    defaults: SiteDefaults,
    areas: list[Record],
) -> Study:
    figures = ["income", "density"] if defaults.recipe else ["cost", "capacity"]
    sites = to_sites(read_places(path, options, prefix, figures, areas), defaults)
    return with_sites(study, sites, Source(f"Sites: {path.name}"), add=defaults.status is not None)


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
                bad_rows=options.bad_rows,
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
