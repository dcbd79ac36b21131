"""What a planner can say about how a road file is read. Each field has a flag of the same name."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class RoadOptions:
    """``None`` leaves a choice to the reader, which asks where the file does not settle it.

    Attributes:
        road_layer, direction_column, class_column: For centre lines. A column may be "none".
        keep_roads: Classes that cars may drive through, whatever they are called.
        drop_roads: Classes that nobody uses.
        bad_rows: "skip" to leave out the lines that have no shape.
    """

    road_layer: str | None = None
    direction_column: str | None = None
    class_column: str | None = None
    keep_roads: Sequence[str] = ()
    drop_roads: Sequence[str] = ()
    crs: str | None = None
    bad_rows: str | None = None
