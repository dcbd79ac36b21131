"""A road network as arrays, which are far smaller and quicker than the graph they come from."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Annotated

import numpy as np
import shapely
from scipy import sparse

from evcspp_core.attributes import NotInput
from evcspp_core.errors import InputError
from evcspp_core.model.arrays import Floats, Ints, Mask
from evcspp_core.places.geography import Bounds, Shapes, bounds_of


class Grade(IntEnum):
    MOTORWAY = 0
    MAIN = 1
    THROUGH = 2
    LOCAL = 3


@dataclass(frozen=True, eq=False)
class Roads:
    """Segments between junctions. A one-way segment runs from its start to its end.

    Attributes:
        name: The file or place that the roads came from.
        credit: Whom maps must credit for them.
        lines: Each segment's shape in degrees, drawn from its start to its end.
    """

    name: Annotated[str, NotInput]
    credit: Annotated[str, NotInput]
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


class NoRoadsError(InputError):
    def __init__(self, name: str) -> None:
        super().__init__(f"{name} holds no road that a car may drive. Choose another file or area.")
