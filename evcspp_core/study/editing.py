"""Edits to a study. Each returns a new study, or raises and leaves the old one alone."""

import itertools
import statistics
from dataclasses import replace
from typing import Any

from evcspp_core.errors import InputError
from evcspp_core.inputs.distance_table import DistanceTable
from evcspp_core.inputs.places import Site, SiteStatus
from evcspp_core.study.study import Study


class RoadsNeededError(InputError):
    """The study's distances come from a table, which knows nothing of a new position."""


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
    return replace(study, sites=(*study.sites, Site(lat=lat, lon=lon, **typical | given)))


def change_site(study: Study, name: str, /, **changes: Any) -> Study:
    old = _existing(study, name)
    new = replace(old, **changes)
    if new.point != old.point:
        _require_roads(study)
    if new.name != old.name and isinstance(study.distances, DistanceTable):
        new = replace(new, code=study.distances.label_of(old))  # how the table still finds it
    return replace(study, sites=tuple(new if site is old else site for site in study.sites))


def remove_site(study: Study, name: str) -> Study:
    old = _existing(study, name)
    return replace(study, sites=tuple(site for site in study.sites if site is not old))


def _existing(study: Study, name: str) -> Site:
    if (site := study.site(name)) is None:
        raise InputError(f"There is no site called {name} any more. Pick another.")
    return site


def _require_roads(study: Study) -> None:
    if isinstance(study.distances, DistanceTable):
        raise RoadsNeededError(
            "This study has a table of distances between its present sites, but no roads. "
            "A new or moved site needs roads to measure its drives on."
        )
