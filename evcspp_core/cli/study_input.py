"""Turn the input flags that commands share into a study."""

import argparse

from evcspp_core.errors import InputError
from evcspp_core.inputs.plain_csv import read_districts, read_sites
from evcspp_core.roads.meter import Meter
from evcspp_core.study.examples import load_example
from evcspp_core.study.study import Study


def load_study(options: argparse.Namespace) -> Study:
    if bool(options.example) == bool(options.sites):
        raise InputError("Give one input: --example, or --sites with --roads.")
    if options.example:
        return load_example(options.example)
    if not options.roads:
        raise InputError("Sites need distances. Add --roads FILE.")
    from evcspp_core.roads.graphml import read_graphml

    return Study(
        name=options.sites.stem,
        sites=read_sites(options.sites),
        districts=read_districts(options.districts or options.sites),
        distances=Meter(read_graphml(options.roads)),
    )
