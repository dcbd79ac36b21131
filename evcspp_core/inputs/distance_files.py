"""Read a distance table: square, or long with one pair a row."""

import re
from collections.abc import Sequence
from itertools import compress
from pathlib import Path

import numpy as np

from evcspp_core.errors import InputError, QuestionError
from evcspp_core.inputs.cells.grid import Cell, Grid, open_grid, text_of
from evcspp_core.inputs.values.numbers import read_figures
from evcspp_core.places.geography import KM_PER_MILE, straight_km
from evcspp_core.places.place import Place
from evcspp_core.roads.distance_table import DistanceTable, label_key
from evcspp_core.text import list_names

UNITS = {"km": "Kilometres", "m": "Metres", "miles": "Miles"}

_KM_PER = {"km": 1.0, "m": 0.001, "miles": KM_PER_MILE}
_UNIT_WORDS = {"km": "km|kilomet(?:re|er)s?", "m": "m|met(?:re|er)s?", "miles": "mi|miles?"}
_NO_ROUTE = re.compile(r"(?i)\+?inf(inity)?|∞")
_SILENT = re.compile(r"(?i)|-+|n/?a|nan|null")
_Pair = tuple[int, str, str, Cell]  # row number, from, to, distance


def read_distance_table(
    path: Path,
    places: Sequence[Place],
    *,
    distance_unit: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> tuple[DistanceTable, list[str]]:
    """Read the table that holds these places, with notes on what was assumed."""
    grid = open_grid(path, sheet=sheet, encoding=encoding)
    known = {label_key(label) for place in places for label in (place.name, place.code) if label}
    pairs, heading = _pairs(grid, known)
    labels = {label_key(label): label for pair in pairs for label in pair[1:3]}
    position = {key: index for index, key in enumerate(labels)}
    values = _distances(grid, pairs, decimal)
    km = np.full((len(labels), len(labels)), np.nan)
    for (row, origin, target, _), value in zip(pairs, values, strict=True):
        at = position[label_key(origin)], position[label_key(target)]
        if not np.isnan(km[at]) and km[at] != value:
            raise InputError(
                f"{grid.name}, row {row}: {origin} to {target} is listed twice, with two "
                f"distances. Keep one."
            )
        if at[0] == at[1] and value > 0:
            raise InputError(
                f"{grid.name}, row {row}: {origin} is {value:g} from itself. If a site and a "
                "district share this label, give them different ones."
            )
        km[at] = value

    stated = distance_unit or next(
        (
            u
            for u, words in _UNIT_WORDS.items()
            if re.search(rf"(?<![a-z])({words})(?![a-z])", heading.lower())
        ),
        None,
    )
    table = DistanceTable(grid.name, tuple(labels.values()), km * _KM_PER[stated or "km"])
    if not distance_unit:
        _check_unit(table, places, stated or "km")
    notes = [
        *grid.notes,
        *([] if stated else [f"{grid.name} names no unit, so it was read as km."]),
    ]
    if strangers := [label for key, label in labels.items() if key not in known]:
        notes.append(f"{grid.name} lists places that the study lacks: {list_names(strangers)}.")
    return table, notes


def _pairs(grid: Grid, known: set[str]) -> tuple[list[_Pair], str]:
    """Every pair, and the heading that might name the unit."""
    used = [any(cell != "" for cell in column) for column in zip(*grid.rows, strict=True)]
    cells = [list(compress(row, used)) for row in grid.rows]
    rows = [
        (number, [text_of(c) for c in row], row)
        for number, row in enumerate(cells, 1)
        if sum(c != "" for c in row) > 1
    ]
    if len(rows) < 2:
        raise InputError(
            f"{grid.name} holds no table of distances. Give a square table, or columns from, to "
            f"and distance."
        )
    (_, header, _), *body = rows
    matches = [sum(label_key(text[c]) in known for _, text, _ in body) for c in range(len(header))]
    named = [
        c
        for c, title in enumerate(header)
        if re.search(
            r"dist(?!rict)|length|^(total_)?(km|m|mi|miles|(kilo)?met(re|er)s)$", title.lower()
        )
    ]
    if not named and len(header) == 3 and label_key(header[2]) not in known:
        named = [2]
    if sum(label_key(title) in known for title in header[1:]) * 2 >= len(header) - 1 and (
        matches[0] or not named
    ):
        return [
            (n, text[0], header[c], row[c])
            for n, text, row in body
            for c in range(1, len(header))
            if header[c]
        ], header[0]
    ends = sorted(
        (c for c in range(len(header)) if c not in named and matches[c]), key=lambda c: -matches[c]
    )[:2]
    if len(named) != 1 or len(ends) < 2:
        raise InputError(
            f"{grid.name} does not match the study. It needs the places' names or ids down and "
            "across, or in columns from and to beside one column called distance."
        )
    origin, target = sorted(ends)
    return [(n, text[origin], text[target], row[named[0]]) for n, text, row in body], header[
        named[0]
    ]


def _distances(grid: Grid, pairs: list[_Pair], decimal: str | None) -> list[float]:
    figures, _ = read_figures([(row, cell) for row, _, _, cell in pairs], grid.name, decimal)
    values = []
    for row, _, _, cell in pairs:
        if (value := figures[cell]) is not None and value >= 0:
            values.append(value)
        elif _NO_ROUTE.fullmatch(text_of(cell)):
            values.append(np.inf)
        elif _SILENT.fullmatch(text_of(cell)):
            values.append(np.nan)
        else:
            raise InputError(
                f"{grid.name}, row {row}: {cell} is not a distance. Give 0 or more, or inf for no "
                f"route."
            )
    return values


def _check_unit(table: DistanceTable, places: Sequence[Place], unit: str) -> None:
    """A drive is longer than the straight line, but not many times longer."""
    points = {label_key(table.label_of(place)): place.point for place in places}
    ends = np.array([points.get(label_key(label), (np.nan, np.nan)) for label in table.labels])
    rows, columns = np.nonzero(np.isfinite(table.km) & np.isfinite(ends[:, :1] + ends[:, 0]))
    sample = slice(None, None, max(1, len(rows) // 2000))
    straight = straight_km(ends[rows[sample]], ends[columns[sample]])
    ratios = table.km[rows[sample], columns[sample]][straight > 0] / straight[straight > 0]
    if len(ratios) and not 0.97 <= (ratio := float(np.median(ratios))) <= 20:
        raise QuestionError(
            f"Read as {unit}, the distances in {table.name} are {ratio:,.2f} times the straight "
            "lines. Which unit are they in?",
            "distance-unit",
            UNITS,
        )
