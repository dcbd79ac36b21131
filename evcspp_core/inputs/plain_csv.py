"""Read sites and districts from CSV files with plain columns."""

import csv
import io
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from evcspp_core.errors import InputError
from evcspp_core.files import require_file
from evcspp_core.inputs.places import District, Site, SiteStatus

_Place = TypeVar("_Place", Site, District)


def read_sites(path: Path) -> tuple[Site, ...]:
    def build(row: dict[str, str]) -> Site:
        status = row.get("status", "").lower() or "candidate"
        if status not in list(SiteStatus):
            raise InputError(f"The status is {status!r}. Use {', '.join(SiteStatus)}.")
        lat, lon, cost, capacity = (_number(row, c) for c in ("lat", "lon", "cost", "capacity"))
        return Site(
            name=_cell(row, "name"),
            lat=lat,
            lon=lon,
            cost=cost,
            capacity=capacity,
            status=SiteStatus(status),
        )

    return _read(path, build)


def read_districts(path: Path) -> tuple[District, ...]:
    def build(row: dict[str, str]) -> District:
        demand = _number(
            row, "population" if "population" in row and "demand" not in row else "demand"
        )
        return District(
            name=_cell(row, "name"), lat=_number(row, "lat"), lon=_number(row, "lon"), demand=demand
        )

    return _read(path, build)


def _read(path: Path, build: Callable[[dict[str, str]], _Place]) -> tuple[_Place, ...]:
    require_file(path)
    try:
        rows = list(csv.reader(io.StringIO(path.read_text(encoding="utf-8-sig"))))
    except (UnicodeDecodeError, csv.Error) as error:
        raise InputError(f"{path.name} is not plain text. Save it as CSV UTF-8.") from error
    header = [cell.strip().lower() for cell in rows[0]]
    places = []
    for number, row in enumerate(rows[1:], start=2):
        try:
            if any(row) and len(row) != len(header):
                raise InputError(f"It has {len(row)} cells under {len(header)} headings.")
            if any(row):
                places.append(build(dict(zip(header, map(str.strip, row), strict=True))))
        except InputError as error:
            raise InputError(f"{path.name}, row {number}: {error}") from error
    if not places:
        raise InputError(f"{path.name} has no rows below its header. Add some.")
    return tuple(places)


def _cell(row: dict[str, str], column: str) -> str:
    if column not in row:
        raise InputError(f"There is no {column} column. Add one, as in the template.")
    return row[column]


def _number(row: dict[str, str], column: str) -> float:
    text = _cell(row, column)
    try:
        return float(text)
    except ValueError:
        raise InputError(f"The {column} is {text!r}. Give a number such as 1234.5.") from None


def read_points(path: Path) -> tuple[Site, ...]:
    return _read(
        path,
        lambda row: Site(
            name=_cell(row, "name"),
            lat=_number(row, "lat"),
            lon=_number(row, "lon"),
            cost=0,
            capacity=0,
        ),
    )
