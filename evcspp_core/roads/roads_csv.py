"""Roads as one CSV table, for the download cache and for study files."""

import io

import numpy as np
import pandas as pd
import shapely

from evcspp_core.roads.network import Grade, Roads


def roads_to_csv(roads: Roads) -> bytes:
    columns = {"start": roads.start, "end": roads.end, "km": roads.km, "grade": roads.grade}
    shapes = shapely.to_wkt(roads.lines, rounding_precision=25)  # -1 drops the last digits
    table = pd.DataFrame({**columns, "two_way": roads.two_way.astype(int), "wkt": shapes})
    return table.to_csv(index=False, lineterminator="\n").encode("utf-8")


def roads_from_csv(content: bytes, *, name: str, credit: str) -> Roads:
    """Raises ``ValueError`` or ``KeyError`` if the table is damaged."""
    table = pd.read_csv(io.BytesIO(content), converters={"km": float})
    start, end, grade = (table[column].to_numpy(np.int64) for column in ("start", "end", "grade"))
    km, lines = (
        table["km"].to_numpy(float),
        shapely.from_wkt(table["wkt"].to_numpy(str), on_invalid="ignore"),
    )
    sound = (
        (shapely.get_type_id(lines) == 1)
        & (km >= 0)
        & np.isfinite(km)
        & np.isin(grade, list(Grade))
    )
    sound &= (np.minimum(start, end) >= 0) & (np.maximum(start, end) < 2 * len(km))
    if not (len(km) and sound.all()):
        raise ValueError("the road table holds a segment that makes no sense")
    return Roads(name, credit, start, end, km, table["two_way"].to_numpy(bool), grade, lines)
