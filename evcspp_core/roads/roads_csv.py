"""A network as one CSV table, for study files."""

import io

import numpy as np
import pandas as pd
import shapely

from evcspp_core.roads.network import Grade, Level, Network

_WHOLE_NUMBERS = ("start", "end", "grade", "level", "two_way", "ends_only")


def network_to_csv(network: Network) -> bytes:
    """A network as the CSV table that a study file holds, one row for each segment."""
    table = pd.DataFrame({name: vars(network)[name].astype(int) for name in _WHOLE_NUMBERS})
    table["km"] = network.km
    table["wkt"] = shapely.to_wkt(network.lines, rounding_precision=25)  # -1 drops the last digits
    return table.to_csv(index=False, lineterminator="\n").encode("utf-8")


def network_from_csv(content: bytes) -> Network:
    """Raises ``ValueError`` or ``KeyError`` if the table is damaged."""
    table = pd.read_csv(io.BytesIO(content), converters={"km": float})
    if "level" not in table:  # before format 4
        table = table.assign(level=Level.GROUND, ends_only=False)
    network = Network(
        start=table["start"].to_numpy(np.int64),
        end=table["end"].to_numpy(np.int64),
        km=table["km"].to_numpy(float),
        two_way=table["two_way"].to_numpy(bool),
        ends_only=table["ends_only"].to_numpy(bool),
        grade=table["grade"].to_numpy(np.int64),
        level=table["level"].to_numpy(np.int64),
        lines=shapely.from_wkt(table["wkt"].fillna("").to_numpy(object), on_invalid="ignore"),
    )
    if not _makes_sense(network):
        raise ValueError("the road table holds a segment that makes no sense")
    return network


def _makes_sense(network: Network) -> bool:
    junctions = np.concatenate([network.start, network.end])
    return bool(
        (shapely.get_type_id(network.lines) == shapely.GeometryType.LINESTRING).all()
        and (np.isfinite(network.km) & (network.km >= 0)).all()
        and np.isin(network.grade, list(Grade)).all()
        and np.isin(network.level, list(Level)).all()
        and ((junctions >= 0) & (junctions < len(junctions))).all()
    )
