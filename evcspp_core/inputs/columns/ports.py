"""The columns in which a register counts its charge points and gives their power."""

import re
from statistics import fmean

from evcspp_core.inputs.cells.grid import Cell, text_of
from evcspp_core.inputs.columns.table import NewColumn, Table
from evcspp_core.inputs.values.heading_units import kw_for_one
from evcspp_core.inputs.values.numbers import readings
from evcspp_core.inputs.values.words import words
from evcspp_core.text import list_names

_POINTS = re.compile(
    r"\b((charge|charging|lade|laad)?(points?|punkte|punten)|puntos|pontos|punti|ports|evses?|pdc"
    r"|plugs|chargers|connectors|stalls|outlets|sockets)\b"
)
_COUNT = re.compile(r"\b(num|number|count|qty|quantity|anzahl)\b")
_NOT_A_COUNT = re.compile(r"\b(id|ref|code|kw|types?|name|status|price|cost|lat|lon|x|y)\b")
_POWER = re.compile(r"\b(kw|power|output|puissance|potencia|potenza|leistung|vermogen)\b")
_NOT_A_POINTS_POWER = re.compile(r"\b(total|sum|site|station|grid|headroom|current|voltage)\b")
# What a point is taken to deliver where a register gives only its class. The surest comes first.
_CLASS_KW = {
    r"level ?1\b|\bl1\b": 1.9,
    r"level ?2\b|\bl2\b": 7.4,
    r"\bultra\b|\bhpc\b": 150.0,
    r"level ?3\b|\bdc(fc)?\b|\brapid\b|\bquick\b": 50.0,
    r"\bslow\b": 3.7,
    r"\b(ac|standard|medium|fast)\b": 7.4,
}
_AMOUNT = re.compile(r"(?i)(\d+(?:[.,]\d+)?)\s*(kw|kva|w\b)?")
_WATTS_FROM = 1500  # no point for cars has this many kW


def port_columns(table: Table) -> list[int]:
    """Those that count points: of every kind together, or else of one class each."""
    counting = [c for c in table.own_columns if _holds_counts(table, c)]
    classes = [c for c in counting if _class_kw(table, c) and _mentions(table, c, _POINTS, _COUNT)]
    totals = [c for c in counting if c not in classes and _mentions(table, c, _POINTS)]
    return [*totals, *classes]


def sum_of_ports(table: Table) -> NewColumn | None:
    """All of a row's points, unless the file has one column for them."""
    ports, powers = port_columns(table), _power_columns(table)
    if len(ports) > 1 and all(_class_kw(table, column) for column in ports):
        cells = [sum(_count(row[column]) for column in ports) or "" for row in table.rows.values()]
        return NewColumn(" + ".join(_title(table, column) for column in ports), cells, "points")
    numbered = [
        c for c in powers if re.search(r"\d", _title(table, c)) and ":" not in _title(table, c)
    ]
    if not ports and len(numbered) > 1:  # a set of columns for each connector
        cells = [float(sum(row[c] != "" for c in numbered)) or "" for row in table.rows.values()]
        return NewColumn(f"Number of connectors, from {_titles(table, numbered)}", cells, "points")
    return None


def power_of_a_point(table: Table) -> NewColumn | None:
    """The mean power of a row's points in kW, unless one column plainly holds that."""
    powers, classes = _power_columns(table), [c for c in port_columns(table) if _class_kw(table, c)]
    if len(powers) == 1 and all(_is_plain_kw(cell) for cell in set(table.cells(powers[0]))):
        return None
    if powers:
        scales = {column: kw_for_one(_title(table, column)) for column in powers}
        cells = [
            _mean([_kw(row[c], scale) for c, scale in scales.items()])
            for row in table.rows.values()
        ]
        return NewColumn(f"Mean kW of {_titles(table, powers)}", cells, "kw")
    if classes:
        kws = {column: _class_kw(table, column) for column in classes}
        cells = [
            _mean([kw for c, kw in kws.items() for _ in range(int(_count(row[c])))])
            for row in table.rows.values()
        ]
        taken = list_names([f"{kw:g} for {_title(table, c)}" for c, kw in kws.items()], 9)
        return NewColumn(f"Mean kW, taking {taken}", cells, "kw")
    return None


def _power_columns(table: Table) -> list[int]:
    return [
        column
        for column in table.own_columns
        if _mentions(table, column, _POWER)
        and (":" in _title(table, column) or not _mentions(table, column, _NOT_A_POINTS_POWER))
        and any(_kw(cell, 1) for cell in table.sample(column))
    ]


def _title(table: Table, column: int) -> str:
    """The column's own heading, without that of its group."""
    return table.headings[column][-1] if table.headings[column] else ""


def _titles(table: Table, columns: list[int]) -> str:
    return list_names([_title(table, column) for column in columns], 3)


def _mentions(table: Table, column: int, *patterns: re.Pattern[str]) -> bool:
    text = " ".join(words(re.sub("(?i)(kw)", r" \1 ", _title(table, column)).replace("kW", "kw")))
    return any(pattern.search(text) for pattern in patterns)


def _class_kw(table: Table, column: int) -> float:
    text = " ".join(words(_title(table, column)))
    return next((kw for pattern, kw in _CLASS_KW.items() if re.search(pattern, text)), 0)


def _holds_counts(table: Table, column: int) -> bool:
    if not _mentions(table, column, _POINTS, _COUNT) or _mentions(table, column, _NOT_A_COUNT):
        return False
    figures = [min(readings(cell).values(), default=-1) for cell in table.sample(column)]
    return (
        0 < 0.9 * len(figures) <= sum(0 <= figure <= 2000 and not figure % 1 for figure in figures)
    )


def _count(cell: Cell) -> float:
    return min(max(0, min(readings(cell).values(), default=0)), 2000)


def _is_plain_kw(cell: Cell) -> bool:
    return 1 <= min(readings(cell).values(), default=0) < _WATTS_FROM


def _kw(cell: Cell, scale: float) -> float:
    """The largest power in "22 kW;50 kW" or "22000", or 0 if it has none."""
    powers = []
    for figure, unit in _AMOUNT.findall(text_of(cell)):
        kw = float(figure.replace(",", ".")) * (1 if unit else scale)
        powers.append(kw / 1000 if unit.lower() == "w" or kw >= _WATTS_FROM else kw)
    return max((kw for kw in powers if 1 <= kw < _WATTS_FROM), default=0)


def _mean(powers: list[float]) -> Cell:
    known = [kw for kw in powers if kw]
    return round(fmean(known), 1) if known else ""
