"""Sort a table's rows into places and rows to set aside, each with its reason."""

from fnmatch import fnmatchcase

import numpy as np
import shapely

from evcspp_core.charging.recipe import CENSUS_ROLES
from evcspp_core.errors import InputError
from evcspp_core.inputs.cells.grid import text_of
from evcspp_core.inputs.columns.roles import FIGURES, Columns
from evcspp_core.inputs.columns.table import Table
from evcspp_core.inputs.read_options import ReadOptions
from evcspp_core.inputs.rows.kept_columns import MOST_KEPT, figures_in, heading_of, kept_columns
from evcspp_core.inputs.rows.positions import has_positions, read_shapes
from evcspp_core.inputs.rows.records import Kind, Reading, Record, SetAside, count_in
from evcspp_core.inputs.rows.totals import find_sums, is_called_total
from evcspp_core.inputs.values.heading_units import kw_for_one
from evcspp_core.inputs.values.numbers import read_figures, readings
from evcspp_core.inputs.values.words import is_missing, name_key
from evcspp_core.places.site import SiteStatus
from evcspp_core.text import format_number


class RowReader:
    """Applies one test after another to the rows, and sets aside those that fail."""

    def __init__(self, table: Table, columns: Columns, options: ReadOptions) -> None:
        self.table, self.columns, self.options = table, columns, options
        self.rows = dict(table.rows)
        self.located = has_positions(table, columns)
        self.count = count_in(columns)
        self.set_aside: list[SetAside] = []
        self.notes = list(table.grid.notes)
        if len(header := table.header_rows) > 1:
            self.notes.append(f"Rows {header[0]} to {header[-1]} were read as the header.")

    def read(self) -> Reading:
        self.drop_notes()
        filtered_out = self.apply_filter()
        self.drop_overlong()
        named_totals = self.drop_named_totals()
        figures = {role: self.read_column(role) for role in FIGURES if role in self.columns}
        shapes = self.read_positions() if self.located else {}
        statuses = self.read_statuses()
        census = {}
        if self.count:
            counts = figures[self.count]
            self.drop_sums(counts)
            stated = self.largest_total(named_totals, self.columns[self.count])
            if not self.adds_up_to(stated, counts):
                self.drop_near_total(counts)
            self.compare_with(stated, counts)
            census = self.read_census(figures)
        records = [
            Record(
                row=row,
                name=self.label(row) or f"Row {row}",
                code=self.text(row, "code"),
                shape=shapes.get(row),
                figures={role: values[row] for role, values in figures.items() if row in values},
                census={title: values[row] for title, values in census.items() if row in values},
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

    def drop_overlong(self) -> None:
        """An unquoted 1,200 makes two cells, and shifts those after it."""
        if (widths := self.table.grid.widths) and self.table.header_rows:
            width = max(widths[row - 1] for row in self.table.header_rows)
            for row in [row for row, cells in self.rows.items() if any(cells[width:])]:
                self.drop(row, "bad", "It has more cells than the header. Is a comma unquoted?")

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

    def read_column(self, role: str) -> dict[int, float]:
        column, title = self.columns[role], self.table.title(self.columns[role])
        cells = [(row, cells[column]) for row, cells in self.rows.items()]
        others = (cell for cells in self.rows.values() for cell in cells)
        place, commas = f"{self.table.name}, column {title}", self.table.grid.separator == ","
        figures, notes = read_figures(
            cells, place, self.options.decimal, others, trust_point=commas
        )
        self.notes += notes
        values, scale = {}, kw_for_one(title) if role in ("kw", "grid_kw") else 1
        for row, cell in cells:
            if (value := figures[cell]) is not None and value >= 0:
                values[row] = value * scale
            elif value is not None or not is_missing(cell):
                self.drop(
                    row, "bad", f"{title} is {text_of(cell)}, which is not a number of 0 or more."
                )
            elif role == self.count:
                self.drop(
                    row,
                    "missing",
                    f"{title} is {text_of(cell) or 'blank'}: missing or withheld, not zero.",
                )
        return values

    def read_census(self, figures: dict[str, dict[int, float]]) -> dict[str, dict[int, float]]:
        table, chosen = self.table, {self.columns[role]: figures[role] for role in figures}
        columns, left_off = kept_columns(table, self.columns)
        if left_off:
            self.notes.append(
                f"The study keeps {MOST_KEPT} columns of figures, and not the last {left_off:,}."
            )
        return {
            heading_of(table, c): chosen.get(c)
            or figures_in(table, c, self.rows, self.options.decimal)
            for c in columns
        }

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
                known = ", ".join(SiteStatus)
                self.drop(row, "bad", f"Its status is {text}. Use {known}, or no status column.")
        return statuses

    def drop_total(self, row: int, reason: str) -> None:
        if row not in self.options.keep_row:
            self.drop(row, "total", reason)

    def drop_named_totals(self) -> list[int]:
        def is_total(row: int, text: str) -> bool:
            placed = (
                self.table.grid.shapes is not None
                or self.text(row, "lat")
                or self.text(row, "position")
            )
            return is_called_total(text, strictly=bool(placed))

        firsts = (
            [row for row, cells in self.rows.items() if is_total(row, text_of(cells[0]))]
            if self.table.headings
            else []
        )
        unnamed = [row for row in self.rows if not self.label(row)]
        few = len(self.rows) / 2  # if most rows say Total, that is a category, such as both sexes
        named = [
            row
            for row in self.rows
            if is_total(row, self.label(row)) or (row in firsts and len(firsts) <= few)
        ]
        for row in named:
            self.drop_total(row, "It is called a total, an average or a part.")
        for row in unnamed if len(unnamed) < few and not self.located else []:
            if row not in named:
                self.drop_total(row, "It has no name, as a subtotal often has not.")
        return [row for row in named if row not in self.rows]

    def drop_sums(self, demand: dict[int, float]) -> None:
        rows = list(self.rows)
        taken = {
            c for role, c in self.columns.items() if role == self.count or role not in CENSUS_ROLES
        }
        others = [c for c in range(len(self.table.headings)) if c not in taken]
        columns = [
            [max(readings(self.rows[r][c]).values(), default=np.nan) for r in rows] for c in others
        ]
        witnesses = [column for column in columns if 2 * np.isfinite(column).sum() > len(rows)]
        sure, doubtful = find_sums(
            np.array([[demand[row] for row in rows], *witnesses]).T, wary=self.located
        )
        for found in sure + doubtful:
            row, span = rows[found.row], f"rows {rows[found.parts[0]]} to {rows[found.parts[-1]]}"
            if found in doubtful:
                self.notes.append(
                    f"Row {row}, {self.label(row)}, equals the sum of {span}. It was kept, as "
                    f"chance."
                )
            else:
                relation = (
                    "is the total of the areas in" if found.digits else "counts the same people as"
                )
                self.drop_total(row, f"It {relation} {span}.")

    def drop_near_total(self, demand: dict[int, float]) -> None:
        """Rounding, added noise or a withheld figure keeps a total from matching exactly."""
        rows = [row for row in self.rows if demand[row] > 0]
        if len(rows) < 3 or (row := max(rows, key=demand.__getitem__)) in self.options.keep_row:
            return
        ratio = demand[row] / sum(demand[other] for other in rows if other != row)
        if (
            len(rows) > 5
            and row in (rows[0], rows[-1])
            and demand[row] > 100
            and abs(ratio - 1) < 0.005
        ):
            self.drop_total(row, "It is the total of all the other rows, or very nearly.")
        elif ratio == 1 or (len(rows) > 5 and 0.9 < ratio < 1.5):
            self.notes.append(
                f"Row {row}, {self.label(row)}, holds about as much as all the others together. If "
                f"it is their total, filter it out."
            )

    def largest_total(self, totals: list[int], column: int) -> float:
        cells = (self.table.rows[row][column] for row in totals)
        return max((value for cell in cells for value in readings(cell).values()), default=0)

    def adds_up_to(self, stated: float, demand: dict[int, float]) -> bool:
        return stated > 0 and abs(sum(demand[row] for row in self.rows) / stated - 1) <= 0.002

    def compare_with(self, stated: float, demand: dict[int, float]) -> None:
        """The file's own grand total is a check on the whole reading."""
        if stated and not self.adds_up_to(stated, demand):
            kept = sum(demand[row] for row in self.rows)
            self.notes.append(
                f"The rows read add up to {format_number(kept)}, but the file's largest total is "
                f"{format_number(stated)}."
            )
