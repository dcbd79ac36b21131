"""What reading a table gives."""

from dataclasses import dataclass, field
from typing import Literal

import shapely

from evcspp_core.inputs.columns.roles import Columns
from evcspp_core.inputs.columns.table import Table
from evcspp_core.places.site import SiteStatus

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
