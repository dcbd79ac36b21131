"""How much room text takes in Word. The estimates err on the wide side, since fonts differ."""

import math
import unicodedata
from collections.abc import Iterable

import numpy as np

from evcspp_core.display.text_table import TextTable

TITLE, LEAD, BODY, TABLE, SMALL = 22.0, 12.0, 10.5, 9.0, 8.0
"""Type sizes, in points."""

_POINTS_AN_INCH = 72
_FIGURE_EMS, _PROSE_EMS = 0.56, 0.48  # the width of a character
_CELL_MARGINS = 0.16  # inches
_LONGEST_WORD = 14  # characters; a longer one may be broken, unless it is a figure


def column_widths(table: TextTable, room: float) -> tuple[list[float], float]:
    """Widths in inches that fill the room and break no figure, and the type size for them."""
    least, most = [], []
    for column, (heading, *cells) in enumerate(zip(table.headings, *table.rows, strict=True)):
        words = [word for text in (heading, *cells) for word in text.split()]
        unbroken = [min(_length(word), _LONGEST_WORD) for word in words]
        unbroken += map(_length, cells if column in table.numbers else ())
        least.append(max([1, *unbroken]))
        most.append(max([least[-1], *map(_length, cells)]))
    text_room = room - _CELL_MARGINS * len(least)
    fitting = text_room * _POINTS_AN_INCH / (_FIGURE_EMS * sum(least))
    size = min(TABLE, math.floor(2 * fitting) / 2)
    needed = np.array(least) * size * _FIGURE_EMS / _POINTS_AN_INCH
    wanted = np.subtract(most, least) + 2.0
    widths = needed + (text_room - needed.sum()) * wanted / wanted.sum() + _CELL_MARGINS
    return widths.tolist(), size


def paragraphs_height(texts: Iterable[str], size: float, width: float) -> float:
    """The inches that paragraphs take, with the space after each."""
    on_a_line = width * _POINTS_AN_INCH / (size * _PROSE_EMS)
    lines = [math.ceil(_length(text) / on_a_line) for text in texts if text]
    return (sum(lines) * size * 1.25 + 5 * len(lines)) / _POINTS_AN_INCH


def table_height(table: TextTable) -> float:
    """The inches that a table with one line a row takes."""
    return (len(table.rows) + 1) * (TABLE * 1.25 + 3.5) / _POINTS_AN_INCH


def _length(text: str) -> int:
    """Chinese, Japanese and Korean characters are twice as wide as others."""
    return sum(1 + (unicodedata.east_asian_width(character) in "WF") for character in text)
