"""What every method shares while it runs: the clock, the best plan and the bounds."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from evcspp_core.model.arrays import Mask
from evcspp_core.model.problem import TOLERANCE
from evcspp_core.model.regions import Region

_REPORT_SECONDS = 0.25


@dataclass(frozen=True)
class Progress:
    """The best plan so far, and what no plan can beat."""

    stations: tuple[int, ...]
    cost: float
    lower_bound: float
    seconds: float

    @property
    def proved(self) -> bool:
        return self.lower_bound >= self.cost


class Search:
    """Collects the plans and bounds that a method finds, and tells it when to stop."""

    def __init__(
        self,
        regions: Sequence[Region],
        *,
        started: float,
        time_limit: float,
        seed: int,
        on_progress: Callable[[Progress], None] | None = None,
        should_stop: Callable[[], bool] | None = None,
    ) -> None:
        self.seed = seed
        self.cost = math.inf
        self._stations: tuple[int, ...] = ()
        self._started = started
        self._end = self._deadline = started + time_limit
        self._on_progress = on_progress
        self._should_stop = should_stop
        self._reported = -math.inf
        self._region = regions[0]
        self._bounds = {region: math.fsum(region.cost[region.required]) for region in regions}
        for region in regions:
            self.offer(region, np.ones(len(region), dtype=bool))

    def regions(self) -> Iterator[Region]:
        """Yield each region with a fair share of the time that is left."""
        for done, region in enumerate(self._bounds):
            now = time.perf_counter()
            self._deadline = now + (self._end - now) / (len(self._bounds) - done)
            self._region = region
            yield region

    def offer(self, region: Region, built: Mask) -> None:
        """Keep a valid plan if it is the cheapest so far."""
        cost = math.fsum(region.cost[built].tolist())
        if cost < self.cost or (cost == self.cost and built.sum() < len(self._stations)):
            self.cost, self._stations = cost, tuple(region.sites[built].tolist())

    def prove(self, bound: float) -> None:
        """Record that no plan in this region is cheaper than both the bound and the best so far."""
        self._bounds[self._region] = max(self._bounds[self._region], bound)

    def is_done(self) -> bool:
        """Whether nothing is left to find in this region, or no time to find it."""
        return self._is_settled(self._region) or self.is_over()

    def _is_settled(self, region: Region) -> bool:
        """Whether the region is known to hold nothing cheaper than the best plan so far."""
        return self._bounds[region] >= self.cost * (1 - TOLERANCE)

    def seconds_left(self) -> float:
        return max(0.0, self._deadline - time.perf_counter())

    def is_over(self) -> bool:
        """Whether to stop. Methods ask often, so progress is reported from here."""
        now = time.perf_counter()
        if self._on_progress and now - self._reported >= _REPORT_SECONDS:
            self._reported = now
            self._on_progress(self.progress())
        return now >= self._deadline or bool(self._should_stop and self._should_stop())

    def progress(self) -> Progress:
        open_bounds = [b for region, b in self._bounds.items() if not self._is_settled(region)]
        bound = min(open_bounds, default=self.cost)
        return Progress(self._stations, self.cost, bound, time.perf_counter() - self._started)
