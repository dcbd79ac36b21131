"""Good plans within a budget: grow a network along the paths that gain most for their cost."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from evcspp_core.methods.clock import Clock
from evcspp_core.model.arrays import Floats, Ints, Mask
from evcspp_core.model.bitsets import are_joined, spread, to_bits, to_mask
from evcspp_core.model.regions import Region


class Grower:
    def __init__(self, region: Region, budget: float, clock: Clock) -> None:
        self._region, self._budget, self._clock = region, budget, clock
        self._neighbours = [to_bits(row) for row in region.hops]
        self._price = np.where(region.required, 0, region.cost)
        self._tiny = 1e-9 * (budget or 1)
        hops = sparse.csr_array(region.hops)
        self._paths = sparse.csr_array(
            (self._price[hops.indices] + self._tiny, hops.indices, hops.indptr), hops.shape
        )

    def grow(self, liking: Floats) -> Mask | None:
        """A valid plan, or ``None`` if the required sites could not be joined within the budget."""
        region = self._region
        if (built := self._join_required()) is None:
            return None
        while not self._clock.is_over():
            price, previous = (
                self._cheapest_paths(built)
                if built.any()
                else (self._price, np.full(len(region), -1))
            )
            affordable = ~built & (
                price <= (self._budget - region.cost[built].sum()) + len(region) * self._tiny
            )
            worth = np.where(
                affordable, region.coverage.gains(built) * liking / (price + self._tiny), 0
            )
            if worth.max() <= 0:
                break
            grown = _with_path(built, int(worth.argmax()), previous)
            if region.cost[grown].sum() > self._budget:
                break
            built = grown
        return self.trim(built)

    def trim(self, built: Mask) -> Mask:
        """Drop the stations that neither meet demand nor link others, dearest first."""
        region, built = self._region, built.copy()
        idle = built & ~region.required & (region.coverage.losses(built) == 0)
        for site in sorted(np.flatnonzero(idle).tolist(), key=lambda site: -region.cost[site]):
            others = to_bits(built) ^ 1 << site
            if self._clock.is_over():
                break
            if are_joined(self._neighbours, self._neighbours[site] & others, others):
                fewer = to_mask(others, len(built))
                built = (
                    fewer
                    if region.coverage.met(fewer) >= region.coverage.met(built) * (1 - 1e-12)
                    else built
                )
        return built

    def _join_required(self) -> Mask | None:
        required = self._region.required
        built = required.copy()
        while (stations := to_bits(built)) and (
            part := spread(self._neighbours, stations & -stations, stations)[0]
        ) != stations:
            price, previous = self._cheapest_paths(joined := to_mask(part, len(built)))
            built = _with_path(
                built, int(np.where(built & ~joined, price, np.inf).argmin()), previous
            )
        return built if self._region.cost[built].sum() <= self._budget else None

    def _cheapest_paths(self, built: Mask) -> tuple[Floats, Ints]:
        price, previous, _ = csgraph.dijkstra(
            self._paths, indices=np.flatnonzero(built), min_only=True, return_predecessors=True
        )
        return price, previous


def _with_path(built: Mask, site: int, previous: Ints) -> Mask:
    built = built.copy()
    while site >= 0:
        built[site], site = True, previous[site]
    return built
