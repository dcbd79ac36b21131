"""Time limits, stopping and progress, for any search."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

_REPORT_SECONDS = 0.25


@dataclass(frozen=True)
class Progress:
    """The best plan so far, and what no plan can beat.

    Attributes:
        demand_met: Set, with its bound, only under a budget.
    """

    stations: tuple[int, ...]
    cost: float
    lower_bound: float
    seconds: float
    demand_met: float | None = None
    demand_bound: float | None = None

    @property
    def proved(self) -> bool:
        return self.lower_bound >= self.cost and self.demand_bound == self.demand_met


class Clock:
    """Tells a method when to stop. Methods ask often, so progress is reported from here.

    Attributes:
        progress: Gives the best plan so far. The search that keeps the plans sets it.
    """

    def __init__(
        self,
        time_limit: float,
        seed: int = 0,
        on_progress: Callable[[Progress], None] | None = None,
        should_stop: Callable[[], bool] | None = None,
    ) -> None:
        self.seed = seed
        self.progress: Callable[[], Progress | None] = lambda: None
        self._started = time.perf_counter()
        self._end = self._deadline = self._started + time_limit
        self._on_progress = on_progress
        self._should_stop = should_stop
        self._reported = -math.inf

    def allow(self, share: float) -> None:
        """Give the next piece of work this share of all the time that is left."""
        now = time.perf_counter()
        self._deadline = now + (self._end - now) * share

    def seconds(self) -> float:
        return time.perf_counter() - self._started

    def seconds_left(self) -> float:
        return max(0.0, self._deadline - time.perf_counter())

    def is_over(self) -> bool:
        now = time.perf_counter()
        if self._on_progress and now - self._reported >= _REPORT_SECONDS:
            if progress := self.progress():
                self._on_progress(progress)
            self._reported = time.perf_counter()
        return now >= self._deadline or bool(self._should_stop and self._should_stop())
