"""Settle what a reading leaves open: rows that cannot be read, and names that repeat."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import shapely

from evcspp_core.errors import InputError, QuestionError
from evcspp_core.inputs.read_options import ReadOptions
from evcspp_core.inputs.rows.records import Reading, Record
from evcspp_core.places.place import unused_name
from evcspp_core.text import list_names

_DUPLICATES = {
    "number": "They are different places: number them",
    "first": "They are repeats: keep the first",
    "add": "They are parts of one place: add their figures up",
}


def settled_records(reading: Reading, options: ReadOptions) -> tuple[list[Record], list[str]]:
    """The records, once bad rows and repeated names are dealt with, and notes on how."""
    name = reading.table.name
    bad = [item for item in reading.set_aside if item.kind == "bad"]
    if bad and options.bad_rows != "skip":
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


def _without_repeats(records: Sequence[Record], how: str) -> list[Record]:
    kept: dict[str, Record] = {}
    for record in records:
        if record.name not in kept or how == "number":
            name = unused_name(record.name, kept)
            kept[name] = replace(record, name=name)
        elif how == "add":
            first = kept[record.name]
            figures = _added(first.figures, record.figures)
            census = _added(first.census, record.census)
            shapes = [r.shape for r in (first, record) if r.shape is not None]
            shape = shapely.union_all(shapely.make_valid(shapes)) if shapes else None
            kept[record.name] = replace(first, figures=figures, census=census, shape=shape)
    return list(kept.values())


def _added(one: dict[str, float], other: dict[str, float]) -> dict[str, float]:
    return {name: one.get(name, 0) + other.get(name, 0) for name in one | other}
