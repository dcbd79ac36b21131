"""Compare names and headings, forgiving case, accents, spacing and punctuation."""

import re
import unicodedata

from evcspp_core.inputs.cells.grid import Cell, text_of

_MISSING = re.compile(
    r"(?i)[\W_]*|n\.?/?[ad]\.?|nan|null|none|unknown|suppressed|missing|withheld"
    r"|not? (available|applicable|data)|[xcz]|[\[(]\w{1,3}[\])]"
)


def words(text: str) -> list[str]:
    """The words in "Población_Total", or in "totalPop", in plain lower case."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z0-9])", " ", text).replace("&", " and ")
    bare = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFC", bare).casefold())


def name_key(text: str) -> str:
    """The same for "Central & Western" and "central and western", and for "007" and "7"."""
    key = "".join(words(text))
    return key.lstrip("0") or key


def is_missing(cell: Cell) -> bool:
    """Whether a cell is blank, or holds one of the marks that stand for a withheld figure."""
    return bool(_MISSING.fullmatch(text_of(cell)))
