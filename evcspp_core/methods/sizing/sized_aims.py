"""The aims of ``branch_and_cut/aims.py``, in the same order, where stations may add points."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from evcspp_core.methods.approach import Approach, Stations
from evcspp_core.methods.clock import Clock, Progress
from evcspp_core.methods.sizing.first_sizes import greedy_layout, joined
from evcspp_core.methods.sizing.neighbourhoods import Neighbourhoods
from evcspp_core.methods.sizing.size_milp import Aim, Question
from evcspp_core.methods.sizing.size_search import FEW_SITES, SizeSearch
from evcspp_core.methods.sizing.town import Layout, Town
from evcspp_core.model.arrays import Ints
from evcspp_core.model.problem import TOLERANCE, Problem
from evcspp_core.model.regions import connected_groups
from evcspp_core.model.trips import trips_of

_TIME_FOR_COST = 0.6  # the most of the time limit that the level and its cost take, if trips follow
_BRIEF_ROUNDS = {Aim.MOST_DEMAND: 2, Aim.LEAST_COST: 2, Aim.SHORTEST_TRIPS: 1}
_NEAR_ENOUGH = 0.01  # for trips
_WORTHWHILE = 0.002  # a round that shortens trips by less than this share has stalled
_FEW_STATIONS = 40


def size_stations(
    problem: Problem, clock: Clock, approach: Approach, so_far: Stations | None = None
) -> tuple[Progress | None, bool]:
    """Return the best plan, and whether it is proved that there is none.

    A problem with weights must have a budget, and a valid plan ``so_far``, which is kept unless
    a better one is found.
    """
    sizer = _Sizer(problem, clock, approach)
    if so_far is not None:
        sizer.adopt(so_far)
    clock.progress = sizer.progress
    with clock.stage(1 if problem.travel_allowance is None else _TIME_FOR_COST):
        sizer.reach_the_level()
        if sizer.progress() is None:
            return None, sizer.level_is_proved
        if sizer.level_is_proved:
            sizer.spend_the_least()
    if problem.travel_allowance is not None:
        sizer.use_allowance(problem.travel_allowance)
    sizer.drop_what_does_nothing()
    return sizer.progress(), False


class _Sizer:
    """Each connected group of sites that holds the required ones is a town with its own search."""

    def __init__(self, problem: Problem, clock: Clock, approach: Approach) -> None:
        self._problem, self._clock, self._approach = problem, clock, approach
        self._slack = TOLERANCE * math.fsum(problem.demand)
        self._level = problem.wanted_demand if problem.weight is None else math.inf
        self._money = math.inf if problem.budget is None else _with_room(problem.budget)
        groups = [g for g in connected_groups(problem) if np.isin(problem.required, g).all()]
        if not problem.required and not groups:
            groups = [np.zeros(0, dtype=np.int64)]
        towns = [Town.of(problem, group) for group in groups]
        self._largest = {town: town.layout(town.largest) for town in towns}
        self._searches: list[SizeSearch] = []
        self._refresh: Callable[[], None] = lambda: None
        self._plan: tuple[Town, Layout] | None = None
        self._demand_bound = max((layout.met for layout in self._largest.values()), default=0.0)
        self._least_cost: float | None = None
        self._cost_bound = math.fsum(problem.cost[list(problem.required)])
        self._travel_bound: float | None = None
        self.level_is_proved = True

    def adopt(self, stations: Stations) -> None:
        for town in self._largest:
            if np.isin(list(stations), town.sites).all():
                self._plan = town, town.layout(_sizes_in(town, stations))

    def reach_the_level(self) -> None:
        if not self._largest:  # the required sites cannot be joined
            return
        if self._problem.budget is not None:
            self._meet_the_most(self._level)
            self.level_is_proved = self._demand_bound <= self._met + self._slack
            self.level_is_proved |= self._met >= self._level - self._slack
            self._level = min(self._level, self._met)
            return
        if self._problem.target == "most":
            self._level = self._demand_bound
        for town in self._towns_that_meet(self._level):
            if self._plan is None:
                self._plan = town, self._largest[town]

    def spend_the_least(self) -> None:
        self._begin(Aim.LEAST_COST, self._level, self._towns_that_meet(self._level))
        for search in self._clock.share_out(self._searches):
            is_all = self._largest[search.town].met <= self._level + self._slack
            if is_all and len(search.town) > FEW_SITES and self._approach.like is None:
                self._cover_apart(search)
            self._run([search], is_enough=partial(self._cannot_win, search))
        self._end()

    def use_allowance(self, allowance: float) -> None:
        """Meet the most demand for the least cost and the allowance, and then shorten the trips."""
        assert self._plan
        self._least_cost, demand_bound = self._plan[1].cost, self._demand_bound
        self._money = min(self._money, _with_room(self._least_cost * (1 + allowance)))
        if self.level_is_proved and self._demand_bound > self._met + self._slack:
            with self._clock.stage(0.4):
                self._meet_the_most(math.inf)
            self._demand_bound = demand_bound  # which is for the budget
        if self._met > 0:
            self._begin(Aim.SHORTEST_TRIPS, self._met, self._towns_that_meet(self._met))
            for search in self._clock.share_out(self._searches):
                self._shorten_trips(search)
            self._end()

    def drop_what_does_nothing(self) -> None:
        """Take away each point and station that does not help demand, trips or connection."""
        assert self._plan
        town, layout = self._plan
        if town.is_shared and np.count_nonzero(layout.sizes) > _FEW_STATIONS:
            return  # each has been fitted to its load, and trying all would take too long
        has_trips = self._travel_bound is not None
        least_met = layout.met * (1 - 1e-12)
        most_km = float(layout.sent @ town.pairs.km) * (1 + 1e-7)
        pending = np.flatnonzero(layout.sizes > town.smallest).tolist()
        must_end = self._clock.grace()
        while pending and not must_end():
            sizes = layout.sizes - (np.arange(len(town)) == pending.pop())
            fewer = town.layout(sizes)
            if fewer.met < least_met or not town.is_connected(sizes):
                continue
            fewer = self._allocated(town, fewer) if has_trips else fewer
            if not has_trips or fewer.sent @ town.pairs.km <= most_km:
                layout, pending = fewer, np.flatnonzero(sizes > town.smallest).tolist()
        self._plan = town, layout

    def progress(self) -> Progress | None:
        self._refresh()
        self._take_stock()
        if self._plan is None:
            return None
        town, layout = self._plan
        stations, points = _stations_and_points(town, layout.sizes)
        travel_km = travel_bound_km = None
        if self._travel_bound is not None:
            travel_km = float(layout.sent @ town.pairs.km) / layout.met
            travel_bound_km = min(travel_km, self._travel_bound / layout.met)
            travel_bound_km = (
                travel_km if travel_bound_km >= travel_km * (1 - 1e-6) else travel_bound_km
            )
        least_cost = min(layout.cost, self._least_cost or layout.cost)
        is_cheapest = self._cost_bound >= least_cost * (1 - TOLERANCE)
        is_the_most = self._demand_bound <= layout.met + self._slack
        progress = Progress(
            stations=stations,
            points=points,
            cost=layout.cost,
            least_cost=least_cost,
            lower_bound=least_cost if is_cheapest else self._cost_bound,
            seconds=self._clock.seconds(),
            demand_met=layout.met,
            demand_bound=layout.met if is_the_most else self._demand_bound,
            travel_km=travel_km,
            travel_bound_km=travel_bound_km,
            level_is_proved=self.level_is_proved,
        )
        return progress if self._problem.weight is None else self._unweighted(progress)

    def _unweighted(self, progress: Progress) -> Progress:
        """The same in plain demand. No bound on weighted trips holds for the plain ones."""
        assert self._plan
        town, layout = self._plan
        return replace(
            progress,
            demand_met=math.fsum(town.layout(layout.sizes).sent.tolist()),
            demand_bound=math.fsum(self._problem.demand),
            weighted_gap=(progress.demand_bound or 0) / layout.met - 1 if layout.met else 0,
            travel_bound_km=None if progress.travel_km is None else 0.0,
        )

    @property
    def _met(self) -> float:
        return self._plan[1].met if self._plan else -math.inf

    def _towns_that_meet(self, level: float) -> list[Town]:
        problem, towns = self._problem, []
        for town, largest in self._largest.items():
            if problem.must_meet_target and problem.target == 1:
                is_whole = len(town.demand) == np.count_nonzero(problem.demand)
                towns += [town] if is_whole and not largest.short_groups else []
            elif largest.met >= level - self._slack:
                towns.append(town)
        return towns

    def _meet_the_most(self, enough: float) -> None:
        def is_enough(search: SizeSearch) -> bool:
            met = -min(other.score for other in self._searches)
            return met >= enough - self._slack or self._cannot_win(search)

        towns = sorted(self._largest, key=lambda town: -self._largest[town].met)
        self._begin(Aim.MOST_DEMAND, 0, towns, wanted=enough)
        self.level_is_proved &= self._least_cost is not None
        for search in self._clock.share_out(self._searches):
            search.bound = -self._largest[search.town].met
            self._run([search], is_enough=partial(is_enough, search))
        self._end()

    def _cover_apart(self, search: SizeSearch) -> None:
        """Size each neighbourhood by itself, for as long as the connection rule lets that be."""
        town = search.town
        parts = Neighbourhoods(town, self._largest[town], self._clock)
        offered = np.zeros(0, dtype=np.int64)

        def refresh() -> None:
            nonlocal offered
            if not np.array_equal(offered, parts.sizes()):
                offered = parts.sizes()
                search.offer(town.layout(joined(town, offered)))
            search.bound = max(search.bound, parts.bound())

        self._refresh = refresh
        with self._clock.stage(1 if town.is_connected(parts.sizes()) else 0.3):
            self._run(parts.searches)
        refresh()
        self._refresh = lambda: None
        search.is_stuck = self._approach.brief and town.is_connected(offered)

    def _shorten_trips(self, search: SizeSearch) -> None:
        """End near the bound, or once a round gains next to nothing."""
        scores = [search.score]

        def has_stalled() -> bool:
            scores.append(search.score)
            if len(search.town) <= FEW_SITES or len(scores) < 3:
                return self._cannot_win(search)
            is_near = search.bound >= search.score * (1 - _NEAR_ENOUGH)
            return is_near or (len(scores) > 3 and scores[-1] > scores[-2] * (1 - _WORTHWHILE))

        self._run([search], is_enough=has_stalled)

    def _run(
        self, searches: Sequence[SizeSearch], is_enough: Callable[[], bool] = lambda: False
    ) -> None:
        """Give each search that is still open a round in turn."""
        rounds = 0
        while not (self._clock.is_over() or is_enough()):
            still_open = [
                search
                for search in searches
                if not (
                    search.is_proved or search.is_stuck or self._has_had_its_turn(search, rounds)
                )
            ]
            if not still_open:
                return
            for search in self._clock.share_out(still_open):
                search.run_a_round()
            rounds += 1

    def _has_had_its_turn(self, search: SizeSearch, rounds: int) -> bool:
        """In a brief solve, a large town stops after a few rounds, once it has a plan."""
        is_large = search.best is not None and len(search.town) > FEW_SITES
        return self._approach.brief and is_large and rounds >= _BRIEF_ROUNDS[search.question.aim]

    def _cannot_win(self, search: SizeSearch) -> bool:
        return any(search.bound >= other.score for other in self._searches)

    def _begin(self, aim: Aim, level: float, towns: list[Town], wanted: float = 0) -> None:
        """Start a search in each town, from the plan so far, from a like one, or else greedily."""
        self._searches = []
        searches = []
        for town in towns:
            question = Question(
                aim=aim, level=min(level, self._largest[town].met), money=self._money
            )
            like, focus = self._like_in(town)
            search = SizeSearch(town, question, self._clock, partial(self._allocated, town), focus)
            own = self._plan[1] if self._plan and self._plan[0] is town else None
            if aim is not Aim.SHORTEST_TRIPS or own is None:
                start = own.sizes if own and aim is Aim.MOST_DEMAND else like
                is_started = search.offer(greedy_layout(town, wanted or level, self._money, start))
                if not is_started or self._problem.weight is not None:
                    search.offer(greedy_layout(town, wanted or level, self._money))
            search.offer(own)
            if self._approach.start and self._least_cost is None:
                start = _sizes_in(town, self._approach.start)
                search.offer(greedy_layout(town, wanted or level, self._money, start))
            searches.append(search)
        self._searches = searches

    def _end(self) -> None:
        self._take_stock()
        self._searches = []

    def _take_stock(self) -> None:
        if not self._searches:
            return
        leader = min(self._searches, key=lambda search: search.score)
        bound = min(s.score if s.is_proved else s.bound for s in self._searches)
        if leader.best:
            self._plan = leader.town, leader.best
        if leader.question.aim is Aim.LEAST_COST:
            self._cost_bound = bound
        elif leader.question.aim is Aim.SHORTEST_TRIPS:
            self._travel_bound = bound if leader.best else None
        elif self._least_cost is None:
            self._demand_bound = -bound

    def _like_in(self, town: Town) -> tuple[Ints | None, Ints | None]:
        """The sizes of the plan to stay close to, and the districts near where it must change."""
        like = self._approach.like
        if like is None or len(town) <= FEW_SITES:
            return None, None
        start = _sizes_in(town, like)
        resized = town.sites[start != _sizes_at(town.sites, like)]
        changed = np.union1d(np.setdiff1d(list(like), town.sites), resized)
        focus = np.flatnonzero(
            self._problem.reach[np.ix_(town.districts, changed.astype(int))].any(axis=1)
        )
        return start, focus if len(focus) else None

    def _allocated(self, town: Town, layout: Layout) -> Layout:
        if not town.is_shared or not layout.met:
            return layout
        problem = self._problem
        if problem.weight is not None:  # each district keeps what its weight has won it
            served = np.zeros(len(problem.demand))
            served[town.districts] = town.served(layout.sent)
            problem = replace(problem, demand=served)
        trips = trips_of(problem, *_stations_and_points(town, layout.sizes))
        ends = (
            np.searchsorted(town.districts, trips.district),
            np.searchsorted(town.sites, trips.site),
        )
        sent = np.zeros(len(town.pairs))
        sent[town.reach[ends] - 1] = trips.amount
        return replace(layout, sent=sent)


def _sizes_at(sites: Ints, stations: Stations) -> Ints:
    """A site's size is 0 with no station, and otherwise 1 more than the points that it adds."""
    return np.array([1 + stations.get(site, -1) for site in sites.tolist()], dtype=np.int64)


def _sizes_in(town: Town, stations: Stations) -> Ints:
    """A plan's sizes at the town's sites, as far as these allow them."""
    return np.asarray(np.clip(_sizes_at(town.sites, stations), town.smallest, town.largest))


def _stations_and_points(town: Town, sizes: Ints) -> tuple[tuple[int, ...], tuple[int, ...]]:
    return tuple(town.sites[sizes > 0].tolist()), tuple((sizes[sizes > 0] - 1).tolist())


def _with_room(money: float) -> float:
    return money * (1 + TOLERANCE / 2)
