"""``evcspp distances``."""

import argparse
import csv
import sys

from evcspp_core.cli.study_input import with_distances
from evcspp_core.cli.tables import read_places
from evcspp_core.errors import InputError
from evcspp_core.exports.cells import spreadsheet_text
from evcspp_core.inputs.building import SiteDefaults, to_sites
from evcspp_core.roads.driving import drive_km
from evcspp_core.roads.meter import Meter
from evcspp_core.study.study import Study


def run(options: argparse.Namespace) -> int:
    if not (options.roads or options.place):
        raise InputError("Distances are measured on roads. Add --roads FILE or --place NAME.")
    sites = to_sites(read_places(options.sites, options, ""), SiteDefaults(cost=0, capacity=0))
    study = with_distances(Study(sites=sites), options)
    meter = study.distances
    assert isinstance(meter, Meter)
    anchors = meter.anchors(study.points)
    names = [spreadsheet_text(site.name) for site in study.sites]
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["from", *names])
    for name, row in zip(names, drive_km(meter.roads, anchors, anchors), strict=True):
        writer.writerow([name, *(f"{km:.2f}" for km in row)])
    return 0
