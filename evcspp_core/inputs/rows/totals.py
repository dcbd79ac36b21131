"""Find the rows that add other rows up. Reading one as a district would double its demand."""

import bisect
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
_MAY_BE_TOTAL = re.compile(
    r"(?i)tota|sum|gesamt|zusammen|all|average|mean|which|davon|darunter|dont"
)
_CERTAIN_DIGITS = 9.0  # so many digits do not agree by chance
_WARY_DIGITS = 5.0
_NOTABLE_DIGITS = 3.0


def is_called_total(label: str, *, strictly: bool) -> bool:
    """``strictly`` wants the word alone, since "Total Kowloon" may be a filling station."""
    if label.isascii() and not _MAY_BE_TOTAL.search(label):
        return False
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
        rest = sorted(set(everything) - {s.row for s in sure})
        if sure:
            found = _scan(figures, rest if found is above else rest[::-1])  # noqa: PLW2901
        candidates = [s for s in found if not wary or s.digits[0] >= _WARY_DIGITS]
        accepted = _convincing(candidates, len(rest))
        sure += accepted
        doubtful += [s for s in candidates if s.digits[0] >= _NOTABLE_DIGITS]
    sure += _second_breakdowns(figures, sure)
    settled = {s.row for s in sure}
    return sure, [s for s in doubtful if s.row not in settled]


def _scan(figures: Floats, order: list[int]) -> list[Sum]:
    """Walk the rows, matching each against the runs of plain rows that end just before it."""
    step = np.array([_rounding_step(column) for column in figures.T])
    amounts, firsts = np.nan_to_num(figures), figures[:, 0].tolist()
    running, running_firsts = np.zeros((len(order) + 1, figures.shape[1])), [0.0]
    plain: list[int] = []
    found = []
    for row in order:
        count, match = len(plain), None
        start = _start_of_run(running_firsts, firsts[row], float(step[0]))
        if start is not None:
            values = figures[row]
            slack = np.maximum(step * math.sqrt(count - start + 1), 1e-9 * np.abs(values))
            agrees = (np.abs(running[count] - running[start] - values) <= slack) & (values > 0)
            if agrees[0] and sum(firsts[part] > 0 for part in plain[start:]) > 1:
                digits = {c: _digits(values[c], slack[c]) for c in agrees.nonzero()[0].tolist()}
                match = Sum(row, tuple(sorted(plain[start:])), digits)
                found.append(match)
        # A row that agrees by chance, in one column of several, must still count toward later sums.
        if match is None or (len(match.digits) == 1 < figures.shape[1] and len(match.parts) < 3):
            np.add(running[count], amounts[row], out=running[count + 1])
            running_firsts.append(running_firsts[-1] + firsts[row])
            plain.append(row)
    return found


def _start_of_run(running: list[float], value: float, step: float) -> int | None:
    """Where a run of two rows or more starts that ends with the last and has about this sum."""
    count, wanted = len(running) - 1, running[-1] - value
    if count < 2 or value <= 0:
        return None
    after = bisect.bisect_left(running, wanted, hi=count - 2)
    nearest = min(running[max(0, after - 1)], running[after], key=lambda sum_: abs(sum_ - wanted))
    start = bisect.bisect_left(running, nearest)
    slack = max(step * math.sqrt(count - start + 1), 1e-9 * value)
    return start if abs(nearest - wanted) <= slack else None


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
