"""Read tables by the command line's flags."""

import argparse
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from evcspp_core.cli.terminal import warn
from evcspp_core.errors import InputError, QuestionError
from evcspp_core.inputs.columns.roles import ROLES
from evcspp_core.inputs.lists.joining import Join
from evcspp_core.inputs.read_options import ReadOptions
from evcspp_core.inputs.rows.table_files import open_table
from evcspp_core.text import list_names
from evcspp_core.workspace.importing import Areas, ListFile, read_list

_SHARED = ("encoding", "decimal", "crs", "swap", "bad_rows", "duplicates")
_OWN = ("sheet", "header_row", "where", "keep_row")


def read_options(flags: argparse.Namespace, prefix: str) -> ReadOptions:
    """The options of one table, whose own flags start with ``prefix``."""
    own = {name: vars(flags)[prefix + name] for name in (*_OWN, "column")}
    where = {}
    for text in own["where"] or []:
        heading, equals, values = text.partition("=")
        if not equals:
            raise InputError(f"The filter {text} has no =. Write it as COLUMN=VALUE,VALUE.")
        where[heading] = values.split(",")
    columns: dict[str, str] = {}
    for text in own["column"] or []:
        role, equals, heading = text.partition("=")
        columns |= {role: heading} if equals else {"demand": text}
    return ReadOptions(
        sheet=own["sheet"],
        header_row=own["header_row"],
        columns=columns,
        where=where,
        keep_row=own["keep_row"] or (),
        **{name: vars(flags)[name] for name in _SHARED},
    )


@contextmanager
def naming_flags(prefix: str) -> Iterator[None]:
    """Turn a reader's question into one that names this table's own flag."""
    try:
        yield
    except QuestionError as question:
        flag, choices = prefix.replace("_", "-"), question.choices
        if question.option in ROLES:
            choices = {f"{question.option}={number}": title for number, title in choices.items()}
            raise QuestionError(str(question), f"{flag}column", choices) from None
        if question.option in ("sheet", "where"):
            raise QuestionError(str(question), flag + question.option, choices) from None
        raise


def read_located_list(
    path: Path,
    flags: argparse.Namespace,
    prefix: str,
    figures: Sequence[str] = (),
    areas: Areas | None = None,
) -> ListFile:
    """Read rows with positions, and say on standard error what was set aside or assumed."""
    options = read_options(flags, prefix)
    with naming_flags(prefix):
        file = read_list(open_table(path, options), options, figures)
    for item in file.reading.set_aside:
        warn(f"{path.name}, row {item.row} ({item.label[:60]}) is set aside. {item.reason}")
    for note in file.notes:
        warn(note)
    if file.has_positions:
        return file
    if areas is None or not areas.records:
        raise InputError(
            f"{path.name} has no coordinates. Add columns lat and lon, name them with "
            f"--{prefix.replace('_', '-')}column lat=NAME, or join it to --boundaries FILE."
        )
    located, joined = file.joined_to(areas)
    _warn_of_unmatched(path.name, joined)
    if not joined.pairs or (joined.unmatched and options.bad_rows != "skip"):
        raise QuestionError(
            f"{len(joined.unmatched):,} of {len(file.records):,} rows of {path.name} match no "
            "area. Mend their names or codes, or leave them out.",
            "bad-rows",
            {"skip": "Leave them out"},
        )
    return located


def _warn_of_unmatched(name: str, joined: Join) -> None:
    for record in joined.unmatched:
        near = joined.suggestions.get(record.row)
        hint = f" Is it {near.name}?" if near else ""
        warn(f"{name}, row {record.row} ({record.name}) matches no area.{hint}")
    if joined.unmatched_areas:
        areas = list_names([area.name for area in joined.unmatched_areas], 50)
        warn(f"Areas with no row in {name}: {areas}.")
