"""Open a table, settle its columns, and read its rows."""

from collections.abc import Sequence
from pathlib import Path

from evcspp_core.errors import InputError, QuestionError
from evcspp_core.inputs.cells.grid import open_grid
from evcspp_core.inputs.columns.roles import FIGURES, ROLES, Columns, candidates, guess_columns
from evcspp_core.inputs.columns.table import Table, find_table
from evcspp_core.inputs.read_options import ReadOptions
from evcspp_core.inputs.rows.records import Reading
from evcspp_core.inputs.rows.row_reader import RowReader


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
    return RowReader(table, columns, options).read()
