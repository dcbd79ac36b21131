"""Tell states and counties from their tracts, by codes that start with those of larger areas."""

import re
from collections import Counter
from collections.abc import Mapping

_TELLING_LENGTH = 5  # shorter codes start alike by chance
_US_PREFIX = re.compile(r"^\w{7}US")


def bare_code(code: str) -> str:
    """A code less the prefix that the US Census Bureau puts before it."""
    return _US_PREFIX.sub("", code)


def find_higher_levels(codes: Mapping[int, str], counts: Mapping[int, float]) -> dict[int, str]:
    """The rows that are not of the file's lowest level, each with the reason.

    Row numbers start alike too, as 1 and 10 do. So each larger area must hold at least its parts.
    """
    bare = {row: bare_code(code) for row, code in codes.items() if code}
    row_of = {code: row for row, code in bare.items()}
    lengths = sorted({len(code) for code in row_of if len(code) != 1}, reverse=True)
    if len(lengths) < 2 or len(row_of) < len(bare):
        return {}
    parts, sums = Counter[int](), dict.fromkeys(bare, 0.0)
    for row, code in bare.items():
        parents = (row_of.get(code[:length]) for length in lengths if length < len(code))
        parent = next(filter(None, parents), None)
        if parent:
            parts[parent] += 1
            sums[parent] += counts[row]
    holding = sum(counts[row] >= 0.98 * sums[row] for row in parts)
    if max(parts.values(), default=0) < 2 or holding < 0.9 * len(parts):
        return {}
    adds_up = any(counts[row] <= 1.02 * sums[row] for row in parts if parts[row] > 1)
    if not adds_up and lengths[0] < _TELLING_LENGTH:
        return {}
    reasons = dict.fromkeys(parts, "Its code shows that it contains other listed areas.")
    lowest, times = Counter(len(code) for r, code in bare.items() if r not in parts).most_common(1)[
        0
    ]
    if times >= 0.8 * (len(bare) - len(parts)):
        others = (row for row, code in bare.items() if len(code) != lowest and row not in parts)
        reasons |= dict.fromkeys(others, "Its code is of another level than most.")
    return reasons
