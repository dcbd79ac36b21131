"""The rows of a table while they are being sorted into those to keep and those to set aside."""

from evcspp_core.inputs.cells.grid import Cell, text_of
from evcspp_core.inputs.columns.roles import Columns
from evcspp_core.inputs.columns.table import Table
from evcspp_core.inputs.read_options import ReadOptions
from evcspp_core.inputs.rows.positions import has_positions
from evcspp_core.inputs.rows.records import Kind, SetAside, count_in


class SortedRows:
    """Holds what every test of the rows needs.

    Attributes:
        kept: The cells of each row that is still in, by its number.
        count: In a table of districts, the role of the figure that no row may lack.
    """

    def __init__(self, table: Table, columns: Columns, options: ReadOptions) -> None:
        self.table, self.columns, self.options = table, columns, options
        self.kept: dict[int, list[Cell]] = dict(table.rows)
        self.is_located = has_positions(table, columns)
        self.count = count_in(columns)
        self.set_aside: list[SetAside] = []
        self.notes = list(table.grid.notes)

    def text(self, row: int, role: str) -> str:
        """The text of a row's cell in a role, blank if no column has that role."""
        text = text_of(self.table.rows[row][self.columns[role]]) if role in self.columns else ""
        is_saved_as_a_number = role == "code" and text.endswith(".0") and text[:-2].isdecimal()
        return text[:-2] if is_saved_as_a_number else text

    def label(self, row: int) -> str:
        """What to call a row: its name, or else its code."""
        return self.text(row, "name") or self.text(row, "code")

    def values(self, column: int) -> dict[int, str]:
        """The text of a column in each row that is still kept."""
        return {row: text_of(cells[column]) for row, cells in self.kept.items()}

    def is_filtered_by(self, column: int) -> bool:
        """Whether the user has said which of a column's values to keep."""
        return any(self.table.find(heading, "where") == column for heading in self.options.where)

    def keep_only(self, rows: list[int]) -> int:
        """Return how many others there were. They are counted, and not listed."""
        others = len(self.kept) - len(rows)
        self.kept = {row: self.kept[row] for row in rows}
        return others

    def drop(self, row: int, kind: Kind, reason: str) -> None:
        """Set a row aside, with the reason."""
        first = next((text_of(cell) for cell in self.kept.pop(row) if cell != ""), "")
        self.set_aside.append(SetAside(row, self.label(row) or first, kind, reason))

    def drop_total(self, row: int, reason: str) -> None:
        """Set a total aside, unless the planner asked to keep that row."""
        if row not in self.options.keep_row:
            self.drop(row, "total", reason)
