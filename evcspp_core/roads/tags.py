"""What OpenStreetMap's tags mean for a car."""

from collections.abc import Mapping

from evcspp_core.roads.network import Grade

OSM_CREDIT = "Roads © OpenStreetMap contributors"
DRIVABLE = (
    *(
        f"{kind}{link}"
        for kind in ("motorway", "trunk", "primary", "secondary", "tertiary")
        for link in ("", "_link")
    ),
    *("unclassified", "residential", "living_street", "road"),
)
ACCESS_KEYS = ("motorcar", "motor_vehicle", "vehicle", "access")  # the most specific first

_CLOSED = {
    "no",
    "private",
    "agricultural",
    "forestry",
    "emergency",
    "military",
    "psv",
    "bus",
    "official",
}
_GRADES = {
    "motorway": Grade.MOTORWAY,
    "trunk": Grade.MAIN,
    "primary": Grade.MAIN,
    "secondary": Grade.THROUGH,
    "tertiary": Grade.THROUGH,
}


def is_drivable(tags: Mapping[str, object]) -> bool:
    if (
        not all(kind in DRIVABLE for kind in _values(tags.get("highway")))
        or tags.get("area") == "yes"
    ):
        return False
    access = next((tags[key] for key in ACCESS_KEYS if key in tags), "yes")
    return not set(_values(access)) <= _CLOSED and tags.get("oneway") != "reversible"


def direction_of(tags: Mapping[str, object]) -> int:
    """1 for one-way as drawn, -1 for one-way against that, and 0 for both ways."""
    oneway = str(tags.get("oneway", "")).lower()
    if oneway in ("-1", "reverse"):
        return -1
    if oneway in ("no", "false", "0", "alternating"):
        return 0
    implied = tags.get("highway") in ("motorway", "motorway_link") or tags.get("junction") in (
        "roundabout",
        "circular",
    )
    return int(implied or oneway in ("yes", "true", "1"))


def grade_of(tags: Mapping[str, object]) -> int:
    """A segment that was merged from several ways takes the highest grade."""
    return int(
        min(
            _GRADES.get(kind.removesuffix("_link"), Grade.LOCAL)
            for kind in _values(tags.get("highway"))
        )
    )


def credit_for(name: str, highways: set[str]) -> str:
    """Other data that is converted to OpenStreetMap's formats leaves its roads unclassed."""
    return OSM_CREDIT if highways & set(DRIVABLE) - {"road"} else f"Roads: {name}"


def _values(tag: object) -> list[str]:
    return [str(value) for value in tag] if isinstance(tag, list) else str(tag).split(";")
