"""Good plans for the money: grow a network along the paths that gain most for their cost."""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from evcspp_core.methods.branch_and_cut.aim_search import AimSearch
from evcspp_core.model.arrays import Floats, Ints, Mask
from evcspp_core.model.bitsets import are_joined, spread, to_bits, to_mask
from evcspp_core.model.regions import Region


class Grower:
    """Keeps to the search's money, and stops at its level."""

    def __init__(self, region: Region, search: AimSearch) -> None:
        self._region, self._search = region, search
        self._neighbours = [to_bits(row) for row in region.hops]
        self._price = np.where(region.required, 0, region.cost)
        self._tiny = 1e-9 * (min(search.money, region.cost.max()) or 1)

    def grow(self, liking: Floats | float = 1) -> Mask | None:
        """A valid plan, or ``None`` if the required sites could not be joined for the money."""
        region, search = self._region, self._search
        built = self.joined(region.required)
        if built is None:
            return None
        while not search.clock.is_over():
            wanted = search.level - region.coverage.met(built)
            if wanted <= search.slack:
                break
            price, previous = self._cheapest_paths(built)
            left = search.money - region.cost[built].sum()
            affordable = ~built & (price <= left + len(region) * self._tiny)
            gains = np.minimum(region.coverage.gains(built), wanted)
            worth = np.where(affordable, gains * liking / (price + self._tiny), 0)
            if worth.max() <= 0:
                break
            grown = _with_path(built, int(worth.argmax()), previous)
            if region.cost[grown].sum() > search.money:
                break
            built = grown
        return self.trim(built)

    def trim(self, built: Mask) -> Mask:
        """Drop the stations that neither help to reach the level nor link others, dearest first."""
        region, search = self._region, self._search
        met = region.coverage.met(built)
        least = min(met * (1 - 1e-12), search.level)
        spare = built & ~region.required & (region.coverage.losses(built) <= met - least)
        for site in sorted(np.flatnonzero(spare).tolist(), key=lambda site: -region.cost[site]):
            if search.clock.is_over():
                break
            fewer = self.without(built, site)
            if fewer is not None and region.coverage.met(fewer) >= least:
                built = fewer
        return built

    def without(self, built: Mask, site: int) -> Mask | None:
        """The plan less one station, or ``None`` if that station links others."""
        others = to_bits(built) ^ 1 << site
        if are_joined(self._neighbours, self._neighbours[site] & others, others):
            return to_mask(others, len(built))
        return None

    def without_weakest(self, built: Mask) -> Mask | None:
        """The plan less the station that meets least for its cost, of those that link no others."""
        sites = np.flatnonzero(built & (self._price > 0))
        worth = self._region.coverage.losses(built)[sites] / self._price[sites]
        plans = (self.without(built, site) for site in sites[np.argsort(worth)].tolist())
        return next((plan for plan in plans if plan is not None), None)

    def joined(self, sites: Mask) -> Mask | None:
        """These sites with cheap paths between them, or ``None`` if that costs too much."""
        built = sites.copy()
        while built.any():
            stations = to_bits(built)
            part, _ = spread(self._neighbours, stations & -stations, stations)
            if part == stations:
                break
            joined = to_mask(part, len(built))
            price, previous = self._cheapest_paths(joined)
            nearest = int(np.where(built & ~joined, price, np.inf).argmin())
            built = _with_path(built, nearest, previous)
        return built if self._region.cost[built].sum() <= self._search.money else None

    @cached_property
    def _paths(self) -> sparse.csr_array:
        hops = sparse.csr_array(self._region.hops)
        prices = self._price[hops.indices] + self._tiny
        return sparse.csr_array((prices, hops.indices, hops.indptr), hops.shape)

    def _cheapest_paths(self, built: Mask) -> tuple[Floats, Ints]:
        """For each site, the price of joining it to the stations, and the site before it."""
        if self._region.all_joined or not built.any():
            return self._price, np.full(len(built), -1)
        price, previous, _ = csgraph.dijkstra(
            self._paths, indices=np.flatnonzero(built), min_only=True, return_predecessors=True
        )
        return price, previous


def _with_path(built: Mask, site: int, previous: Ints) -> Mask:
    built = built.copy()
    while site >= 0:
        built[site], site = True, previous[site]
    return built
