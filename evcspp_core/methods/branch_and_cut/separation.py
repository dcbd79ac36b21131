"""Find connection cuts that a point breaks.

Every cut comes from a *wall*: a set S of sites with no hop between its two sides. A plan with no
station on the wall lies wholly on one side. So for any site a on one side and b on the other::

    sum(x[S]) >= x[a] + x[b] - 1

and ``x[a]`` becomes 1 when b's side alone holds no valid plan, and the other way round.
"""

from collections.abc import Iterable, Iterator

import numpy as np
from scipy import sparse

from evcspp_core.methods.bitsets import around, components, spread, to_bits, to_mask
from evcspp_core.methods.branch_and_cut.cut import Cut
from evcspp_core.methods.branch_and_cut.loading import kernels
from evcspp_core.methods.branch_and_cut.partitions import partition_cuts
from evcspp_core.methods.search import Search
from evcspp_core.model.arrays import Floats, Mask
from evcspp_core.model.regions import Region

_WORTHWHILE = 0.02  # the least violation worth a row
_MOST_WALLS = 300


class Separator:
    def __init__(self, region: Region, search: Search) -> None:
        self._region, self._search = region, search
        self._random = np.random.default_rng(search.seed % 2**32)
        self._neighbours = [to_bits(row) for row in region.hops]
        self._hops = sparse.csr_array(region.hops)
        # Each site alone, and then the sites that would serve each district.
        singles = sparse.eye_array(len(region), dtype=np.int64)
        self._targets = sparse.vstack([singles, region.shares], format="csr")
        districts = np.arange(len(region), self._targets.shape[0])
        self._unavoidable = np.concatenate([np.flatnonzero(region.required), districts])

    def cuts_for_plan(self, built: Mask) -> list[Cut]:
        """Cuts that these stations break. There is none only if they are a valid plan."""
        short = (self._region.servers(row) for row in self._region.uncovered(built))
        if cuts := [Cut.of(np.bincount(sites[~built[sites]]), 1) for sites in short]:
            return cuts  # the solver's tolerance let a tiny shortfall through
        return self._cuts_from(self._walls_around_parts(built), built.astype(np.float64))

    def partition_cuts(self, x: Floats) -> list[Cut]:
        return _broken(partition_cuts(self._region, self._hops, x, self._random), x)

    def wall_cuts(self, x: Floats, *, by_flow: bool) -> list[Cut]:
        """Cuts that a fractional point breaks. Flows find more, but need the compiled kernels."""
        if by_flow and (compiled := kernels(self._search, patient=False)):
            groups = self._random.permutation(self._unavoidable)
            whole, partial = np.flatnonzero(x > 0.999), np.flatnonzero((x > 0.1) & (x <= 0.999))
            order = np.concatenate([groups[:1], whole, groups[1:], partial])
            walls = compiled.walls.lightest_walls(self._hops, x, self._targets, order, _MOST_WALLS)
        else:
            walls = (w for level in (1e-4, 0.3, 0.6) for w in self._walls_around_parts(x > level))
        return self._cuts_from(walls, x)

    def _walls_around_parts(self, used: Mask) -> Iterator[tuple[Mask, Mask]]:
        """For each connected part, the side that holds the largest other part, and the wall."""
        size = len(used)
        parts = sorted(components(self._neighbours, to_bits(used)), key=int.bit_count, reverse=True)
        for index, part in enumerate(parts if len(parts) > 1 else []):
            outside = (1 << size) - 1 & ~around(self._neighbours, part)
            side, wall = spread(self._neighbours, parts[0 if index else 1], outside)
            yield to_mask(side, size), to_mask(wall, size)

    def _cuts_from(self, walls: Iterable[tuple[Mask, Mask]], x: Floats) -> list[Cut]:
        distinct = {side.tobytes() + wall.tobytes(): (side, wall) for side, wall in walls}
        return _broken((self._cut(side, wall, x) for side, wall in distinct.values()), x)

    def _cut(self, side: Mask, wall: Mask, x: Floats) -> Cut | None:
        rest = ~(side | wall)
        weights, least = wall.astype(np.int64), 1
        for here, there in ((side, rest), (rest, side)):
            if self._region.suffices(there):
                if not here.any():
                    return None
                weights[np.where(here, x, -1).argmax()] = -1
                least -= 1
        return Cut.of(weights, least)


def _broken(cuts: Iterable[Cut | None], x: Floats) -> list[Cut]:
    return [cut for cut in dict.fromkeys(cuts) if cut and cut.violation(x) > _WORTHWHILE]
