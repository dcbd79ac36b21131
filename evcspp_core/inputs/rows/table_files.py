"""Open a table, settle its columns, and read its rows."""

from collections.abc import Sequence
from pathlib import Path

from evcspp_core.errors import InputError, QuestionError
from evcspp_core.inputs.cells.grid import open_grid
from evcspp_core.inputs.columns.roles import (
    COUNTS,
    FIGURES,
    PLAIN_FIGURES,
    ROLES,
    Columns,
    candidates,
    guess_columns,
)
from evcspp_core.inputs.columns.table import Table, find_table
from evcspp_core.inputs.read_options import ReadOptions
from evcspp_core.inputs.rows.records import Reading
from evcspp_core.inputs.rows.row_reader import RowReader


def open_table(path: Path, options: ReadOptions) -> Table:
    return find_table(
        open_grid(path, sheet=options.sheet, encoding=options.encoding), options.header_row
    )


def choose_columns(table: Table, options: ReadOptions, figures: Sequence[str] = ()) -> Columns:
    if unknown := set(options.columns) - set(ROLES):
        raise InputError(
            f"A column cannot be the {min(unknown)}. It can be the {', '.join(ROLES)}."
        )
    chosen = {role: table.find(name, role) for role, name in options.columns.items() if name}
    guessed = guess_columns(table, figures).items()
    return {
        r: c for r, c in guessed if r not in options.columns and c not in chosen.values()
    } | chosen


def read_rows(table: Table, options: ReadOptions, figures: Sequence[str] = ()) -> Reading:
    """Read these figures. Districts need a demand or a count, so a row without is set aside."""
    columns = choose_columns(table, options, figures)
    for role in columns.keys() & set(FIGURES) - {*figures, *PLAIN_FIGURES}:
        raise InputError(
            f"The {role} column of {table.name} would have no effect on this list in this kind of "
            "study. Leave it out."
        )
    for role in figures:
        rivals = [c for c in candidates(table, role) if c not in columns.values()]
        is_in_doubt = rivals and role not in options.columns and _matters(role, columns)
        if role not in columns and (role == "demand" or is_in_doubt):
            choices = table.choices(rivals or None)
            if role not in PLAIN_FIGURES:
                choices[""] = "None of these"
            label = role.replace("_", " ")
            raise QuestionError(f"Which column of {table.name} holds the {label}?", role, choices)
    columns = {role: c for role, c in columns.items() if role in figures or role not in FIGURES}
    if "people" in figures and columns.keys().isdisjoint(COUNTS):
        question = f"Which column of {table.name} counts people? Households or cars would do too."
        raise QuestionError(question, "people", table.choices())
    return RowReader(table, columns, options).read()


def _matters(role: str, columns: Columns) -> bool:
    """People are not worth a question if the table counts cars and households."""
    return role != "people" or not {"cars", "households"} <= set(columns)
