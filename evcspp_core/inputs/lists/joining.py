"""Give a table without coordinates the shapes of a boundary file, or of the present districts."""

import difflib
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

from evcspp_core.inputs.rows.records import Record
from evcspp_core.inputs.values.words import name_key


@dataclass(frozen=True)
class Join:
    """What matched, and what did not on either side.

    Attributes:
        pairs: Each matched record with its area.
        suggestions: For an unmatched record's row, the unmatched area with the nearest name.
    """

    pairs: list[tuple[Record, Record]]
    unmatched: list[Record]
    unmatched_areas: list[Record]
    suggestions: dict[int, Record]

    @property
    def records(self) -> list[Record]:
        """The rows' figures under the areas' names, which a distance table may rely on."""
        return [
            replace(area, row=r.row, figures=r.figures, census=r.census, status=r.status)
            for r, area in self.pairs
        ]


def join(
    records: Sequence[Record], areas: Sequence[Record], accepted: Mapping[int, int] | None = None
) -> Join:
    """Match by whichever of name and code matches most, and then try the others on what is left.

    Only a key that is unique on both sides matches. ``accepted`` pairs rows with areas' rows.
    """
    by_row = {area.row: area for area in areas}
    matched = {row: by_row[area] for row, area in (accepted or {}).items() if area in by_row}

    def left() -> tuple[list[Record], list[Record]]:
        used = {area.row for area in matched.values()}
        return [r for r in records if r.row not in matched], [a for a in areas if a.row not in used]

    fields = list(product(("name", "code"), repeat=2))
    fields.sort(key=lambda pair: -len(_matches(records, areas, *pair)))
    # Two lists may each number their rows from 1. So codes that the names contradict are ignored,
    # and codes never mop up after names.
    by_name, by_first = (
        _matches(records, areas, "name", "name"),
        _matches(records, areas, *fields[0]),
    )
    if 2 * sum(by_first.get(row, area) is not area for row, area in by_name.items()) > len(by_name):
        fields = [("name", "name")]
    for pair in [fields[0], *(pair for pair in fields[1:] if pair == ("name", "name"))]:
        matched |= _matches(*left(), *pair)
    unmatched, unmatched_areas = left()
    pairs = [(record, matched[record.row]) for record in records if record.row in matched]
    return Join(pairs, unmatched, unmatched_areas, _suggest(unmatched, unmatched_areas))


def _matches(
    records: Sequence[Record], areas: Sequence[Record], ours: str, theirs: str
) -> dict[int, Record]:
    one, other = _by_key(records, ours), _by_key(areas, theirs)
    return {record.row: other[key] for key, record in one.items() if key in other}


def _by_key(records: Sequence[Record], field: str) -> dict[str, Record]:
    keys = [name_key(record.name if field == "name" else record.code) for record in records]
    counts = Counter(keys)
    return {key: r for key, r in zip(keys, records, strict=True) if key and counts[key] == 1}


def _suggest(records: Sequence[Record], areas: Sequence[Record]) -> dict[int, Record]:
    """A name that ends or starts with an area's, or else the closest spelling."""
    free = {name_key(area.name): area for area in areas}
    suggestions = {}
    for record in records[:500]:
        key = name_key(record.name)
        inside = [k for k in free if len(k) > 3 and key.endswith(k)] or [
            k
            for k in free
            if len(min(k, key, key=len)) > 3 and (key.startswith(k) or k.startswith(key))
        ]
        if near := sorted(inside, key=len)[::-1] or difflib.get_close_matches(key, free, 1, 0.75):
            suggestions[record.row] = free.pop(near[0])
    return suggestions
