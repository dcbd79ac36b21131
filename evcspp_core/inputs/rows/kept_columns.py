"""The figures that each row keeps, so that a study can use other columns without the file."""

from collections.abc import Collection

from evcspp_core.errors import InputError
from evcspp_core.inputs.columns.roles import FIGURES, Columns
from evcspp_core.inputs.columns.table import Table
from evcspp_core.inputs.values.numbers import read_figures

MOST_KEPT = 60
"""A study keeps this many columns of figures. Each is saved again with every edit."""


def kept_columns(table: Table, columns: Columns) -> tuple[list[int], int]:
    """The columns of figures in their order, chosen ones always; and how many more there are."""
    chosen = {column for role, column in columns.items() if role in FIGURES}
    others = [
        column
        for column in table.own_columns
        if column not in columns.values() and table.holds_figures(column)
    ]
    room = MOST_KEPT - len(chosen)
    return sorted([*chosen, *others[:room]]), len(others[room:])


def heading_of(table: Table, column: int) -> str:
    """A column's title, with its number if another column has the same."""
    title = table.title(column)
    is_repeated = table.headings.count(table.headings[column]) > 1 and table.headings[column]
    return f"{title} (column {column + 1})" if is_repeated else title


def figures_in(
    table: Table, column: int, rows: Collection[int], decimal: str | None
) -> dict[int, float]:
    """A column's figures of 0 or more, by row. It has none if its decimal mark is in doubt."""
    cells = [(row, table.rows[row][column]) for row in rows]
    others = (cell for row in rows for cell in table.rows[row])
    try:
        figures, _ = read_figures(
            cells, "", decimal, others, trust_point=table.grid.separator == ","
        )
    except InputError:
        return {}
    return {
        row: value for row, cell in cells if (value := figures[cell]) is not None and value >= 0
    }
