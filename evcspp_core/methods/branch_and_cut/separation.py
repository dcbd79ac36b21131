"""Find connection cuts that a point breaks.

Every cut comes from a *wall*: a set S of sites with no hop between its two sides. A plan with no
station on the wall lies wholly on one side. So for any site a on one side and b on the other::

    sum(x[S]) >= x[a] + x[b] - 1

and ``x[a]`` becomes 1 when b's side alone holds no valid plan, and the other way round.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np
from scipy import sparse

from evcspp_core.methods.branch_and_cut.loading import kernels
from evcspp_core.methods.branch_and_cut.partitions import partition_cuts
from evcspp_core.methods.clock import Clock
from evcspp_core.methods.cut import Cut, broken
from evcspp_core.model.arrays import Floats, Mask
from evcspp_core.model.bitsets import around, components, spread, to_bits, to_mask
from evcspp_core.model.regions import Region

_MOST_WALLS = 300


class Separator:
    """Values start with one for each site. A subclass may let further ones witness a side."""

    def __init__(
        self, region: Region, clock: Clock, groups: sparse.csr_array | None = None
    ) -> None:
        """``groups`` are the sets of sites to look for walls between: by default, the rows'."""
        self.region, self._clock = region, clock
        self._random = np.random.default_rng(clock.seed % 2**32)
        self._neighbours = [to_bits(row) for row in region.hops]
        singles = sparse.eye_array(len(region), dtype=np.int64)
        self._targets = sparse.vstack(
            [singles, region.shares if groups is None else groups], format="csr"
        )

    @cached_property
    def _hops(self) -> sparse.csr_array:
        return sparse.csr_array(self.region.hops)

    def may_hold_plan(self, side: Mask) -> bool:
        """False only if no wanted plan lies wholly within these sites."""
        return self.region.may_suffice(side)

    def witnesses(self, here: Mask, there: Mask) -> Mask:
        """The variables that are 0 for any plan that lies wholly on the other side."""
        return here

    def weigh_groups(self, values: Floats) -> Floats:
        """How surely the plan draws on each group."""
        return np.ones(self.region.shares.shape[0])

    def cuts_for_plan(self, values: Floats) -> list[Cut]:
        """Cuts that whole stations break. There is none only if they are connected."""
        return self._cuts_from(self._walls_around_parts(values[: len(self.region)] > 0.5), values)

    def partition_cuts(self, x: Floats) -> list[Cut]:
        """The partition cuts that `x` breaks."""
        if self.region.all_joined:
            return []
        return broken(partition_cuts(self.region, self._hops, x, self._random), x)

    def wall_cuts(self, values: Floats, *, by_flow: bool) -> list[Cut]:
        """Cuts that a fractional point breaks. Flows find more, but need the compiled kernels."""
        if self.region.all_joined:
            return []
        x = values[: len(self.region)]
        walls: Iterable[tuple[Mask, Mask]]
        if by_flow and (compiled := kernels(self._clock, patient=False)):
            sureness = np.append(self.region.required * 1.0, self.weigh_groups(values)).round(2)
            groups = self._random.permutation(np.flatnonzero(sureness > 0.3))
            groups = groups[np.argsort(-sureness[groups], kind="stable")]
            whole, partial = np.flatnonzero(x > 0.999), np.flatnonzero((x > 0.1) & (x <= 0.999))
            order = np.concatenate([groups[:1], whole, groups[1:], partial])
            walls = (
                compiled.lightest_walls(self._hops, x, self._targets, order, _MOST_WALLS)
                if len(order)
                else []
            )
        else:
            walls = (w for level in (1e-4, 0.3, 0.6) for w in self._walls_around_parts(x > level))
        return self._cuts_from(walls, values)

    def _walls_around_parts(self, used: Mask) -> Iterator[tuple[Mask, Mask]]:
        """For each connected part, the side that holds the largest other part, and the wall."""
        size = len(used)
        parts = sorted(components(self._neighbours, to_bits(used)), key=int.bit_count, reverse=True)
        for index, part in enumerate(parts if len(parts) > 1 else []):
            outside = (1 << size) - 1 & ~around(self._neighbours, part)
            side, wall = spread(self._neighbours, parts[0 if index else 1], outside)
            yield to_mask(side, size), to_mask(wall, size)

    def _cuts_from(self, walls: Iterable[tuple[Mask, Mask]], values: Floats) -> list[Cut]:
        distinct = {side.tobytes() + wall.tobytes(): (side, wall) for side, wall in walls}
        return broken((self._cut(side, wall, values) for side, wall in distinct.values()), values)

    def _cut(self, side: Mask, wall: Mask, values: Floats) -> Cut | None:
        rest = ~(side | wall)
        weights, least = np.zeros(len(values)), 1
        weights[: len(wall)] = wall
        for here, there in ((side, rest), (rest, side)):
            if self.may_hold_plan(there):
                if not (witnesses := self.witnesses(here, there)).any():
                    return None
                weights[np.where(witnesses, values, -1).argmax()] -= 1
                least -= 1
        return Cut.of(weights, least)
