"""Positions as people write them: 22.3, 22°18'N, "22.3, 114.2", POINT (114.2 22.3)."""

import re
import unicodedata

import numpy as np
import shapely

from evcspp_core.inputs.cells.grid import Cell
from evcspp_core.inputs.values.numbers import readings

_PLAIN = re.compile(r"-?[0-9]{1,9}\.[0-9]{1,30}")
_PART = r"(\d+(?:[.,]\d+)?)"
_MINUTES = rf"(?<=[°o:\s]){_PART}\s*['′’:\s]?\s*"
_SECONDS = rf"(?<=['′’:\s]){_PART}\s*(?:[\"”]|''|′′)?"
_ANGLE = re.compile(
    rf"([NSEW]?)\s*([-+]?){_PART}\s*[°o:\s]?\s*(?:{_MINUTES}(?:{_SECONDS})?)?\s*([NSEW]?)"
)
_WKT = re.compile(r"(?i)(SRID=\d+;)?\s*((MULTI)?(POINT|POLYGON)\s*[ZM]*\s*\(.*)")
_PAIR_BREAKS = (
    r"\s*;\s*",
    r",\s+",
    r"\s*,\s*",
    r"\s+",
    r"(?<=[NSEW])\s*(?=\d)",
    r"\s+(?=[NSEW])",
    r"(?<=[\"”'′])\s+(?=[-\d])",
)


def read_degrees(cell: Cell) -> float | None:
    """One coordinate. A lone separator is its decimal mark, since degrees have no thousands."""
    if isinstance(cell, str) and _PLAIN.fullmatch(cell):
        return float(cell)
    has_a_side = str(cell).endswith(("s", "e"))  # which would pass for a figure's flag
    if not has_a_side and (values := readings(cell)):
        return min(values.values(), key=abs)
    text = unicodedata.normalize("NFKC", str(cell)[:100]).replace("−", "-")
    match = _ANGLE.fullmatch(re.sub("[nsew]", lambda letter: letter[0].upper(), text))
    if not match:
        return None
    before, sign, *parts, after = match.groups("")
    degrees, minutes, seconds = (float(part.replace(",", ".") or 0) for part in parts)
    if minutes >= 60 or seconds >= 60 or (parts[1] and not degrees.is_integer()):
        return None
    return (-1 if sign == "-" or before + after in ("S", "W") else 1) * (
        degrees + minutes / 60 + seconds / 3600
    )


def read_position(text: str, *, x_first: bool = False) -> shapely.Geometry | None:
    """A shape in WKT, or two coordinates: latitude first, unless told or lettered otherwise."""
    if wkt := _WKT.fullmatch(text):
        with np.errstate(all="ignore"):
            return shapely.from_wkt(wkt[2], on_invalid="fix")
    for pattern in _PAIR_BREAKS:
        parts = re.split(pattern, text.strip("()[] "))
        if len(parts) == 2 and None not in (pair := [read_degrees(part) for part in parts]):
            x_first = bool(re.search("[EW]", parts[0])) or (
                x_first and not re.search("[NS]", parts[0])
            )
            return shapely.Point(pair if x_first else pair[::-1])
    return None


def looks_like_position(text: str) -> bool:
    """Stricter than reading one, so that "12, 14" or a date is not taken for a place."""
    if _WKT.fullmatch(text) or re.fullmatch(r"[NSEW]?\s*-?\d+°[^a-z]*", text):
        return True
    return (
        len(re.findall(r"\d[.,]\d\d", text)) == 2
        and not readings(text)
        and len(text) > 10
        and read_position(text) is not None
    )
