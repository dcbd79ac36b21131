"""What a user can say about how a table is read. Each field has a flag of the same name."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """``None`` leaves a choice to the reader, which asks where the file does not settle it.

    Attributes:
        columns: A heading or number for each role. An empty one means that no column has the role.
        where: For a heading or number, the values to keep. They may be patterns: ``E0[6-9]*``.
        keep_row: Rows to put back after they were set aside as totals.
        swap: "yes" if latitude and longitude are the wrong way round.
        bad_rows: "skip" to leave out the rows that cannot be read.
        duplicates: "number", "first" or "add", for names that repeat.
    """

    sheet: str | None = None
    encoding: str | None = None
    header_row: int | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    where: Mapping[str, Sequence[str]] = field(default_factory=dict)
    keep_row: Collection[int] = ()
    decimal: str | None = None
    crs: str | None = None
    swap: str | None = None
    bad_rows: str | None = None
    duplicates: str | None = None
