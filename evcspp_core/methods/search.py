"""The search for the cheapest plan that meets all demand: its best plan and its bounds."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from evcspp_core.methods.clock import Clock, Progress
from evcspp_core.model.arrays import Mask
from evcspp_core.model.problem import TOLERANCE
from evcspp_core.model.regions import Region


class Search:
    """Collects the plans and bounds that a method finds."""

    def __init__(self, regions: Sequence[Region], clock: Clock) -> None:
        self.clock = clock
        self.cost = math.inf
        self._stations: tuple[int, ...] = ()
        self._region = regions[0]
        self._bounds = {region: math.fsum(region.cost[region.required]) for region in regions}
        for region in regions:
            self.offer(region, np.ones(len(region), dtype=bool))

    def regions(self) -> Iterator[Region]:
        """Yield each region with a fair share of the time that is left."""
        for region in self.clock.share_out(list(self._bounds)):
            self._region = region
            yield region

    def offer(self, region: Region, built: Mask) -> None:
        """Keep a valid plan if it is the cheapest so far."""
        cost = math.fsum(region.cost[built].tolist())
        if cost < self.cost or (cost == self.cost and built.sum() < len(self._stations)):
            self.cost, self._stations = cost, tuple(region.sites[built].tolist())

    def offer_stations(self, stations: Sequence[int]) -> None:
        """Offer a valid plan that is given as indices of the problem's sites."""
        for region in self._bounds:
            if np.isin(stations, region.sites).all():
                self.offer(region, np.isin(region.sites, stations))

    def prove(self, bound: float) -> None:
        """Record that no plan in this region is cheaper than both the bound and the best so far."""
        self._bounds[self._region] = max(self._bounds[self._region], bound)

    def is_done(self) -> bool:
        """Whether nothing is left to find in this region, or no time to find it."""
        return self._is_settled(self._region) or self.clock.is_over()

    def _is_settled(self, region: Region) -> bool:
        """Whether the region is known to hold nothing cheaper than the best plan so far."""
        return self._bounds[region] >= self.cost * (1 - TOLERANCE)

    def progress(self) -> Progress:
        """The best plan so far, with the least bound of the regions that are still open."""
        open_bounds = [b for region, b in self._bounds.items() if not self._is_settled(region)]
        bound = min(open_bounds, default=self.cost)
        return Progress(self._stations, self.cost, bound, self.clock.seconds())
