"""Solved studies to export."""

import functools
from dataclasses import replace

from evcspp_core.analysis.outcome import outcome_of
from evcspp_core.exports.document import Document
from evcspp_core.places.site import SiteStatus
from evcspp_core.study.examples import load_example
from evcspp_core.workspace import list_edits
from evcspp_core.workspace.editing import change_site, with_settings
from evcspp_core.workspace.scenario_edits import save_scenario
from tests.cases import AWKWARD_NAMES
from tests.study.studies import solved

NAMES = [*AWKWARD_NAMES, "bell\x07here", "Long " * 39 + "name."]


@functools.cache
def document(name):
    study = load_example("coquimbo" if name in ("coquimbo", "hundred") else "hong-kong")
    if name == "hong-kong":
        longer = save_scenario(solved(with_settings(study, range_km=50)), "Longer range")
        study = replace(study, scenarios=longer.scenarios)
    if name == "hundred":
        sites = [
            replace(s, status=SiteStatus.REQUIRED)
            for s in list_edits.sites_over_roads(study, 100, cost=250_000, capacity=120)
        ]
        study = with_settings(list_edits.with_generated_sites(study, sites), range_km=15)
    if name == "awkward":
        study = replace(study, name=" ".join(AWKWARD_NAMES))
        for site, awkward in zip(study.sites, NAMES, strict=False):
            study = change_site(study, site.id, name=awkward, status=SiteStatus.REQUIRED)
    if name == "infeasible":
        study = with_settings(study, range_km=20)
    study = solved(study)
    return Document(study, outcome_of(study))
