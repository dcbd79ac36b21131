"""The best plan so far under Method V's aims, and what is proved about each aim."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from evcspp_core.methods.branch_and_cut.tree import spendable
from evcspp_core.methods.clock import Clock, Progress
from evcspp_core.model.arrays import Floats, Mask
from evcspp_core.model.coverage import coverage_of
from evcspp_core.model.problem import TOLERANCE, Problem
from evcspp_core.model.regions import Region, connected_groups, covering_the_most, region_of


class AimSearch:
    """Ranks plans by the demand that they meet up to a level, then by travel, then by cost.

    Attributes:
        money: What a plan may cost. It is the budget at first, and later the travel allowance.
        level: More demand than this is no better. It is infinite once the allowance applies.
        slack: Amounts of demand that differ by less than this are the same.
        regions: The connected groups of sites that could hold the plan, most promising first.
        most: What each region meets with every site built.
        demand_bounds: What no plan of a region can exceed for the money.
        cost_bounds: What no plan of a region that reaches the level can undercut.
        travel_km: That of the best plan, once trips are being shortened.
    """

    def __init__(self, problem: Problem, clock: Clock) -> None:
        self.problem, self.clock = problem, clock
        self.total = math.fsum(problem.demand)
        self.slack = TOLERANCE * self.total
        self.money = math.inf if problem.budget is None else _with_room(problem.budget)
        self.level = problem.wanted_demand
        self.paid = math.fsum(problem.cost[list(problem.required)])
        self.most = self._find_regions()
        self.regions = sorted(self.most, key=lambda region: -self.most[region])
        self.demand_bounds = dict(self.most)
        self.cost_bounds = dict.fromkeys(self.regions, self.paid)
        self.travel_bounds: dict[Region, float] = {}

        self.stations: tuple[int, ...] | None = None
        self.met, self.cost = -math.inf, math.inf
        self.travel_km: float | None = None
        if not problem.required and not (problem.must_meet_target and self.total):
            self.stations, self.met, self.cost = (), 0.0, 0.0
        self._before_allowance: Progress | None = None
        self._merged: dict[Region, Region] = {}
        self._whole: dict[Region, Region] = {}

    def offer(self, region: Region, built: Mask | None, travel_km: float | None = None) -> bool:
        """Keep a connected plan if it is affordable and the best so far. Return whether it is."""
        if built is None:
            return False
        cost = math.fsum(region.cost[built].tolist())
        if cost > self.money:
            return False
        met = region.coverage.met(built)
        if not self._is_better(met, cost, travel_km):
            return False
        if met > self.met + self.slack:
            self.travel_bounds.clear()  # they were for plans that meet less
        self.stations = tuple(region.sites[built].tolist())
        self.met, self.cost, self.travel_km = met, cost, travel_km
        return True

    def offer_stations(self, stations: Sequence[int]) -> None:
        """Offer a connected plan that is given as indices of the problem's sites."""
        for region in self.regions:
            if np.isin(stations, region.sites).all():
                self.offer(region, np.isin(region.sites, stations))

    def best_in(self, region: Region) -> Mask | None:
        """The best plan as a mask of a region's sites, or ``None`` if it lies elsewhere."""
        built = np.isin(region.sites, self.stations or ())
        return built if built.any() else None

    def may_meet_more(self, region: Region | None = None) -> bool:
        """Whether this region, or any, might come nearer the level than the best plan does."""
        regions = self.regions if region is None else [self._whole.get(region, region)]
        most = max((self.demand_bounds[other] for other in regions), default=-math.inf)
        return min(most, self.level) > self.met + self.slack

    def has_met_enough(self, region: Region) -> bool:
        """Whether no plan in the region could meet more demand that counts."""
        return not self.may_meet_more(region)

    def may_cost_less(self, region: Region) -> bool:
        """Whether the bounds leave room for a cheaper plan in the region that meets enough."""
        reaches = self.demand_bounds[region] >= self.level - self.slack
        return reaches and self.cost_bounds[region] < self.cost * (1 - TOLERANCE)

    def may_afford_the_most(self, region: Region) -> bool:
        """Whether the bounds leave room for a plan that meets all that the region can."""
        return self.demand_bounds[region] >= self.most[region] - self.slack

    def prove_demand(self, region: Region, bound: float) -> None:
        """Record that no plan of the region meets more than both the bound and the best so far."""
        region = self._whole.get(region, region)
        self.demand_bounds[region] = min(self.demand_bounds[region], max(bound, self.met))

    def prove_cost(self, region: Region, bound: float) -> None:
        """Record that no plan in the region costs less than `bound`."""
        region = self._whole.get(region, region)
        self.cost_bounds[region] = max(self.cost_bounds[region], bound)

    def prove_travel(self, region: Region, bound_km: float) -> None:
        """Record that no plan in the region has a mean trip below `bound_km`."""
        self.travel_bounds[region] = max(self.travel_bounds.get(region, 0), bound_km)

    def bound_by_single_sites(self, region: Region) -> None:
        """Sites meet no more together than the sum of what each could meet alone."""
        money, met = self._money_for_demand(region)
        most = np.interp(
            spendable(region.cost[~region.required], self.money - self.paid), money, met
        )
        self.prove_demand(region, float(most) + self.slack / 2)

    def bound_cost_by_single_sites(self, region: Region) -> None:
        """The same fact, read as the least that the level can cost."""
        money, met = self._money_for_demand(region)
        least = float(np.interp(self.level - 2 * self.slack, met, money))
        cost = region.cost[~region.required]
        self.prove_cost(region, self.paid + spendable(cost, least, round_up=True))

    def fix_level(self) -> None:
        """Aim 1 is settled: if the target is out of reach, the level is what the best meets."""
        self.level = min(self.level, self.met)

    def needs_all_in_reach(self) -> bool:
        """Whether the level is all that the best plan's region can meet, and the plan meets it."""
        for region in self.regions:
            built = self.best_in(region)
            if built is not None and self.most[region] <= self.level + self.slack:
                return self.covering_the_most(region).suffices(built)
        return False

    def allow_for_travel(self, allowance: float) -> None:
        """Aim 2 is settled. From now on, more demand and shorter trips are worth this much more."""
        assert self.stations is not None
        self._before_allowance = self.progress()
        self.money = min(self.money, _with_room(self.cost * (1 + allowance)))
        self.level = math.inf

    def covering_the_most(self, region: Region) -> Region:
        """The region as the task of meeting all the demand that it can."""
        return covering_the_most(region)

    def merged(self, region: Region) -> Region:
        """The region with one district for all that fare alike, which is quicker for a tree."""
        if region not in self._merged:
            self._merged[region] = replace(region, coverage=region.coverage.merged())
            self._whole[self._merged[region]] = region
        return self._merged[region]

    @property
    def travel_bound_km(self) -> float | None:
        """What the trips of no affordable plan that meets as much can undercut."""
        if self.travel_km is None:
            return None
        rivals = [r for r in self.regions if self.demand_bounds[r] >= self.met - self.slack]
        bound = min((self.travel_bounds.get(region, 0) for region in rivals), default=math.inf)
        return self.travel_km if bound >= self.travel_km * (1 - 1e-7) else bound

    def progress(self) -> Progress | None:
        """The best plan so far with its bounds, or None before the first."""
        if self.stations is None:
            return None
        settled = self._before_allowance or self._progress_on_cost(self.stations)
        return replace(
            settled,
            stations=self.stations,
            cost=self.cost,
            least_cost=min(self.cost, settled.least_cost or 0),
            lower_bound=min(self.cost, settled.lower_bound),
            seconds=self.clock.seconds(),
            demand_met=self.met,
            travel_km=self.travel_km,
            travel_bound_km=self.travel_bound_km,
        )

    def _progress_on_cost(self, stations: tuple[int, ...]) -> Progress:
        most = max(self.demand_bounds.values(), default=self.met)
        level_is_proved = not self.may_meet_more()
        open_regions = [r for r in self.regions if not level_is_proved or self.may_cost_less(r)]
        lower_bound = min((self.cost_bounds[region] for region in open_regions), default=self.cost)
        return Progress(
            stations,
            self.cost,
            lower_bound,
            seconds=0,
            demand_bound=most if most > self.met + self.slack else self.met,
            least_cost=self.cost,
            level_is_proved=level_is_proved,
        )

    def _is_better(self, met: float, cost: float, travel_km: float | None) -> bool:
        gain = min(met, self.level) - min(self.met, self.level)
        if abs(gain) > self.slack:
            return gain > 0
        if met < self.level - self.slack <= self.met:
            return False  # or steps within the slack could add up to more than it
        if self.travel_km is not None:
            if travel_km is None or travel_km > self.travel_km * (1 + TOLERANCE):
                return False
            if travel_km < self.travel_km * (1 - TOLERANCE):
                return True
        return cost < self.cost

    def _money_for_demand(self, region: Region) -> tuple[Floats, Floats]:
        """Running totals of cost and of demand met alone, taking the best value for money first."""
        alone = region.coverage.gains(np.zeros(len(region), dtype=bool))
        free = region.required | (region.cost == 0)
        priced = np.flatnonzero(~free & (alone > 0))
        order = priced[np.argsort(region.cost[priced] / alone[priced], kind="stable")]
        money = np.cumsum(np.append(0.0, region.cost[order]))
        return money, np.cumsum(np.append(alone[free].sum(), alone[order]))

    def _find_regions(self) -> dict[Region, float]:
        """Each group of affordable sites that holds the required ones, with the most it meets."""
        problem = self.problem
        if self.paid > self.money:
            return {}
        too_dear = problem.cost + self.paid > self.money
        too_dear[list(problem.required)] = False
        coverage, sites = coverage_of(problem), np.arange(len(problem.cost))
        found = []
        for group in connected_groups(problem, also_without=too_dear):
            if np.isin(problem.required, group).all():
                built = np.isin(sites, group)
                if problem.must_meet_target and problem.target == 1:
                    found.append((group, self.total if coverage.covers(built) else -math.inf))
                else:
                    found.append((group, coverage.met(built)))
        least = -self.total
        if problem.budget is None:
            best = max((most for _, most in found), default=0)
            least = self.level if problem.must_meet_target else best
        regions = {}
        for group, most in found:
            if most >= least - self.slack:
                region = region_of(problem, coverage, group)
                regions[replace(region, shares=region.shares[:0])] = most
        return regions


def _with_room(money: float) -> float:
    return money * (1 + TOLERANCE / 2)
