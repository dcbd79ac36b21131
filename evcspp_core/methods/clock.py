"""Time limits, stopping and progress, for any search."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

_Item = TypeVar("_Item")
_GRACE_SECONDS = 2.0
_REPORT_SECONDS = 0.25


@dataclass(frozen=True)
class Progress:
    """The best plan so far, and what no plan can beat.

    The fields mean what those of ``Plan`` do. Methods I to IV meet all demand, and set only the
    first four.
    """

    stations: tuple[int, ...]
    cost: float
    lower_bound: float
    seconds: float
    demand_met: float | None = None
    demand_bound: float | None = None
    least_cost: float | None = None
    travel_km: float | None = None
    travel_bound_km: float | None = None
    level_is_proved: bool = True
    points: tuple[int, ...] = ()
    weighted_gap: float = 0.0

    @property
    def proved(self) -> bool:
        """Whether the level and its least cost are both proved."""
        least_cost = self.cost if self.least_cost is None else self.least_cost
        return self.level_is_proved and self.lower_bound >= least_cost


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
        self._deadline = self._started + min(time_limit, 1e9)
        self._on_progress = on_progress
        self._should_stop = should_stop or (lambda: False)
        self._next_report = -math.inf

    @contextmanager
    def stage(self, share: float) -> Iterator[None]:
        """Give the work inside this share of the time that is left. Stages may be nested."""
        outer = self._deadline
        self._deadline -= self.seconds_left() * (1 - share) if share < 1 else 0
        try:
            yield
        finally:
            self._deadline = outer

    def share_out(self, items: Sequence[_Item]) -> Iterator[_Item]:
        """Yield each item with a fair share of the time that is left."""
        for done, item in enumerate(items):
            with self.stage(1 / (len(items) - done)):
                yield item

    @contextmanager
    def until(self, is_enough: Callable[[], bool]) -> Iterator[None]:
        """Also end the work inside once this says so."""
        outer = self._should_stop
        self._should_stop = lambda: outer() or is_enough()
        try:
            yield
        finally:
            self._should_stop = outer

    def grace(self) -> Callable[[], bool]:
        """A test for when tidying up must end, which may run a little over the time limit."""
        end = time.perf_counter() + _GRACE_SECONDS
        return lambda: time.perf_counter() > end and self.is_over()

    def seconds(self) -> float:
        """The time since the start."""
        return time.perf_counter() - self._started

    def seconds_left(self) -> float:
        """The time until the limit, never below 0."""
        return max(0.0, self._deadline - time.perf_counter())

    def is_over(self) -> bool:
        """Whether to stop. Also reports progress, when a report is due."""
        now = time.perf_counter()
        if self._on_progress and now >= self._next_report:
            progress = self.progress()
            if progress:
                self._on_progress(progress)
                # A slow listener hears less often, so that it never takes most of the time.
                spent = time.perf_counter() - now
                self._next_report = now + spent + max(_REPORT_SECONDS, 3 * spent)
        return now >= self._deadline or bool(self._should_stop())
