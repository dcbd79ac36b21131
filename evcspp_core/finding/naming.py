"""Names by which a councillor could find a site, such as "Car park, Dock Street"."""

from collections import Counter
from collections.abc import Sequence

import shapely

from evcspp_core.model.arrays import Floats
from evcspp_core.places.geography import LocalProjection
from evcspp_core.roads.landmarks import PLACE_NAMES, Landmark, Sort
from evcspp_core.roads.network import Roads

_STREET_METRES = 250
_PLACE_METRES = 3000


def names_for(titles: Sequence[str], points: Floats, roads: Roads) -> list[str]:
    """Each title with its street, and with its neighbourhood too where that tells two apart."""
    projection = LocalProjection.around(roads.by_car.bounds)
    spots = shapely.points(projection.to_metres(points))

    def nearest(landmarks: list[Landmark], metres: float) -> list[str]:
        named = [landmark for landmark in landmarks if landmark.name]
        if not named or not len(spots):
            return [""] * len(spots)
        tree = shapely.STRtree(
            shapely.transform([one.shape for one in named], projection.to_metres)
        )
        found = dict(tree.query_nearest(spots, metres, all_matches=False).T.tolist())
        return [named[found[spot]].name if spot in found else "" for spot in range(len(spots))]

    streets = nearest(roads.landmarks.of(Sort.HOME_STREET, Sort.OTHER_STREET), _STREET_METRES)
    places = nearest(roads.landmarks.of(*PLACE_NAMES), _PLACE_METRES)
    short = [
        _joined(t, street or place)
        for t, street, place in zip(titles, streets, places, strict=True)
    ]
    places_with = Counter(name for name, _ in set(zip(short, places, strict=True)))
    return [
        _joined(n, place) if places_with[n] > 1 else n
        for n, place in zip(short, places, strict=True)
    ]


def _joined(name: str, more: str) -> str:
    return name if more.casefold() in name.casefold() else f"{name}, {more}"
