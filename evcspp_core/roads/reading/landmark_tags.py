"""Which of OpenStreetMap's tags make a landmark."""

import re

import shapely

from evcspp_core.roads.landmarks import Landmark, Sort
from evcspp_core.roads.reading.tags import Tags

SORTS = {
    "amenity": {"parking": Sort.PARKING, "fuel": Sort.FUEL, "charging_station": Sort.CHARGER},
    "shop": {"supermarket": Sort.SUPERMARKET},
    "natural": {"water": Sort.WATER},
    "waterway": {"riverbank": Sort.WATER, "dock": Sort.WATER, "river": Sort.RIVER},
    "leisure": dict.fromkeys(("park", "nature_reserve", "golf_course"), Sort.PARK),
    "landuse": {"reservoir": Sort.WATER, "recreation_ground": Sort.PARK},
    "place": {
        **dict.fromkeys(("city", "town"), Sort.TOWN),
        **dict.fromkeys(("suburb", "borough", "village"), Sort.SUBURB),
        **dict.fromkeys(("quarter", "neighbourhood", "hamlet"), Sort.NEIGHBOURHOOD),
    },
}
COASTLINE = ("natural", "coastline")
WANTED = [COASTLINE, *((key, value) for key, sorts in SORTS.items() for value in sorts)]

_CLOSED = ("private", "no", "permit")
_GARAGES = ("garage_boxes", "carports", "sheds")
_POWER = re.compile(r"(?i)(\d{1,6}(?:[.,]\d+)?)\s*(k?)(?:w|va)")


def sort_of(tags: Tags) -> Sort | None:
    """The sort of landmark that these tags describe, or None."""
    return next((sorts[tags[key]] for key, sorts in SORTS.items() if tags.get(key) in sorts), None)


def landmark_of(sort: Sort, tags: Tags, shape: shapely.Geometry) -> Landmark:
    """A landmark with the name, capacity and power that its tags give."""
    capacity = tags.get("capacity", "").strip()
    name = tags.get("name") or (
        tags.get("brand", "") if sort in (Sort.FUEL, Sort.SUPERMARKET) else ""
    )
    return Landmark(
        sort=sort,
        shape=shape,
        name=" ".join(name.split()),
        is_usable=_is_usable(tags),
        capacity=int(capacity) if re.fullmatch(r"[1-9][0-9]{0,4}", capacity) else None,
        kw=_kw(tags) if sort is Sort.CHARGER else None,
    )


def street_sort(tags: Tags) -> Sort | None:
    """A street is kept if cars can park at its kerb, or if it has a name to call sites by."""
    is_at_grade = all(tags.get(key, "no") == "no" for key in ("bridge", "tunnel"))
    is_open = not any(tags.get(key) in _CLOSED for key in ("access", "motor_vehicle", "motorcar"))
    highway = tags.get("highway", "")
    if highway in ("residential", "living_street") and is_at_grade and is_open:
        return Sort.HOME_STREET
    is_an_address = highway and not highway.startswith(
        ("motorway", "foot", "cycle", "path", "steps")
    )
    return Sort.OTHER_STREET if is_an_address and tags.get("name") else None


def _is_usable(tags: Tags) -> bool:
    for_cars = tags.get("motorcar", tags.get("car"))
    says_bicycles = re.search(r"(?i)\be-?bikes?\b|bicycle", tags.get("name", ""))
    is_for_bicycles = (
        tags.get("bicycle") in ("yes", "designated") or says_bicycles
    ) and not for_cars
    if tags.get("amenity") == "charging_station" and (for_cars == "no" or is_for_bicycles):
        return False
    is_closed = tags.get("access") in _CLOSED or tags.get("disused") == "yes"
    return not is_closed and tags.get("parking") not in _GARAGES


def _kw(tags: Tags) -> float | None:
    """The highest output that any socket states. The text is free, as in "22 kW;3700 W"."""
    texts = " ".join(value for key, value in tags.items() if key.endswith("output"))
    powers = [float(n.replace(",", ".")) / (1 if k else 1000) for n, k in _POWER.findall(texts)]
    return max((kw for kw in powers if 1 <= kw <= 1500), default=None)
