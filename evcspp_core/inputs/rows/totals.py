"""Find the rows that add other rows up. Reading one as a district would double its demand."""

import math
import re
from collections import Counter
from dataclasses import dataclass
from itertools import product

import numpy as np

from evcspp_core.inputs.values.words import words
from evcspp_core.model.arrays import Floats

_TOTAL = re.compile(
    r"(grand |sub ?)?(totals?|totale|totaal|totaux|sum|summe|zwischensumme|gesamt|insgesamt)"
    r"|zusammen|итого|всего|[合總总小][計计數数]|計|全[国國]|합계"
    r"|all( (areas|districts|regions|zones|sites))?|average|mean"
    r"|(of which|davon|darunter|dont)( .*)?"
)
_CERTAIN_DIGITS = 9.0  # so many digits do not agree by chance
_WARY_DIGITS = 5.0
_NOTABLE_DIGITS = 3.0


def is_called_total(label: str, *, strictly: bool) -> bool:
    """``strictly`` wants the word alone, since "Total Kowloon" may be a filling station."""
    parts = words(label)
    ends = (
        []
        if strictly
        else [word for word in parts[:1] + parts[-1:] if word not in ("all", "sum", "mean", "dont")]
    )
    return any(_TOTAL.fullmatch(text) for text in (" ".join(parts), *ends))


@dataclass(frozen=True)
class Sum:
    """A row that equals the sum of a run of its neighbours.

    Attributes:
        digits: For each column in which it does, how many digits agree.
    """

    row: int
    parts: tuple[int, ...]
    digits: dict[int, float]


def find_sums(figures: Floats, *, wary: bool) -> tuple[list[Sum], list[Sum]]:
    """Return the rows that are surely sums, and those that may be so by chance.

    ``figures`` has the chosen column first, and then the other numeric ones, as witnesses.
    Rows with positions are nearly always places, so for them a ``wary`` search wants more digits.
    """
    everything = list(range(len(figures)))
    above, below = _scan(figures, everything), _scan(figures, everything[::-1])
    sure: list[Sum] = []
    doubtful: list[Sum] = []
    for found in sorted(
        (above, below), key=lambda sums: -sum(sum(s.digits.values()) for s in sums)
    ):
        # A grand total may stand on the other side of its parts from the subtotals.
        rest = [row for row in everything if row not in {s.row for s in sure}]
        if sure:
            found = _scan(figures, rest if found is above else rest[::-1])  # noqa: PLW2901
        candidates = [s for s in found if not wary or s.digits[0] >= _WARY_DIGITS]
        accepted = _convincing(candidates, len(rest))
        sure += accepted
        doubtful += [s for s in candidates if s not in accepted and s.digits[0] >= _NOTABLE_DIGITS]
    sure += _second_breakdowns(figures, sure)
    return sure, [s for s in doubtful if s.row not in {t.row for t in sure}]


def _scan(figures: Floats, order: list[int]) -> list[Sum]:
    """Walk the rows, matching each against the runs of plain rows that end just before it."""
    step = np.array([_rounding_step(column) for column in figures.T])
    running = np.zeros((len(order) + 1, figures.shape[1]))
    plain: list[int] = []
    found = []
    for row in order:
        values, count = figures[row], len(plain)
        match = None
        if count > 1 and values[0] > 0:
            start = int(np.abs(running[count, 0] - running[: count - 1, 0] - values[0]).argmin())
            slack = np.maximum(step * math.sqrt(count - start + 1), 1e-9 * np.abs(values))
            agrees = (np.abs(running[count] - running[start] - values) <= slack) & (values > 0)
            if agrees[0] and (figures[plain[start:], 0] > 0).sum() > 1:
                digits = {int(c): _digits(values[c], slack[c]) for c in np.flatnonzero(agrees)}
                match = Sum(row, tuple(sorted(plain[start:])), digits)
                found.append(match)
        # A row that agrees by chance, in one column of several, must still count toward later sums.
        if match is None or (len(match.digits) == 1 < len(values) and len(match.parts) < 3):
            running[count + 1] = running[count] + np.nan_to_num(values)
            plain.append(row)
    return found


def _convincing(found: list[Sum], rows: int) -> list[Sum]:
    """Sums convince by their many digits, or by accounting between them for the whole table."""
    votes = Counter(column for s in found for column in s.digits)
    additive = {column for column, count in votes.items() if 2 * count > len(found)}
    regular = [s for s in found if additive <= set(s.digits)]
    explained = len({row for s in regular for row in (s.row, *s.parts)})
    telling = any(len(s.parts) > 2 and sum(s.digits.values()) >= _NOTABLE_DIGITS for s in regular)
    if telling and explained >= (0.8 if len(regular) > 1 else 1) * rows:
        return regular
    return [s for s in found if sum(s.digits.values()) >= _CERTAIN_DIGITS]


def _second_breakdowns(figures: Floats, sure: list[Sum]) -> list[Sum]:
    """A few rows at either end that add up to all the rest, as urban and rural do to the areas."""
    rows = sorted(set(range(len(figures))) - {s.row for s in sure})
    for order, count in product((rows, rows[::-1]), range(2, min(6, len(rows) // 3))):
        few, rest = (
            np.nansum(figures[order[:count]], axis=0),
            np.nansum(figures[order[count:]], axis=0),
        )
        agrees = np.isclose(few, rest, rtol=1e-12) & (few > 0)
        if (
            agrees[0]
            and sum(_digits(value, 1e-9 * value) for value in few[agrees]) >= 2 * _NOTABLE_DIGITS
        ):
            return [Sum(row, tuple(sorted(order[count:])), {}) for row in order[:count]]
    return []


def _rounding_step(column: Floats) -> float:
    """What published figures were rounded to, if to tens or more. Their sums are that far out."""
    values = column[np.isfinite(column) & (column > 0)]
    steps = [10.0**p for p in (1, 2, 3) if len(values) > 5 and not (values % 10**p).any()]
    return steps[-1] if steps and np.median(values) > 100 * steps[-1] else 0


def _digits(value: float, slack: float) -> float:
    written = len(f"{value:.12g}".replace(".", "").strip("0"))
    return min(written, math.log10(value / (2 * slack)))
