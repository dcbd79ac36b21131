"""``evcspp distances``."""

import argparse
import csv
import sys

from evcspp_core.cli.study_input import roads_by_flags, warn_of_far_places
from evcspp_core.cli.table_flags import read_located_list
from evcspp_core.cli.terminal import warn
from evcspp_core.errors import InputError
from evcspp_core.exports.safe_text import spreadsheet_text
from evcspp_core.inputs.lists.conversion import SiteDefaults
from evcspp_core.places.site import SITE_FIGURES
from evcspp_core.roads.driving import drive_km
from evcspp_core.study.road_check import check_same_city
from evcspp_core.study.study import Study
from evcspp_core.workspace.importing import import_sites


def run(options: argparse.Namespace) -> int:
    if not (options.roads or options.place):
        raise InputError("Distances are measured on roads. Add --roads FILE or --place NAME.")
    no_figures = SiteDefaults(figures=dict.fromkeys(SITE_FIGURES, 0))
    study = import_sites(Study(), read_located_list(options.sites, options, ""), no_figures)
    distances = roads_by_flags(study, options)
    assert distances
    study = Study(sites=study.sites, distances=distances)
    check_same_city(study)
    if warn_of_far_places(study):
        warn("Their drives start at the nearest road.")
    anchors = distances.anchors(study.points)
    names = [spreadsheet_text(site.name) for site in study.sites]
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["from", *names])
    for name, row in zip(names, drive_km(distances.roads, anchors, anchors), strict=True):
        writer.writerow([name, *(f"{km:.2f}" for km in row)])
    return 0
