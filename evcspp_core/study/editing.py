"""Edits to a study. Each returns a new study, or raises and leaves the old one alone."""

import itertools
import statistics
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from evcspp_core.errors import InputError
from evcspp_core.inputs.distance_table import DistanceTable
from evcspp_core.inputs.places import District, Site, SiteStatus
from evcspp_core.study.study import Study

NEEDS_ROADS = (
    "This study has a table of distances between its present sites, but no roads. "
    "A new or moved site needs roads to measure its drives on."
)


def empty_study() -> Study:
    return Study(sites_are_districts=True)


def with_settings(study: Study, **changes: Any) -> Study:
    return replace(study, settings=replace(study.settings, **changes))


def add_site(study: Study, lat: float, lon: float, **given: Any) -> Study:
    """Add a site. What is not given is that of a typical candidate: the median."""
    _require_roads(study)
    peers = [site for site in study.sites if site.status is SiteStatus.CANDIDATE] or study.sites
    names = (f"New site {number}" for number in itertools.count(1))
    typical: dict[str, Any] = {
        "name": next(name for name in names if study.site(name) is None),
        "cost": statistics.median([site.cost for site in peers] or [1.0]),
        "capacity": statistics.median(
            [site.capacity for site in peers] or [sum(d.demand for d in study.districts) or 1.0]
        ),
    }
    site = Site(lat=lat, lon=lon, **typical | given)
    study = replace(study, sites=(*study.sites, site))
    if not study.sites_are_districts:
        return study
    demand = statistics.median([district.demand for district in study.districts] or [site.capacity])
    district = District(name=site.name, lat=lat, lon=lon, demand=demand)
    return replace(study, districts=(*study.districts, district))


def change_site(study: Study, name: str, /, **changes: Any) -> Study:
    old = _existing(study, name)
    new = replace(old, **changes)
    if new.point != old.point:
        _require_roads(study)
    if new.name != old.name and isinstance(study.distances, DistanceTable):
        new = replace(new, code=study.distances.label_of(old))  # how the table still finds it
    if new.name != old.name:
        study = with_scenario_sites(study, {s.name: s.name for s in study.sites} | {name: new.name})
    if study.sites_are_districts:
        study = change_district(study, name, name=new.name, lat=new.lat, lon=new.lon, code=new.code)
    return replace(study, sites=tuple(new if site is old else site for site in study.sites))


def change_district(study: Study, name: str, /, **changes: Any) -> Study:
    districts = (replace(d, **changes) if d.name == name else d for d in study.districts)
    return replace(study, districts=tuple(districts))


def remove_sites(study: Study, names: Collection[str]) -> Study:
    if study.sites_are_districts:
        study = remove_districts(study, names)
    kept = tuple(site for site in study.sites if site.name not in names)
    return with_scenario_sites(replace(study, sites=kept), {site.name: site.name for site in kept})


def remove_districts(study: Study, names: Collection[str]) -> Study:
    return replace(study, districts=tuple(d for d in study.districts if d.name not in names))


def with_scenario_sites(study: Study, names: Mapping[str, str]) -> Study:
    """Carry each scenario's statuses and costs over to these new names, and forget the rest."""
    scenarios = (
        replace(
            scenario,
            statuses={
                names[site]: status for site, status in scenario.statuses.items() if site in names
            },
            costs={names[site]: cost for site, cost in scenario.costs.items() if site in names},
        )
        for scenario in study.scenarios
    )
    return replace(study, scenarios=tuple(scenarios))


def _existing(study: Study, name: str) -> Site:
    if (site := study.site(name)) is None:
        raise InputError(f"There is no site called {name} any more. Pick another.")
    return site


def _require_roads(study: Study) -> None:
    if isinstance(study.distances, DistanceTable):
        raise InputError(NEEDS_ROADS)
