"""Put the lists of rules that Overture's roads carry into OpenStreetMap's tags."""

import json
from typing import Any

_FLAGS = {
    "is_bridge": ("bridge", "yes"),
    "is_tunnel": ("tunnel", "yes"),
    "is_under_construction": ("construction", "yes"),
    "is_abandoned": ("impassable", "yes"),
}
_MODES = {"car": "motorcar", "motor_vehicle": "motor_vehicle", "vehicle": "vehicle", "foot": "foot"}


def overture_tags(column: str, cell: str) -> dict[str, str]:
    """The tags for a cell of ``road_flags`` or ``access_restrictions``. Other JSON gives none."""
    tags: dict[str, str] = {}
    try:
        for rule in json.loads(cell):  # a later rule overrides an earlier one
            tags |= _flags(rule) if column == "road_flags" else _access(rule)
    except (ValueError, TypeError, AttributeError):
        return {}
    return tags


def _flags(rule: dict[str, Any]) -> dict[str, str]:
    tags = dict(_FLAGS[flag] for flag in rule.get("values") or () if flag in _FLAGS)
    if rule.get("between") and tags.pop("tunnel", None):
        tags["bridge"] = "yes"  # only a part is a tunnel, so it may be joined if nothing is near
    return tags


def _access(rule: dict[str, Any]) -> dict[str, str]:
    when = {name: value for name, value in (rule.get("when") or {}).items() if value}
    if "during" in when or "vehicle" in when:  # for some hours, or for large vehicles
        return {}
    is_denied, is_for_some = rule.get("access_type") == "denied", {"using", "recognized"} & {*when}
    if is_for_some and is_denied:
        return {}
    if is_denied and when.keys() == {"heading"}:
        return {"oneway": "yes" if when["heading"] == "backward" else "-1"}
    value = "no" if is_denied else "yes"
    if is_for_some:
        value = "private" if "recognized" in when else "destination"
    keys = [_MODES[mode] for mode in when["mode"] if mode in _MODES] if "mode" in when else []
    side = f":{when['heading']}" if "heading" in when else ""
    return {key + side: value for key in (keys if "mode" in when else ["access"])}
