"""Good plans for Method V: by pruning along the LP's values, and by annealing.

Effort is counted in steps and not in seconds, so a run that ends in time repeats with its seed.
"""

import math
from collections.abc import Callable

import numpy as np

from evcspp_core.methods.branch_and_cut.loading import EASY_STEPS, kernels
from evcspp_core.methods.greedy import Pruner
from evcspp_core.methods.search import Search
from evcspp_core.model.arrays import Floats, Mask
from evcspp_core.model.bitsets import spread, to_bits, to_mask
from evcspp_core.model.regions import Region

_WORK_PER_STATION = 1_500_000
_WORK_PER_CALL = 5_000_000  # a few hundredths of a second between looks at the clock
_HOT, _COLD = 0.25, 0.02  # in costs of an average station


class Heuristics:
    """Holds the region's best plan, and offers each better one to the search."""

    def __init__(self, region: Region, built: Mask, search: Search) -> None:
        self.best = built
        self._region, self._search = region, search
        self._pruner = Pruner(region, search.clock.is_over)
        everything = (1 << len(region)) - 1
        reachable, _ = spread(self._pruner.neighbours, to_bits(built), everything)
        self._reachable = to_mask(reachable, len(region))  # reductions may have split the region
        self._random = np.random.default_rng(search.clock.seed % 2**32)
        self._next_rounding = 0.0
        self._next_anneal = EASY_STEPS

    def offer(self, built: Mask) -> None:
        """Prune a plan, and keep it if it is the cheapest so far."""
        built = self._pruner.greedy(built)  # drops idle stations that cost nothing
        cost = self._region.cost
        if math.fsum(cost[built]) < math.fsum(cost[self.best]):
            self.best = built
            self._search.offer(self._region, built)

    def follow(self, values: Callable[[], Floats], step: int) -> None:
        """Look for plans near the LP's solution, less often as the steps mount."""
        if step < self._next_rounding:
            return
        self._next_rounding = step * 1.05 + 1
        cost = self._region.cost
        rank = values() - 1e-3 * cost / cost.max()
        rounded = self._pruner.prune(self._reachable, rank.tolist())
        self.offer(rounded)
        if step >= self._next_anneal:
            self._next_anneal = step * 2
            self.anneal(min(2, step * len(cost) / 30_000), rounded)

    def anneal(self, effort: float, start: Mask | None = None) -> None:
        """Look for a cheaper plan by simulated annealing, from `start` or the best."""
        region, search = self._region, self._search
        built = (self.best if start is None else start).copy()
        free = built & ~region.required & (region.cost > 0)
        if not region.coverage.rows_are_complete:
            return  # the kernel keeps only the single districts' rows
        if not free.any() or (compiled := kernels(search.clock)) is None:
            return
        cost = region.cost / region.cost[free].mean()
        arrays = compiled.annealing_arrays(cost, region.required, region.hops, region.shares)
        calls = math.ceil(effort * _WORK_PER_STATION * max(free.sum(), 50) / _WORK_PER_CALL)
        deadline = search.clock.seconds_left() * 0.7
        for call in range(calls):
            if search.clock.is_over():
                return
            # Cool by the clock instead, if that is running out faster than the work.
            late = 1 - (search.clock.seconds_left() - deadline * 3 / 7) / deadline
            if (done := max(call / calls, late)) >= 1:
                return
            seed = int(self._random.integers(2**31))
            best = np.empty_like(built)
            compiled.anneal(
                arrays, built, best, _HOT * (_COLD / _HOT) ** done, _WORK_PER_CALL, seed
            )
            if cost[best].sum() < cost[self.best].sum() - 1e-9:
                self.offer(best)
