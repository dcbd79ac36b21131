"""Open any table or layer as rows of cells, just as the file has them."""

import csv
import io
import math
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import python_calamine

from evcspp_core.errors import InputError, QuestionError
from evcspp_core.files import require_file
from evcspp_core.inputs.cells.decoding import ENCODINGS, decode
from evcspp_core.places.geography import Shapes

Cell = str | float
"""A float only where the file itself says that it holds a number. An empty cell is ``""``."""

_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
_TEXT = (".csv", ".tsv", ".txt", ".tab", ".dat", "")
_SEPARATORS = "\t;|,"  # the comma last, since it also stands inside numbers


@dataclass(frozen=True, eq=False, kw_only=True)
class Grid:
    """One sheet or layer. A layer's first row holds its field names, and each other a feature.

    Attributes:
        sheets: Every sheet or layer in the file.
        widths: In a text file, how many cells each row was written with.
        notes: What had to be guessed.
    """

    name: str
    rows: list[list[Cell]]
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    separator: str | None = None
    widths: tuple[int, ...] = ()
    shapes: Shapes | None = None
    crs: object = None
    notes: tuple[str, ...] = ()


def open_grid(path: Path, *, sheet: str | None = None, encoding: str | None = None) -> Grid:
    require_file(path)
    with path.open("rb") as file:
        binary = file.read(4) in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
    ending = path.suffix.lower()
    if ending in _TEXT + _WORKBOOKS:  # offices hand out text named .xls, and workbooks named .csv
        if binary:
            return _open_workbook(path, sheet)
        if sheet is not None:
            raise InputError(f"{path.name} is text, so it has no sheet called {sheet}. Name none.")
        return _open_text(path, encoding)
    return _open_layer(path, sheet, encoding)


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def tidy(value: object) -> Cell:
    """Drop what cannot be seen: control codes, odd spaces, and spaces at the ends."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return "" if math.isnan(value) else float(value)
    text = "" if value is None else str(value)
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize(
            "NFC", re.sub(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\ufeff\u00ad]", "", text)
        )
    return " ".join(text.split())


def _open_text(path: Path, encoding: str | None) -> Grid:
    text, guess = decode(path.read_bytes(), path.name, encoding)
    if re.match(r"\s*(<[!?a-zA-Z]|%PDF)", text):
        raise InputError(
            f"{path.name} is a web page or a document, not a table. Save it as CSV or xlsx."
        )
    declared = re.match(r'"?sep=(.)"?[\r\n]', text)
    separator = declared[1] if declared else max(_SEPARATORS, key=lambda s: _regularity(text, s))
    rows: list[list[Cell]] = []
    try:
        for row in csv.reader(
            io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=separator != "\t"
        ):
            if any(
                cell.count("\n") > 1 and cell.count(separator) > 2 * cell.count("\n")
                for cell in row
            ):
                raise csv.Error("a quotation mark is never closed")
            rows.append([tidy(re.sub(r'^="(.*)"$', r"\1", cell)) for cell in row])
    except csv.Error as error:
        raise InputError(
            f"{path.name}, row {len(rows) + 1}: {error}. Mend it, or save the table as xlsx."
        ) from error
    notes = (
        (
            f"The text was read as {ENCODINGS.get(guess, guess)}. If names look wrong, set the "
            f"encoding.",
        )
        if guess
        else ()
    )
    return Grid(
        name=path.name,
        rows=_padded(rows),
        separator=separator,
        widths=tuple(map(len, rows)),
        notes=notes,
    )


def _regularity(text: str, separator: str) -> int:
    """How many rows a separator cuts into the same number of cells."""
    try:
        rows = csv.reader(
            io.StringIO(text[:100_000], newline=""), delimiter=separator, skipinitialspace=True
        )
        return max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)
    except csv.Error:
        return 0


def _open_workbook(path: Path, wanted: str | None) -> Grid:
    try:
        book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(path.read_bytes()))
        sheets = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }
    except python_calamine.CalamineError as error:
        raise InputError(
            f"{path.name} cannot be opened as a workbook ({error}). Save it again, with no "
            f"password."
        ) from error
    grids = {name: [[tidy(cell) for cell in row] for row in rows] for name, rows in sheets.items()}
    with_data = [name for name, rows in grids.items() if sum(map(_has_figures, rows)) > 1]
    sheet = _choose(
        path, wanted, list(grids), with_data or [n for n in grids if grids[n]] or list(grids)
    )
    return Grid(name=path.name, rows=_padded(grids[sheet]), sheet=sheet, sheets=tuple(grids))


def _has_figures(row: list[Cell]) -> bool:
    cells = [text_of(cell) for cell in row if cell != ""]
    return len(cells) > 1 and any(re.fullmatch(r"[-\d., ]*\d", cell) for cell in cells)


def _open_layer(path: Path, wanted: str | None, encoding: str | None) -> Grid:
    from evcspp_core import gis_files  # GeoPandas is slow to load

    if path.suffix.lower() not in gis_files.LAYER_ENDINGS:
        raise InputError(
            f"{path.name} is not a kind of table that can be read. Use CSV, TSV, xlsx, xls, ods, "
            "GeoJSON, GeoPackage, KML or a zipped shapefile."
        )
    names = list(gis_files.list_layers(path))
    layer = _choose(path, wanted, names, names)
    frame = gis_files.read_layer(path, layer, encoding)
    fields = frame.drop(columns=frame.geometry.name).dropna(axis="columns", how="all")
    values = fields.astype(object).where(fields.notna(), None).to_numpy().tolist()
    rows = [[tidy(cell) for cell in row] for row in (list(fields.columns), *values)]
    return Grid(
        name=path.name,
        rows=rows,
        sheet=layer,
        sheets=tuple(names),
        shapes=frame.geometry.to_numpy(),
        crs=frame.crs,
    )


def _choose(path: Path, wanted: str | None, names: list[str], likely: list[str]) -> str:
    if not names:
        raise InputError(f"{path.name} holds no table. Choose another file.")
    if wanted is None and len(likely) == 1:
        return likely[0]
    for name in names:
        if wanted is not None and name.strip().casefold() == wanted.strip().casefold():
            return name
    cause = "holds several tables" if wanted is None else f"has no sheet or layer called {wanted}"
    raise QuestionError(
        f"{path.name} {cause}. Which one should be read?", "sheet", {n: n for n in likely}
    )


def _padded(rows: list[list[Cell]]) -> list[list[Cell]]:
    width = max((i + 1 for row in rows for i, cell in enumerate(row) if cell != ""), default=0)
    return [(row + [""] * width)[:width] for row in rows]
