"""Do the study's places lie on its roads?"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from evcspp_core.errors import InputError
from evcspp_core.places.district import LeftOut
from evcspp_core.places.place import Place
from evcspp_core.places.site import Site, SiteStatus
from evcspp_core.roads.road_distances import RoadDistances
from evcspp_core.study.study import Study

FAR_KM = 2.0
_ELSEWHERE_KM = 20.0


@dataclass(frozen=True)
class FarPlace:
    place: Place
    km: float
    looks_swapped: bool

    def describe(self, study: Study) -> str:
        hint = " (its latitude and longitude look swapped)" if self.looks_swapped else ""
        return f"{self.place.name}: {study.units.length(self.km)}{hint}"


def far_places(study: Study) -> list[FarPlace]:
    """The places that matter and lie far from any usable road, farthest first."""
    if not isinstance(study.distances, RoadDistances):
        return []
    places: list[Place] = [site for site in study.sites if site.status is not SiteStatus.EXCLUDED]
    places += [] if study.sites_are_districts else study.included_districts
    return sorted(_far(study.distances, places), key=lambda far: -far.km)


def undecided(study: Study) -> list[FarPlace]:
    return [far for far in far_places(study) if far.place.point not in study.far_points_kept]


def keep_far_places(study: Study) -> Study:
    """Measure their drives from the nearest road, and stop asking."""
    return replace(study, far_points_kept=frozenset(far.place.point for far in far_places(study)))


def drop_far_places(study: Study) -> Study:
    """Exclude the undecided sites, and leave out the undecided districts."""
    gone = {far.place.point for far in undecided(study)}

    def decided(site: Site) -> Site:
        return replace(site, status=SiteStatus.EXCLUDED) if site.point in gone else site

    districts = tuple(
        replace(d, left_out=LeftOut.FAR_FROM_ROADS) if d.point in gone and not d.left_out else d
        for d in study.districts
    )
    return replace(study, sites=tuple(map(decided, study.sites)), districts=districts)


def check_same_city(study: Study) -> None:
    """Refuse a list that lies almost wholly somewhere other than the roads."""
    if not isinstance(study.distances, RoadDistances):
        return
    roads = study.distances.roads.name
    for kind, places in (("sites", study.sites), ("districts", study.included_districts)):
        lost = [far for far in _far(study.distances, places) if far.km > _ELSEWHERE_KM]
        if not lost or len(lost) < 0.8 * len(places):
            continue
        if sum(far.looks_swapped for far in lost) > len(lost) / 2:
            raise InputError(
                f"The {kind} seem to have latitude and longitude swapped: the other way round they "
                f"lie on the roads of {roads}. Swap those two columns."
            )
        raise InputError(
            f"The roads of {roads} seem to be of another city: the {kind} lie about "
            f"{study.units.length(round(float(np.median([far.km for far in lost]))))} from them. "
            "Bring roads that cover them, or start an empty study for a new city."
        )


def _far(distances: RoadDistances, places: Sequence[Place]) -> list[FarPlace]:
    def off_road_km(lon: float, lat: float) -> float:
        return distances.off_road_km([(lon, lat)])[0] if abs(lat) <= 90 else np.inf

    measured = zip(places, distances.off_road_km([place.point for place in places]), strict=True)
    return [
        FarPlace(place, km, km > _ELSEWHERE_KM and off_road_km(place.lat, place.lon) <= FAR_KM)
        for place, km in measured
        if km > FAR_KM
    ]
