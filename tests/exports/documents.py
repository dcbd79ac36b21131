"""Solved studies to export."""

import functools
from dataclasses import replace

from evcspp_core.analysis.recall import recall
from evcspp_core.exports.document import Document
from evcspp_core.inputs.places import SiteStatus
from evcspp_core.study import lists
from evcspp_core.study.editing import change_site, with_settings
from evcspp_core.study.examples import load_example
from evcspp_core.study.scenarios import add_scenario, snapshot
from tests.cases import AWKWARD_NAMES
from tests.study.studies import solved

NAMES = [*AWKWARD_NAMES, "bell\x07here", "Long " * 39 + "name."]


@functools.cache
def document(name):
    study = load_example("coquimbo" if name in ("coquimbo", "hundred") else "hong-kong")
    if name == "hong-kong":
        study = add_scenario(
            study, snapshot(solved(with_settings(study, range_km=50)), "Longer range")
        )
    if name == "hundred":
        sites = [
            replace(s, status=SiteStatus.REQUIRED)
            for s in lists.sites_over_roads(study, 100, 250_000, 120)
        ]
        study = with_settings(lists.with_sites(study, sites, lists.GENERATED), range_km=15)
    if name == "awkward":
        study = replace(study, name=" ".join(AWKWARD_NAMES))
        for site, awkward in zip(study.sites, NAMES, strict=False):
            study = change_site(study, site.name, name=awkward, status=SiteStatus.REQUIRED)
    if name == "infeasible":
        study = with_settings(study, range_km=20)
    study = solved(study)
    return Document(study, recall(study))
