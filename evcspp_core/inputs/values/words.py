"""Compare names and headings, forgiving case, accents, spacing and punctuation."""

import re
import unicodedata

from evcspp_core.inputs.cells.grid import Cell, text_of

_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z0-9])")
_WORD = re.compile(r"[^\W_]+")
_MISSING = re.compile(
    r"(?i)[\W_]*|n\.?/?[ad]\.?|nan|null|none|unknown|suppressed|missing|withheld"
    r"|not? (available|applicable|data)|[xcz]|: ?[a-z]{1,3}|[\[(]\w{1,3}[\])]"
)


def words(text: str) -> list[str]:
    """The words in "Población_Total", or in "totalPop", in plain lower case."""
    text = _CAMEL.sub(" ", text).replace("&", " and ")
    if text.isascii():
        return _WORD.findall(text.lower())
    bare = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return _WORD.findall(unicodedata.normalize("NFC", bare).casefold())


def name_key(text: str) -> str:
    """The same for "Central & Western" and "central and western", and for "007" and "7"."""
    key = "".join(words(text))
    return key.lstrip("0") or key


def is_missing(cell: Cell) -> bool:
    """Whether a cell is blank, or holds one of the marks that stand for a withheld figure."""
    return bool(_MISSING.fullmatch(text_of(cell)))
