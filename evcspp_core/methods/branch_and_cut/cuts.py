"""Find connection cuts that a point breaks.

Every cut comes from a *wall*: a set S of sites with no hop between its two sides. A plan with no
station on the wall lies wholly on one side. So for any site a on one side and b on the other::

    sum(x[S]) >= x[a] + x[b] - 1

and ``x[a]`` becomes 1 when b's side alone holds no valid plan, and the other way round. The flows
below only choose walls. A cut is valid because ``_cut`` builds its wall from the hops themselves.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from evcspp_core.methods.bitsets import around, components, members, spread, to_bits, to_mask
from evcspp_core.model.arrays import Floats, Ints, Mask
from evcspp_core.model.regions import Region

_UNIT = 10_000  # SciPy's flows are integers
_WORTHWHILE = 0.02  # the least violation worth a row
_MOST_CUTS = 60


@dataclass(frozen=True)
class Cut:
    """``sum(x[wall]) - sum(x[witnesses]) >= 1 - len(witnesses)``."""

    wall: tuple[int, ...]
    witnesses: tuple[int, ...] = ()

    def violation(self, x: Floats) -> float:
        return float(1 - (1 - x[list(self.witnesses)]).sum() - x[list(self.wall)].sum())


class Separator:
    def __init__(self, region: Region, seed: int, is_over: Callable[[], bool]) -> None:
        self._region = region
        self._is_over = is_over
        self._random = np.random.default_rng(seed)
        self._neighbours = [to_bits(row) for row in region.hops]
        self._everything = (1 << len(region)) - 1
        # Sets of sites that every plan draws on.
        self._groups = [1 << site for site in np.flatnonzero(region.required).tolist()]
        self._groups += [sum(1 << site for site in region.servers(row).tolist()) for row in range(region.shares.shape[0])]

    def cuts_for_plan(self, built: Mask) -> list[Cut]:
        """Cuts that these stations break. There is none only if they are a valid plan."""
        short = (self._region.servers(row) for row in self._region.uncovered(built))
        if cuts := [Cut(tuple(sites[~built[sites]].tolist())) for sites in short]:
            return cuts  # the solver's tolerance let a tiny shortfall through
        return list(self._around_parts(to_bits(built), built.astype(np.float64)))

    def cuts_for_point(self, x: Floats, *, thorough: bool) -> list[Cut]:
        """Cuts that a fractional point breaks."""
        found = dict.fromkeys(self._around_parts(to_bits(x > 1e-4), x))
        for cut in self._minimum_walls(x, 400 if thorough else 12):
            found[cut] = None
            if len(found) >= _MOST_CUTS:
                break
        return list(found)

    def _around_parts(self, support: int, x: Floats) -> Iterator[Cut]:
        parts = sorted(components(self._neighbours, support), key=int.bit_count, reverse=True)
        for index, part in enumerate(parts if len(parts) > 1 else []):
            other = parts[0 if index else 1]
            if cut := self._cut(part, around(self._neighbours, part), other, x):
                yield cut

    def _minimum_walls(self, x: Floats, most_flows: int) -> Iterator[Cut]:
        """The lightest walls between one group and each other group or fractional site."""
        support = to_bits(x > 1e-4)
        network = _FlowNetwork(self._region.hops, x)
        whole = list(components(self._neighbours, to_bits(x > 0.999)))
        # Groups that hold a whole station of one connected part are as good as that part.
        distinct: dict[int, int] = {}
        for group in self._groups:
            distinct.setdefault(next((part for part in whole if part & group), group & support), group)
        groups = list(distinct.values())
        root = groups[self._random.integers(len(groups))]
        singles = [1 << site for site in np.flatnonzero((x > 0.1) & (x <= 0.999)).tolist()]
        targets = [*(groups[i] for i in self._random.permutation(len(groups))), *whole]
        targets += [singles[i] for i in self._random.permutation(len(singles))]
        walled = 0
        for target in targets:
            if target & walled & support or target == root:
                continue
            if (most_flows := most_flows - 1) < 0 or self._is_over():
                return
            side = network.target_side(to_mask(root, len(x)), to_mask(target, len(x)))
            if side is None:
                continue
            inside = to_bits(side)
            wall = around(self._neighbours, inside) | target & ~inside
            if cut := self._cut(inside, wall, root, x):
                walled |= inside if inside.bit_count() * 4 < support.bit_count() else 0
                yield cut

    def _cut(self, inside: int, wall: int, seeds: int, x: Floats) -> Cut | None:
        """Shrink the wall to the part that faces the seeds, and return its cut if that is broken."""
        beyond, facing = spread(self._neighbours, seeds, self._everything & ~(wall | inside))
        wall = facing | wall & seeds
        sides = [to_mask(side, len(x)) for side in (beyond, self._everything & ~(beyond | wall))]
        witnesses = []
        for side, opposite in (sides, sides[::-1]):
            if self._region.suffices(opposite):
                if not side.any():
                    return None
                witnesses.append(int(np.where(side, x, -1).argmax()))
        cut = Cut(tuple(members(wall)), tuple(witnesses))
        return cut if cut.violation(x) > _WORTHWHILE else None


class _FlowNetwork:
    """The sites in use, each split into an entrance and an exit joined by an arc of capacity x."""

    def __init__(self, hops: Mask, x: Floats) -> None:
        self._sites = sites = np.flatnonzero(x > 1e-4)
        self._size = len(x)
        count = len(sites)
        tails, heads = np.nonzero(hops[sites][:, sites])
        each = np.arange(count)
        self._source, self._sink = 2 * count, 2 * count + 1
        rows = np.concatenate([each, count + tails, np.full(count, self._source), count + each])
        columns = np.concatenate([count + each, heads, each, np.full(count, self._sink)])
        capacity = np.full(len(rows), 2 * _UNIT, dtype=np.int32)
        capacity[:count] = np.ceil(x[sites] * _UNIT)
        ends = rows.astype(np.int32), columns.astype(np.int32)
        self._graph = sparse.csr_array((capacity, ends), shape=(2 * count + 2,) * 2)
        self._from_source: Ints = self._graph.indptr[self._source] + each
        self._to_sink: Ints = self._graph.indptr[count + each + 1] - 1

    def target_side(self, sources: Mask, targets: Mask) -> Mask | None:
        """The sites behind the lightest wall nearest the targets, unless it weighs 1 or more."""
        graph = self._graph
        graph.data[self._from_source] = sources[self._sites] * 2 * _UNIT
        graph.data[self._to_sink] = targets[self._sites] * 2 * _UNIT
        result = csgraph.maximum_flow(graph, self._source, self._sink)
        if result.flow_value >= (1 - _WORTHWHILE) * _UNIT:
            return None
        residual = (graph - result.flow).T
        nodes = csgraph.breadth_first_order(residual, self._sink, return_predecessors=False)
        side = np.zeros(self._size, dtype=bool)
        side[self._sites[nodes[nodes < len(self._sites)]]] = True
        return side
