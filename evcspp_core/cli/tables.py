"""Read tables by the command line's flags."""

import argparse
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from evcspp_core.cli.terminal import warn
from evcspp_core.errors import InputError, QuestionError
from evcspp_core.inputs.building import settled_records
from evcspp_core.inputs.columns import ROLES
from evcspp_core.inputs.joining import join
from evcspp_core.inputs.options import ReadOptions
from evcspp_core.inputs.positions import has_positions
from evcspp_core.inputs.reading import open_table, read_rows
from evcspp_core.inputs.records import Record
from evcspp_core.model.reasons import list_names

_SHARED = ("encoding", "decimal", "crs", "swap", "bad_rows", "duplicates")
_OWN = ("sheet", "header_row", "where", "keep_row")


def read_options(flags: argparse.Namespace, prefix: str) -> ReadOptions:
    """The options of one table, whose own flags start with ``prefix``."""
    own = {name: getattr(flags, f"{prefix}{name}", None) for name in (*_OWN, "column")}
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
        **{name: getattr(flags, name) for name in _SHARED},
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


def read_places(
    path: Path,
    flags: argparse.Namespace,
    prefix: str,
    figures: Sequence[str] = (),
    areas: Sequence[Record] = (),
) -> list[Record]:
    """Read located records, and say on standard error what was set aside or assumed."""
    options = read_options(flags, prefix)
    with naming_flags(prefix):
        reading = read_rows(open_table(path, options), options, figures)
        records, notes = settled_records(reading, options)
    for item in reading.set_aside:
        warn(f"{path.name}, row {item.row} ({item.label[:60]}) is set aside. {item.reason}")
    for note in (*reading.notes, *notes):
        warn(note)
    if has_positions(reading.table, reading.columns):
        return records
    if not areas:
        raise InputError(
            f"{path.name} has no coordinates. Add columns lat and lon, name them with "
            f"--{prefix.replace('_', '-')}column lat=NAME, or join it to --boundaries FILE."
        )
    joined = join(records, areas)
    for record in joined.unmatched:
        near = joined.suggestions.get(record.row)
        hint = f" Is it {near.name}?" if near else ""
        warn(f"{path.name}, row {record.row} ({record.name}) matches no area.{hint}")
    if joined.unmatched_areas:
        warn(
            f"Areas with no row in {path.name}: "
            f"{list_names([a.name for a in joined.unmatched_areas], 50)}."
        )
    if not joined.pairs or (joined.unmatched and options.bad_rows != "skip"):
        raise QuestionError(
            f"{len(joined.unmatched):,} of {len(records):,} rows of {path.name} match no area. "
            f"Mend their names or codes, or leave them out.",
            "bad-rows",
            {"skip": "Leave them out"},
        )
    return joined.records
