"""Read a table's rows into records, setting aside those that are not places. Nothing is silent."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Literal

import numpy as np
import shapely

from evcspp_core.errors import InputError, QuestionError
from evcspp_core.inputs.columns import FIGURES, ROLES, Columns, candidates, guess_columns
from evcspp_core.inputs.grid import open_grid, text_of
from evcspp_core.inputs.numerals import read_figures, readings
from evcspp_core.inputs.options import ReadOptions
from evcspp_core.inputs.places import SiteStatus
from evcspp_core.inputs.positions import has_positions, read_shapes
from evcspp_core.inputs.table import Table, find_table
from evcspp_core.inputs.totals import find_sums, is_called_total
from evcspp_core.inputs.words import is_missing, name_key

Kind = Literal["note", "total", "missing", "bad"]


@dataclass(frozen=True, kw_only=True)
class Record:
    """One row. A figure that is missing is absent, never zero."""

    row: int
    name: str
    code: str = ""
    shape: shapely.Geometry | None = None
    figures: dict[str, float] = field(default_factory=dict)
    status: SiteStatus = SiteStatus.CANDIDATE


@dataclass(frozen=True)
class SetAside:
    row: int
    label: str
    kind: Kind
    reason: str


@dataclass(frozen=True)
class Reading:
    table: Table
    columns: Columns
    records: list[Record]
    set_aside: list[SetAside]
    filtered_out: int
    notes: list[str]

    def total(self, role: str) -> float:
        return sum(record.figures.get(role, 0) for record in self.records)


def open_table(path: Path, options: ReadOptions) -> Table:
    return find_table(
        open_grid(path, sheet=options.sheet, encoding=options.encoding), options.header_row
    )


def choose_columns(table: Table, options: ReadOptions) -> Columns:
    if unknown := set(options.columns) - set(ROLES):
        raise InputError(
            f"A column cannot be the {min(unknown)}. It can be the {', '.join(ROLES)}."
        )
    chosen = {role: table.find(name, role) for role, name in options.columns.items() if name}
    guessed = guess_columns(table).items()
    return {
        r: c for r, c in guessed if r not in options.columns and c not in chosen.values()
    } | chosen


def read_rows(table: Table, options: ReadOptions, figures: Sequence[str] = ()) -> Reading:
    """Read these figures. Districts need a demand, so a row without one is set aside."""
    columns = choose_columns(table, options)
    for role in figures:
        rivals = [c for c in candidates(table, role) if c not in columns.values()]
        if role not in columns and (role == "demand" or (rivals and role not in options.columns)):
            raise QuestionError(
                f"Which column of {table.name} holds the {role}?",
                role,
                table.choices(rivals or None),
            )
    columns = {role: c for role, c in columns.items() if role in figures or role not in FIGURES}
    return _Reader(table, columns, options).read()


class _Reader:
    """Passes the rows through one sieve after another."""

    def __init__(self, table: Table, columns: Columns, options: ReadOptions) -> None:
        self.table, self.columns, self.options = table, columns, options
        self.rows = dict(table.rows)
        self.located = has_positions(table, columns)
        self.set_aside: list[SetAside] = []
        self.notes = list(table.grid.notes)

    def read(self) -> Reading:
        self.drop_notes()
        filtered_out = self.apply_filter()
        self.drop_named_totals()
        figures = {role: self.read_column(role) for role in FIGURES if role in self.columns}
        shapes = self.read_positions() if self.located else {}
        statuses = self.read_statuses()
        if "demand" in figures and not self.located:
            self.drop_sums(figures["demand"])
        elif "demand" in figures:
            self.drop_located_total(figures["demand"])
        records = [
            Record(
                row=row,
                name=self.label(row) or f"Row {row}",
                code=self.text(row, "code"),
                shape=shapes.get(row),
                figures={role: values[row] for role, values in figures.items() if row in values},
                status=statuses.get(row, SiteStatus.CANDIDATE),
            )
            for row in self.rows
        ]
        self.set_aside.sort(key=lambda item: item.row)
        return Reading(self.table, self.columns, records, self.set_aside, filtered_out, self.notes)

    def text(self, row: int, role: str) -> str:
        return text_of(self.table.rows[row][self.columns[role]]) if role in self.columns else ""

    def label(self, row: int) -> str:
        return self.text(row, "name") or self.text(row, "code")

    def drop(self, row: int, kind: Kind, reason: str) -> None:
        first = next((text_of(cell) for cell in self.rows.pop(row) if cell != ""), "")
        self.set_aside.append(SetAside(row, self.label(row) or first, kind, reason))

    def drop_notes(self) -> None:
        if self.table.grid.shapes is not None:
            return
        headers = [self.table.grid.rows[number - 1] for number in self.table.header_rows]
        filled = {row: sum(cell != "" for cell in cells) for row, cells in self.rows.items()}
        for row, cells in list(self.rows.items()):
            if cells in headers:
                self.drop(row, "note", "It repeats the header.")
            elif filled[row] == 1 < len(cells) and not any(map(readings, cells)):
                self.drop(
                    row, "note", "It has text alone: a note, a heading, or an area with no figures."
                )

    def apply_filter(self) -> int:
        before = len(self.rows)
        for heading, patterns in self.options.where.items():
            column = self.table.find(heading, "where")
            wanted = [pattern.strip().casefold() for pattern in patterns]
            values = {row: text_of(cells[column]).casefold() for row, cells in self.rows.items()}
            self.rows = {
                row: self.rows[row]
                for row, value in values.items()
                if value in wanted or any(fnmatchcase(value, pattern) for pattern in wanted)
            }
            if not self.rows:
                raise InputError(
                    f"No row of {self.table.name} has {' or '.join(patterns)} under "
                    f"{self.table.title(column)}. Change the filter."
                )
        return before - len(self.rows)

    def drop_named_totals(self) -> None:
        for row, cells in list(self.rows.items()):
            placed = (
                self.table.grid.shapes is not None
                or self.text(row, "lat")
                or self.text(row, "position")
            )
            first = next((text_of(cell) for cell in cells if cell != ""), "")
            labels = [self.label(row)] if placed else [self.label(row), first]
            if row not in self.options.keep_row and any(
                is_called_total(t, strictly=bool(placed)) for t in labels
            ):
                self.drop(row, "total", "It is called a total.")

    def read_column(self, role: str) -> dict[int, float]:
        column, title = self.columns[role], self.table.title(self.columns[role])
        cells = [(row, cells[column]) for row, cells in self.rows.items()]
        others = (cell for cells in self.rows.values() for cell in cells)
        place, commas = f"{self.table.name}, column {title}", self.table.grid.separator == ","
        figures, notes = read_figures(
            cells, place, self.options.decimal, others, trust_point=commas
        )
        self.notes += notes
        values = {}
        for row, cell in cells:
            if (value := figures[cell]) is not None and value >= 0:
                values[row] = value
            elif value is not None or not is_missing(cell):
                self.drop(
                    row, "bad", f"{title} is {text_of(cell)}, which is not a number of 0 or more."
                )
            elif role == "demand":
                self.drop(
                    row,
                    "missing",
                    f"{title} is {text_of(cell) or 'blank'}: missing or withheld, not zero.",
                )
        return values

    def read_positions(self) -> dict[int, shapely.Geometry]:
        shapes = read_shapes(self.table, list(self.rows), self.columns, self.options)
        for row in set(self.rows) - set(shapes):
            written = [t for role in ("lat", "lon", "position") if (t := self.text(row, role))]
            self.drop(
                row,
                "bad",
                f"{', '.join(written)} is not a position." if written else "It has no position.",
            )
        return shapes

    def read_statuses(self) -> dict[int, SiteStatus]:
        statuses = {}
        for row in list(self.rows):
            if (text := name_key(self.text(row, "status"))) in list(SiteStatus):
                statuses[row] = SiteStatus(text)
            elif text:
                self.drop(row, "bad", f"Its status is {text}, not one of {', '.join(SiteStatus)}.")
        return statuses

    def drop_sums(self, demand: dict[int, float]) -> None:
        rows = list(self.rows)
        others = [c for c in range(len(self.table.headings)) if c not in self.columns.values()]
        columns = [
            [max(readings(self.rows[r][c]).values(), default=np.nan) for r in rows] for c in others
        ]
        witnesses = [column for column in columns if 2 * np.isfinite(column).sum() > len(rows)]
        sure, doubtful = find_sums(np.array([[demand[row] for row in rows], *witnesses]).T)
        for found in sure + doubtful:
            row, span = rows[found.row], f"rows {rows[found.parts[0]]} to {rows[found.parts[-1]]}"
            if found in doubtful:
                self.notes.append(
                    f"Row {row}, {self.label(row)}, equals the sum of {span}. It was kept, as "
                    f"chance."
                )
            elif row not in self.options.keep_row:
                relation = (
                    "is the total of the areas in" if found.digits else "counts the same people as"
                )
                self.drop(row, "total", f"It {relation} {span}.")

    def drop_located_total(self, demand: dict[int, float]) -> None:
        """Rows with positions are places, unless one of several holds exactly all the rest."""
        amounts = {row: demand[row] for row in self.rows if demand[row] > 0}
        row = max(amounts, key=amounts.__getitem__, default=0)
        telling = len(amounts) > 4 and amounts[row] > 100 and row not in self.options.keep_row
        if telling and 2 * amounts[row] == sum(amounts.values()):
            self.drop(row, "total", "It is the total of all the other rows.")
