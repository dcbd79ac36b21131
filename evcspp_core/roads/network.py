"""A road network as arrays, which are far smaller and quicker than the graph they come from."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
from scipy import sparse

from evcspp_core.errors import InputError
from evcspp_core.geography import Bounds, Shapes, bounds_of
from evcspp_core.model.arrays import Floats, Ints, Mask

if TYPE_CHECKING:
    import networkx as nx


class Grade(IntEnum):
    MOTORWAY = 0
    MAIN = 1
    THROUGH = 2
    LOCAL = 3


_GRADES = {
    "motorway": Grade.MOTORWAY,
    "trunk": Grade.MAIN,
    "primary": Grade.MAIN,
    "secondary": Grade.THROUGH,
    "tertiary": Grade.THROUGH,
}


@dataclass(frozen=True, eq=False)
class Roads:
    """Segments between junctions. A one-way segment runs from its start to its end.

    Attributes:
        name: The file or place that the roads came from.
        credit: Whom maps must credit for them.
        lines: Each segment's shape in degrees, drawn from its start to its end.
    """

    name: str
    credit: str
    start: Ints
    end: Ints
    km: Floats
    two_way: Mask
    grade: Ints
    lines: Shapes

    def __len__(self) -> int:
        return len(self.km)

    @cached_property
    def bounds(self) -> Bounds:
        return bounds_of(shapely.total_bounds(self.lines))

    @cached_property
    def arcs(self) -> sparse.csr_array:
        """Junctions by junctions: the number, from 1, of the shortest segment that joins them."""
        segment = np.concatenate([np.arange(len(self)), np.flatnonzero(self.two_way)])
        tail = np.concatenate([self.start, self.end[self.two_way]])
        head = np.concatenate([self.end, self.start[self.two_way]])
        size = int(max(tail.max(), head.max())) + 1
        shortest_first = np.argsort(self.km[segment], kind="stable")
        _, first = np.unique((tail * size + head)[shortest_first], return_index=True)
        kept = shortest_first[first]
        ends = tail[kept].astype(np.int32), head[kept].astype(np.int32)
        return sparse.csr_array((segment[kept] + 1, ends), shape=(size, size))

    @cached_property
    def forward(self) -> sparse.csr_array:
        """Junctions by junctions: km in the direction of travel."""
        arcs = self.arcs
        return sparse.csr_array((self.km[arcs.data - 1], arcs.indices, arcs.indptr), arcs.shape)

    @cached_property
    def backward(self) -> sparse.csr_array:
        return self.forward.T.tocsr()


def from_graph(graph: "nx.MultiDiGraph", *, name: str, credit: str) -> Roads:
    """Convert an OSMnx graph in degrees, pairing the two directions of each street."""
    number = {node: i for i, node in enumerate(graph)}
    xy = np.array([(data["x"], data["y"]) for _, data in graph.nodes(data=True)], dtype=float)
    rows: list[list[Any]] = []
    unpaired: dict[tuple[int, int, float], int] = {}
    for u, v, data in graph.edges(data=True):
        start, end, metres = number[u], number[v], float(data["length"])
        twin = unpaired.pop((end, start, round(metres, 2)), None)
        if twin is not None:
            rows[twin][3] = True
            continue
        unpaired[start, end, round(metres, 2)] = len(rows)
        rows.append(
            [start, end, metres, False, grade_of(data.get("highway")), data.get("geometry")]
        )
    if not rows:
        raise InputError(f"{name} holds no road that a car may drive. Choose another file or area.")

    starts, ends, lengths, two_way, grades, shapes = map(np.array, zip(*rows, strict=True))
    if not (np.isfinite(lengths) & (lengths >= 0)).all():
        raise InputError(f"{name} has roads with a negative or missing length. Export it again.")
    straight = shapely.linestrings(np.stack([xy[starts], xy[ends]], axis=1))
    lines = np.where(shapely.is_missing(shapes), straight, shapes)
    first = shapely.get_coordinates(shapely.get_point(lines, 0))
    backwards = np.hypot(*(first - xy[starts]).T) > np.hypot(*(first - xy[ends]).T)
    lines[backwards] = shapely.reverse(lines[backwards])
    return Roads(name, credit, starts, ends, lengths / 1000, two_way, grades, lines)


def grade_of(highway: object) -> int:
    """Grade a highway tag. A segment merged from several ways takes the highest."""
    kinds = highway if isinstance(highway, list) else [highway]
    return int(min(_GRADES.get(str(kind).removesuffix("_link"), Grade.LOCAL) for kind in kinds))
