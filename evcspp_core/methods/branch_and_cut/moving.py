"""Better plans by moving stations about, for more demand, for less cost, or for shorter trips.

Effort is counted in steps and not in seconds, so a run that ends in time repeats with its seed.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Self

import numpy as np

from evcspp_core.methods.branch_and_cut.aim_search import AimSearch
from evcspp_core.methods.branch_and_cut.compiled import move_state as layout
from evcspp_core.methods.branch_and_cut.growing import Grower
from evcspp_core.methods.branch_and_cut.loading import move_kernels
from evcspp_core.methods.branch_and_cut.pairs import Pairs
from evcspp_core.model.arrays import Floats, Mask
from evcspp_core.model.regions import Region

if TYPE_CHECKING:
    from evcspp_core.methods.branch_and_cut.compiled.moves import MoveKernels

FEW_SITES = 60  # a tree settles this many before the kernels could load
_WORK_PER_CALL = 20_000_000  # a few hundredths of a second between looks at the clock
MANY_PAIRS = 200_000  # a tree gets nowhere with more, so annealing may take all the time
_QUENCH = 0.92  # the share of a run after which it only goes downhill
_HEAT_FOR_DEMAND = 0.045, 0.002  # as shares of what the average station meets
_HEAT_FOR_TRAVEL = 0.05, 0.001  # as shares of the average station's demand-km


class Mover:
    """Anneals one region's plans with the compiled kernels."""

    def __init__(
        self, kernels: "MoveKernels", search: AimSearch, region: Region, pairs: Pairs | None
    ) -> None:
        self._kernels, self._search, self._region = kernels, search, region
        self._for_travel = pairs is not None
        pairs = Pairs.of(search.problem, region) if pairs is None else pairs
        self._state = kernels.state(region, pairs, counts_km=self._for_travel)
        self._km_unit = pairs.km.max(initial=0) / layout.LONGEST_KM
        self._random = np.random.default_rng(search.clock.seed % 2**32)

    @classmethod
    def load(cls, search: AimSearch, region: Region, pairs: Pairs | None = None) -> Self | None:
        """A mover, unless the kernels are not ready in time. With pairs, it shortens trips."""
        kernels = None if search.clock.is_over() else move_kernels(search.clock)
        return cls(kernels, search, region, pairs) if kernels else None

    def travel_km(self, built: Mask) -> float:
        """The mean trip of a plan."""
        self._kernels.set_plan(self._state, built)
        return self._mean_km(self._state.counts[layout.UNMET], self._state.sums[layout.KM_SUM])

    def anneal(
        self,
        start: Mask,
        money: float,
        effort: float,
        *,
        heat: float = 1,
        is_enough: Callable[[], bool] = lambda: False,
    ) -> None:
        """Cool down once from a connected plan, and offer each better plan to the search.

        Args:
            start: Its cost must be within the money. It need not meet any demand.
            money: What a plan may cost.
            effort: 1 is about a second's work for 50 stations.
            heat: Below 1, the plan stays closer to the start.
            is_enough: Ends the run early.
        """
        state, clock = self._state, self._search.clock
        self._kernels.set_plan(state, start)
        best = start.copy()
        record = np.array([state.counts[layout.UNMET], state.sums[layout.KM_SUM]])
        self._offer(best, *record)
        movable = max(1, int((start & ~self._region.required).sum()))
        calls = math.ceil(effort * 5 * math.sqrt(min(movable, len(start) - movable + 1)))
        hot, cold = _HEAT_FOR_TRAVEL if self._for_travel else _HEAT_FOR_DEMAND
        hot = max(hot * heat, cold)
        search = self._search
        wanted = search.met if self._for_travel else min(search.level, search.most[self._region])
        most_unmet = int((1 - (wanted - search.slack) / search.total) * layout.ALL_DEMAND)
        started, seconds = clock.seconds(), clock.seconds_left()
        for call in range(calls):
            if clock.is_over() or is_enough():
                return
            # Cool by the clock instead, if that is running out faster than the work.
            done = max(call / calls, (clock.seconds() - started) / seconds)
            share = hot * (cold / hot) ** done if done < _QUENCH else cold / 10
            temperature = share * self._score_per_station(record)
            seed = int(self._random.integers(2**31))
            arguments = money, most_unmet, temperature, self._for_travel, _WORK_PER_CALL, seed
            if self._kernels.anneal(state, best, record, *arguments):
                self._offer(best, *record)

    def _score_per_station(self, record: Floats) -> float:
        stations = max(1, int(self._state.counts[layout.STATIONS]))
        if self._for_travel:
            return float(record[1]) / stations
        return (layout.ALL_DEMAND - float(record[0])) * layout.UNMET_KM / stations

    def _offer(self, built: Mask, unmet: float, km_sum: float) -> None:
        search = self._search
        met = search.total * (1 - unmet / layout.ALL_DEMAND)
        may_be_best = met >= min(search.met, search.level) - 2 * search.slack  # a quick first test
        if may_be_best and self._region.is_connected(built):
            travel_km = self._mean_km(unmet, km_sum) if self._for_travel else None
            search.offer(self._region, built, travel_km)

    def _mean_km(self, unmet: float, km_sum: float) -> float:
        return float(km_sum / max(1, self._state.demand.sum() - unmet) * self._km_unit)


def anneal_for_demand(search: AimSearch, region: Region) -> None:
    """Anneal with ever more effort, for as long as that meets more demand."""
    is_large = region.coverage.shares.nnz > MANY_PAIRS
    with search.clock.stage(1 if is_large else 0.7):
        mover, is_enough = Mover.load(search, region), partial(search.has_met_enough, region)
        effort, failures = 0.25, 0
        while mover and failures < 2 + is_large and not (is_enough() or search.clock.is_over()):
            start, before = search.best_in(region), search.met
            start = Grower(region, search).grow() if start is None else start
            if start is None:
                return
            mover.anneal(start, search.money, effort, is_enough=is_enough)
            failures = failures + 1 if search.met <= before + search.slack else 0
            effort *= 3


def anneal_for_cost(search: AimSearch, region: Region) -> None:
    """Drop a station and anneal until the level is reached again, for as long as that works."""

    def is_cheaper_than(cost: float) -> bool:
        return search.cost < cost

    with search.clock.stage(0.6):
        mover, effort = Mover.load(search, region), 0.25
        while mover and effort <= 2 and search.may_cost_less(region) and not search.clock.is_over():
            best, before = search.best_in(region), search.cost
            start = None if best is None else Grower(region, search).without_weakest(best)
            if start is None:
                return
            is_enough = partial(is_cheaper_than, before)
            mover.anneal(start, before * (1 - 1e-6), effort, is_enough=is_enough)
            if not is_enough():
                effort *= 2
