"""The plan that meets the most demand within a budget and, of equals, the cheapest.

Two trees settle it: one for the most demand, then one for the least cost that meets as much. Each
district gets a variable z, the share of its demand that is met.

No district has to be covered here, so nothing that rests on that is used: no site is forced, no
district is implied by another, no Lagrangian bound applies, and a side of a wall is not ruled out
by one uncovered district. It is ruled out only if all its sites together meet too little.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from evcspp_core.methods.branch_and_cut import cheapest
from evcspp_core.methods.branch_and_cut.growing import Grower
from evcspp_core.methods.branch_and_cut.separation import Separator
from evcspp_core.methods.branch_and_cut.tree import branch_and_cut, objective_scale
from evcspp_core.methods.clock import Clock, Progress
from evcspp_core.methods.coverage_rows import CoverageRow, NearMisses
from evcspp_core.methods.cut import Cut, broken
from evcspp_core.methods.greedy import Pruner
from evcspp_core.methods.search import Search
from evcspp_core.model.arrays import Floats, Mask
from evcspp_core.model.coverage import WHOLE, coverage_of
from evcspp_core.model.problem import TOLERANCE, Problem
from evcspp_core.model.regions import Region, connected_groups, find_regions, region_of

_SCALE = 1e4  # all demand, in the solver's units
_SLIP = 2e-6  # of all demand: how far the solver's z may overstate a plan


def meet_most_demand(problem: Problem, clock: Clock) -> tuple[Progress | None, bool]:
    """Return the best plan, and whether it is proved that there is none."""
    search = BudgetSearch(problem, clock)
    clock.progress = search.progress
    covering = find_regions(problem)
    for region in covering:
        pruner = Pruner(region, clock.is_over)
        search.offer(region, pruner.greedy(pruner.everything))
    for done, region in enumerate(search.regions):
        clock.allow(1 / (len(search.regions) - done))
        if search.may_meet_more(region):
            branch_and_cut(MostDemand(region, search), clock)
    clock.allow(1)
    if any(map(search.may_meet_more, search.regions)):
        return search.progress(), False
    if search.stations is None:
        return None, True
    unmet = search.total - search.met
    if covering and search.slack < unmet < 5 * _SLIP * search.total:
        _offer_cheapest_cover(covering, search)
    if any(region.suffices(np.isin(region.sites, search.stations)) for region in covering):
        _cheapest_cover(covering, search)
    else:
        for region in search.regions:
            if search.may_cost_less(region):
                branch_and_cut(CheapestAsGood(region, search), clock)
    return search.progress(), False


def _offer_cheapest_cover(regions: list[Region], within: "BudgetSearch") -> None:
    """Settle whether the budget can meet all demand, which z cannot tell from nearly all."""
    search = Search(regions, within.clock)
    for region in search.regions():
        cheapest.run(region, search)
    stations = search.progress().stations
    for region in regions:
        if np.isin(stations, region.sites).all():
            within.offer(region, np.isin(region.sites, stations))


def _cheapest_cover(regions: list[Region], within: "BudgetSearch") -> None:
    """All demand can be met, so the ordinary search, with all its reductions, applies."""
    search = Search(regions, within.clock)
    for region in regions:
        if np.isin(within.stations or (), region.sites).all():
            search.offer(region, np.isin(region.sites, within.stations or ()))
    within.clock.progress = lambda: replace(
        search.progress(), demand_met=within.met, demand_bound=within.met
    )
    for region in search.regions():
        cheapest.run(region, search)
    found = search.progress()
    within.stations, within.cost = found.stations, found.cost
    within.cost_bounds = dict.fromkeys(within.regions, found.lower_bound)


class BudgetSearch:
    """The best plan so far, and the bounds on demand and then on cost in each region."""

    def __init__(self, problem: Problem, clock: Clock) -> None:
        assert problem.budget is not None
        self.clock, self.budget = clock, problem.budget * (1 + TOLERANCE / 2)
        self.total = math.fsum(problem.demand)
        self.slack = TOLERANCE * self.total
        self.stations: tuple[int, ...] | None = None if problem.required else ()
        self.met, self.cost = (-math.inf, math.inf) if problem.required else (0.0, 0.0)

        paid = math.fsum(problem.cost[list(problem.required)])
        too_dear = set(np.flatnonzero(problem.cost + paid > self.budget).tolist()) - set(
            problem.required
        )
        groups = (
            connected_groups(replace(problem, excluded=(*problem.excluded, *too_dear)))
            if paid <= self.budget
            else []
        )
        coverage = coverage_of(problem).merged()
        regions = (
            region_of(problem, coverage, g) for g in groups if np.isin(problem.required, g).all()
        )
        self._most = {
            replace(r, shares=r.shares[:0]): r.coverage.met(np.ones(len(r), dtype=bool))
            for r in regions
        }
        self.regions = sorted(self._most, key=lambda region: -self._most[region])
        self.demand_bounds = dict(self._most)
        self.cost_bounds = dict.fromkeys(self.regions, paid)

    def offer(self, region: Region, built: Mask) -> bool:
        """Keep a connected plan if it is within the budget and the best so far."""
        cost, met = math.fsum(region.cost[built].tolist()), region.coverage.met(built)
        better = met > self.met + self.slack or (met >= self.met - self.slack and cost < self.cost)
        if better := better and cost <= self.budget:
            self.stations, self.met, self.cost = tuple(region.sites[built].tolist()), met, cost
        return better

    def may_meet_more(self, region: Region) -> bool:
        return self.demand_bounds[region] > self.met + self.slack

    def may_cost_less(self, region: Region) -> bool:
        as_good = self._most[region] >= self.met - self.slack
        return as_good and self.cost_bounds[region] < self.cost * (1 - TOLERANCE)

    def progress(self) -> Progress | None:
        if self.stations is None:
            return None
        demand = max(
            (self.demand_bounds[r] for r in self.regions if self.may_meet_more(r)), default=self.met
        )
        cost = min(
            (self.cost_bounds[r] for r in self.regions if self.may_cost_less(r)), default=self.cost
        )
        return Progress(self.stations, self.cost, cost, self.clock.seconds(), self.met, demand)


class _BudgetGoal:
    """What both goals share: the rows that tie z to the sites, the budget, and connection."""

    def __init__(self, region: Region, search: BudgetSearch) -> None:
        self.region, self.search, self.sites = region, search, len(region)
        self.weights = region.coverage.demand / (search.total or 1)
        self.usable: Floats = np.ones(self.sites + len(self.weights))
        self.grower = Grower(region, search.budget, search.clock)
        self.near_misses = NearMisses()
        self._separator = _BudgetSeparator(region, search)
        self._next_growth = 0.0

    def rows(self) -> Iterator[Cut]:
        shares = self.region.coverage.shares
        for district, (start, end) in enumerate(pairwise(shares.indptr)):
            supply = np.maximum(shares.data[start:end] / WHOLE, 1e-8).tolist()
            yield Cut(
                (*shares.indices[start:end].tolist(), self.sites + district), (*supply, -1), 0
            )
        if self.search.budget:
            yield Cut.of(-self.region.cost / self.search.budget, -1)

    def accepts(self, values: Floats) -> bool:
        built = values[: self.sites] > 0.5
        affordable = math.fsum(self.region.cost[built]) <= self.search.budget
        return affordable and self.meets_enough(values) and self.region.is_connected(built)

    def meets_enough(self, values: Floats) -> bool:
        raise NotImplementedError

    def cuts_for_plan(self, values: Floats) -> list[Cut]:
        built = values[: self.sites] > 0.5
        cuts = self._group_cuts(np.concatenate([built, values[self.sites :]]), by=1e-7)
        if math.fsum(self.region.cost[built]) > self.search.budget:
            cuts.append(Cut.of(-built.astype(np.int64), 1 - built.sum()))
        return cuts + self._separator.cuts_for_plan(values)

    def cuts_for_point(self, values: Floats, *, hard: bool, root: bool) -> list[Cut]:
        return self._group_cuts(values, by=1e-3) + self._separator.wall_cuts(values, by_flow=hard)

    def improve(self, values: Callable[[], Floats], step: int) -> Floats | None:
        if step < self._next_growth:
            return None
        self._next_growth = step * 1.5 + 3
        built = self.grower.grow(0.01 + values()[: self.sites] ** 2)
        if built is None or not self.search.offer(self.region, built):
            return None
        return np.concatenate([built, self.region.coverage.served(built)])

    def record(self, values: Floats) -> None:
        self.search.offer(self.region, self.grower.trim(values[: self.sites] > 0.5))

    def _group_cuts(self, values: Floats, by: float) -> list[Cut]:
        """What a group is given is at most what its stations can give it."""
        cuts, demand = [], self.region.coverage.demand
        for row in self.region.coverage.broken_rows(values[: self.sites]):
            given = np.zeros(len(demand))
            given[row.districts] = demand[row.districts] / demand[row.districts].sum()
            cuts.append(
                Cut.of(10 * np.concatenate([row.supply, -given]), 0)
            )  # tenfold, for precision
        return broken(cuts, values, by=10 * by)


class MostDemand(_BudgetGoal):
    def __init__(self, region: Region, search: BudgetSearch) -> None:
        super().__init__(region, search)
        if (built := self.grower.grow(np.ones(self.sites))) is not None:
            search.offer(region, built)
        self.objective: Floats = np.concatenate([np.zeros(self.sites), -_SCALE * self.weights])
        self.cutoff = -_SCALE * search.met / (search.total or 1)

    def meets_enough(self, values: Floats) -> bool:
        met = self.region.coverage.met(values[: self.sites] > 0.5)
        return bool(met / (self.search.total or 1) >= self.weights @ values[self.sites :] - _SLIP)

    def prove(self, bound: float) -> None:
        most = -math.inf if bound == math.inf else -bound / _SCALE * self.search.total
        self.search.demand_bounds[self.region] = min(self.search.demand_bounds[self.region], most)


class CheapestAsGood(_BudgetGoal):
    def __init__(self, region: Region, search: BudgetSearch) -> None:
        super().__init__(region, search)
        self._least = (search.met - search.slack) / (search.total or 1)
        self._scale = objective_scale(region.cost, search.cost)
        self.usable[: self.sites] = region.cost <= search.cost
        self.objective: Floats = (
            np.concatenate([region.cost * self._scale, self.weights * 0]) * self.usable
        )
        self.cutoff = search.cost * self._scale

    def rows(self) -> Iterator[Cut]:
        yield from super().rows()
        # What each site could meet alone bounds what they meet together.
        alone = self.region.coverage.gains(np.zeros(self.sites, dtype=bool))
        yield Cut.of(_SCALE * alone / (self.search.total or 1), _SCALE * (self._least - _SLIP))
        yield Cut.of(
            _SCALE * np.concatenate([np.zeros(self.sites), self.weights]),
            _SCALE * (self._least - _SLIP),
        )

    def meets_enough(self, values: Floats) -> bool:
        return (
            self.region.coverage.met(values[: self.sites] > 0.5)
            >= self.search.met - self.search.slack
        )

    def cuts_for_plan(self, values: Floats) -> list[Cut]:
        """A plan that meets too little, however slightly, needs some site that it lacks."""
        cuts = super().cuts_for_plan(values)
        if self.meets_enough(values):
            return cuts
        built = values[: self.sites] > 0.5
        cuts.append(Cut.of((~built).astype(np.int64), 1))
        return cuts + self.near_misses.cuts_against(built, self._short_rows(built))

    def _short_rows(self, built: Mask) -> list[CoverageRow]:
        """Return rows that these stations break, and that any plan as good as the best keeps.

        Even if all other districts are fully served, a group must be given the rest of the target.
        """
        coverage = self.region.coverage
        short = np.flatnonzero(coverage.served_at_most(built) < 1)
        offers = [(short, coverage.demand[short] @ coverage.shares[short] / WHOLE)]
        for group in coverage.broken_rows(built.astype(np.float64)):
            offers.append((group.districts, group.supply * coverage.demand[group.districts].sum()))

        # The extra hundredth of the slack is room for floating-point error.
        may_go_unmet = self.search.total - self.search.met + 1.01 * self.search.slack
        rows = []
        for districts, offer in offers:
            need = math.fsum(coverage.demand[districts]) - may_go_unmet
            if need > 0:
                rows.append(CoverageRow.of(offer / need))
        return [row for row in rows if not row.is_kept_by(built)]

    def prove(self, bound: float) -> None:
        bounds = self.search.cost_bounds
        bounds[self.region] = max(bounds[self.region], bound / self._scale)


class _BudgetSeparator(Separator):
    """A district's z can witness a side too, if every site that could serve it is off the other."""

    def __init__(self, region: Region, search: BudgetSearch) -> None:
        super().__init__(region, search.clock, region.coverage.shares)
        self._search = search

    def may_hold_plan(self, side: Mask) -> bool:
        coverage = self.region.coverage
        enough = (
            coverage.served_at_most(side) @ coverage.demand
            >= self._search.met - 2 * self._search.slack
        )
        return bool(enough) and super().may_hold_plan(side)

    def witnesses(self, here: Mask, there: Mask) -> Mask:
        return np.concatenate([here, self.region.coverage.served_at_most(there) == 0])

    def weigh_groups(self, values: Floats) -> Floats:
        return values[len(self.region) :]
