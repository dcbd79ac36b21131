"""Shorten the best plan's trips: bound them, anneal, and then try for a proof with a tree."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from evcspp_core.methods.approach import Approach
from evcspp_core.methods.branch_and_cut import moving
from evcspp_core.methods.branch_and_cut.aim_search import AimSearch
from evcspp_core.methods.branch_and_cut.growing import Grower
from evcspp_core.methods.branch_and_cut.moving import Mover
from evcspp_core.methods.branch_and_cut.pairs import Pairs
from evcspp_core.methods.branch_and_cut.travel.trip_bound import TripBound
from evcspp_core.methods.branch_and_cut.travel.trip_goal import ShortestTrips
from evcspp_core.methods.branch_and_cut.tree import branch_and_cut
from evcspp_core.model.arrays import Ints, Mask
from evcspp_core.model.regions import Region
from evcspp_core.model.trips import trips_of

NEAR_ENOUGH = 0.01
"""The search ends once the trips are within this share of their bound, or when it stalls."""

_WORTHWHILE = 0.001  # a round of annealing that gains less than this share has stalled
_FEW_PAIRS = 3_000
_MOST_PAIRS = 12_000  # a tree with more would not finish its first LP before it is given up
_PATIENCE_SECONDS = 3.0
_SECONDS_FOR_PROOF = 1.0


def shorten_trips(search: AimSearch, approach: Approach) -> None:
    """Find the shortest trips among the affordable plans that meet as much as the best."""
    if not search.stations or search.met <= 0:
        return
    search.travel_km = trips_of(search.problem, search.stations).mean_km
    rivals = [r for r in search.regions if search.demand_bounds[r] >= search.met - search.slack]
    for region in search.clock.share_out(rivals):
        if search.travel_km and not search.clock.is_over():
            _Shortener(search, region, approach).run()
    _drop_idle_stations(search)


class _Shortener:
    def __init__(self, search: AimSearch, region: Region, approach: Approach) -> None:
        self._search, self._region, self._approach = search, region, approach
        self._pairs = Pairs.of(search.problem, region)
        self._grower = Grower(region, search)
        self._bound = TripBound(search, region, self._pairs)

    def run(self) -> None:
        """A small problem goes to the tree first, which is often done before the kernels load."""
        search = self._search
        is_small = len(self._region) <= moving.FEW_SITES and len(self._pairs) <= _FEW_PAIRS
        if is_small:
            self._tighten(60)
            self._try_for_proof()
            if self._gap() <= NEAR_ENOUGH:
                return
        mover = Mover.load(search, self._region, self._pairs)
        if mover is None:
            self._tighten(300)
        elif self._approach.like is not None:
            self._anneal(mover, self._start_like(list(self._approach.like)), effort=0.2, heat=0)
            self._tighten(50)
        else:
            self._anneal_until_stalled(mover)
        if not is_small and not (mover and self._approach.brief):
            self._try_for_proof()

    def _anneal_until_stalled(self, mover: Mover) -> None:
        search = self._search
        self._anneal(mover, None, effort=0.05, heat=0)  # a quick gain, for the planner to see
        with search.clock.stage(0.3):
            self._tighten(500)
        effort, stalls, start = 0.5, 0, self._rounded()
        while self._gap() > 0 and not search.clock.is_over():
            before = search.travel_km or 0
            self._anneal(mover, start, effort=effort, heat=1 if stalls else 0.3)
            with search.clock.stage(0.3):
                self._tighten(150)
            if self._approach.brief:
                return
            gained = (search.travel_km or 0) < before * (1 - _WORTHWHILE)
            stalls = 0 if gained else stalls + 1
            if stalls >= (1 if self._gap() <= NEAR_ENOUGH else 2) and start is None:
                return
            effort, start = min(3, effort * 2), None

    def _anneal(self, mover: Mover, start: Mask | None, *, effort: float, heat: float) -> None:
        start = self._search.best_in(self._region) if start is None else start
        start = self._grower.grow() if start is None else start
        if start is not None:
            mover.anneal(start, self._search.money, effort, heat=heat, is_enough=self._is_proved)

    def _tighten(self, steps: int) -> None:
        if self._bound.met < self._search.met - self._search.slack:
            self._bound = TripBound(self._search, self._region, self._pairs)
        self._bound.improve(steps)

    def _rounded(self) -> Mask | None:
        """The sites that the bound likes most."""
        order = np.argsort(-self._bound.liking, kind="stable")
        return self._affordable(order[self._bound.liking[order] > 1e-3])

    def _start_like(self, stations: Sequence[int]) -> Mask | None:
        return self._affordable(np.flatnonzero(np.isin(self._region.sites, stations)))

    def _affordable(self, sites: Ints) -> Mask | None:
        """The required sites and as many of these as the money allows, joined if that can be."""
        region = self._region
        sites = sites[~region.required[sites]]
        built = region.required.copy()
        built[sites[self._search.paid + np.cumsum(region.cost[sites]) <= self._search.money]] = True
        return self._grower.joined(built)

    def _try_for_proof(self) -> None:
        search = self._search
        if self._gap() == 0 or search.clock.is_over():
            return
        self._tighten(0)
        assert search.travel_km is not None
        pairs = self._bound.useful_pairs(search.travel_km)
        if len(pairs) > _MOST_PAIRS:
            return
        useful = self._bound.useful_sites(search.travel_km)
        goal = ShortestTrips(self._region, search, useful, pairs, self._offer)
        with search.clock.until(self._tree_has_had_its_chance()):
            branch_and_cut(goal, search.clock)

    def _tree_has_had_its_chance(self) -> Callable[[], bool]:
        """A test for a gap that is small enough by now, or that has stopped shrinking."""
        clock = self._search.clock
        started = last_gain = clock.seconds()
        last_gap = self._gap()

        def has_had_its_chance() -> bool:
            nonlocal last_gain, last_gap
            now, gap = clock.seconds(), self._gap()
            if gap < 0.8 * last_gap:
                last_gain, last_gap = now, gap
            if gap <= NEAR_ENOUGH and now > started + _SECONDS_FOR_PROOF:
                return True
            return now > last_gain + _PATIENCE_SECONDS

        return has_had_its_chance

    def _offer(self, built: Mask) -> None:
        travel_km = trips_of(self._search.problem, self._region.sites[built].tolist()).mean_km
        self._search.offer(self._region, built, travel_km)

    def _gap(self) -> float:
        """The share by which this region's trips might be shorter than the best plan's."""
        travel_km = self._search.travel_km
        bound_km = self._search.travel_bounds.get(self._region, 0)
        return (
            0 if not travel_km or bound_km >= travel_km * (1 - 1e-7) else 1 - bound_km / travel_km
        )

    def _is_proved(self) -> bool:
        return self._gap() == 0


def _drop_idle_stations(search: AimSearch) -> None:
    """Drop each station that adds no demand, shortens no trip and links no others."""
    problem, must_end = search.problem, search.clock.grace()
    for region in search.regions:
        built = search.best_in(region)
        if built is None:
            continue
        grower = Grower(region, search)
        pending = _maybe_idle(search, region, built)
        while pending and not must_end():
            fewer = grower.without(built, pending.pop())
            if fewer is None or region.coverage.met(fewer) < search.met * (1 - 1e-12):
                continue
            stations = tuple(region.sites[fewer].tolist())
            travel_km = trips_of(problem, stations).mean_km or 0
            if travel_km <= (search.travel_km or 0) * (1 + 1e-8):
                search.stations, search.cost = stations, math.fsum(region.cost[fewer].tolist())
                built = fewer
                pending = _maybe_idle(search, region, built)  # one that it linked may now be free


def _maybe_idle(search: AimSearch, region: Region, built: Mask) -> list[int]:
    """The stations that might be idle, cheapest first. One that is someone's nearest is not."""
    sites = np.flatnonzero(built & (region.coverage.capacity > 0))
    km = search.problem.district_km[np.ix_(region.coverage.districts, region.sites[sites])]
    needed = region.required.copy()
    if len(sites) > 1:
        two = np.partition(km, 1, axis=1)
        is_clear = (two[:, 0] < two[:, 1]) & (two[:, 0] <= search.problem.reach_km)
        if search.met >= search.most[region] - search.slack or region.coverage.rows_are_complete:
            needed[sites[km[is_clear].argmin(axis=1)]] = True
    return sorted(np.flatnonzero(built & ~needed).tolist(), key=lambda site: region.cost[site])
