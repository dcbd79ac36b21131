"""Turn records into sites and districts."""

import itertools
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

import shapely

from evcspp_core.errors import InputError, QuestionError
from evcspp_core.inputs.options import ReadOptions
from evcspp_core.inputs.places import District, Site, SiteStatus
from evcspp_core.inputs.records import Reading, Record
from evcspp_core.model.reasons import list_names

_DUPLICATES = {
    "number": "They are different places: number them",
    "first": "They are repeats: keep the first",
    "add": "They are parts of one place: add their figures up",
}
_OUTLINE_DEGREES = 0.00002  # about 2 m


@dataclass(frozen=True, kw_only=True)
class SiteDefaults:
    """What a site takes where its row is silent.

    Attributes:
        recipe: Use the paper's stand-ins: cost = median income, capacity = 10^6 / density.
        status: For every site, whatever its row says.
    """

    cost: float | None = None
    capacity: float | None = None
    recipe: bool = False
    status: SiteStatus | None = None


def settled_records(reading: Reading, options: ReadOptions) -> tuple[list[Record], list[str]]:
    """The records, once bad rows and repeated names are dealt with, and notes on how."""
    name = reading.table.name
    if (
        bad := [item for item in reading.set_aside if item.kind == "bad"]
    ) and options.bad_rows != "skip":
        more = f" {len(bad) - 1:,} more rows cannot be read." if len(bad) > 1 else ""
        raise QuestionError(
            f"{name}, row {bad[0].row} ({bad[0].label}): {bad[0].reason}{more} Mend the file, or "
            f"leave such rows out.",
            "bad-rows",
            {"skip": "Leave them out"},
        )
    if not reading.records:
        raise InputError(f"No row of {name} could be read. Check which columns are used.")
    counts = Counter(record.name for record in reading.records)
    repeats = [record for record in reading.records if counts[record.name] > 1]
    if not repeats:
        return reading.records, []
    names = list_names(list(dict.fromkeys(record.name for record in repeats)))
    if options.duplicates:
        return _without_repeats(reading.records, options.duplicates), []
    if len({(r.name, r.code) for r in repeats if r.code}) == len(repeats):
        coded = [
            replace(r, name=f"{r.name} ({r.code})") if counts[r.name] > 1 else r
            for r in reading.records
        ]
        return coded, [
            f"Some names repeat with different codes, so their codes were added: {names}."
        ]
    rows = list_names([str(r.row) for r in repeats if r.name == repeats[0].name])
    raise QuestionError(
        f"{name} repeats {names}; the first is in rows {rows}. If it holds several years or "
        f"levels, filter its rows.",
        "duplicates",
        _DUPLICATES,
    )


def to_districts(records: Sequence[Record], factor: float = 1) -> tuple[District, ...]:
    return tuple(
        District(
            **_place(record), demand=record.figures["demand"] * factor, outline=_outline(record)
        )
        for record in records
    )


def to_sites(records: Sequence[Record], defaults: SiteDefaults) -> tuple[Site, ...]:
    sites = []
    for record in records:
        status = defaults.status or record.status
        figures = {"cost": defaults.cost, "capacity": defaults.capacity}
        if status in (SiteStatus.EXISTING, SiteStatus.EXCLUDED) and defaults.cost is None:
            figures["cost"] = 0  # never paid
        figures |= _papers_recipe(record) if defaults.recipe else record.figures
        cost, capacity = figures["cost"], figures["capacity"]
        if cost is None or capacity is None:
            role = "cost" if cost is None else "capacity"
            raise QuestionError(
                f"Row {record.row}, {record.name}, has no {role}. Give a default {role} for such "
                f"sites.",
                f"default-{role}",
            )
        sites.append(Site(**_place(record), cost=cost, capacity=capacity, status=status))
    return tuple(sites)


def as_records(districts: Sequence[District]) -> list[Record]:
    """Districts as areas to join to. Each shape keeps its outline and its centre."""
    return [
        Record(
            row=row,
            name=d.name,
            code=d.code,
            shape=shapely.GeometryCollection([shapely.Point(d.point), d.outline]),
        )
        for row, d in enumerate(districts, 1)
    ]


def unused_name(name: str, taken: Collection[str]) -> str:
    options = itertools.chain([name], (f"{name} ({number})" for number in itertools.count(2)))
    return next(option for option in options if option not in taken)


def _without_repeats(records: Sequence[Record], how: str) -> list[Record]:
    kept: dict[str, Record] = {}
    for record in records:
        if record.name not in kept or how == "number":
            name = unused_name(record.name, kept)
            kept[name] = replace(record, name=name)
        elif how == "add":
            first = kept[record.name]
            figures = {
                r: first.figures.get(r, 0) + record.figures.get(r, 0)
                for r in first.figures | record.figures
            }
            shapes = [r.shape for r in (first, record) if r.shape is not None]
            shape = shapely.union_all(shapely.make_valid(shapes)) if shapes else None
            kept[record.name] = replace(first, figures=figures, shape=shape)
    return list(kept.values())


def _place(record: Record) -> dict[str, Any]:
    """A polygon is stood for by a point inside it, unless it comes with a point of its own."""
    assert record.shape is not None
    points = [part for part in shapely.get_parts(record.shape) if part.geom_type == "Point"]
    point = points[0] if points else shapely.point_on_surface(shapely.make_valid(record.shape))
    return {"name": record.name, "code": record.code, "lat": point.y, "lon": point.x}


def _outline(record: Record) -> shapely.Geometry | None:
    polygons = [
        p for p in shapely.get_parts(shapely.get_parts(record.shape)) if p.geom_type == "Polygon"
    ]
    return shapely.MultiPolygon(polygons).simplify(_OUTLINE_DEGREES) if polygons else None


def _papers_recipe(record: Record) -> dict[str, float]:
    if "income" not in record.figures or not record.figures.get("density"):
        raise InputError(
            f"Row {record.row}, {record.name}, needs an income and a density above 0 for the "
            f"paper's recipe. Choose those columns, or fill them in."
        )
    return {"cost": record.figures["income"], "capacity": 1e6 / record.figures["density"]}
