"""The unit or the currency that a heading or a cell names."""

import re

from evcspp_core.inputs.values.numbers import CURRENCY
from evcspp_core.inputs.values.words import words

_KW_IN = {"w": 1e-3, "watt": 1e-3, "watts": 1e-3, "va": 1e-3, "mw": 1e3, "mva": 1e3}
_SIGNS = {"GBP": "£", "EUR": "€", "JPY": "¥", "CNY": "¥", "RMB": "¥", "KRW": "₩", "INR": "₹"}


def kw_for_one(heading: str) -> float:
    """How many kW one unit of a column of power is. With no other unit named, it is 1."""
    parts = words(re.sub("(?i)k(w|va)", " ", heading))
    return next((_KW_IN[word] for word in parts if word in _KW_IN), 1.0)


def other_currency(text: str, currency: str) -> str | None:
    """A currency that the text names and that cannot be this one. A bare $ may be any dollar."""
    for named in re.findall(rf"(?<![A-Za-z]){CURRENCY}(?![A-Za-z])", text):
        is_same = _spelling(named) == _spelling(currency)
        if not is_same and not (named == "$" and _spelling(currency) not in _SIGNS.values()):
            return str(named)
    return None


def _spelling(currency: str) -> str:
    """One form for GBP and £, and one for USD and US$."""
    return _SIGNS.get(currency, re.sub(r"D$", "$", currency))
