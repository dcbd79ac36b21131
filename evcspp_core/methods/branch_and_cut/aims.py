"""Method V's aims, in order. Each is pursued among the plans that are best at those before it.

1. Reach the level: the target, or the most demand that any plan meets if that is less.
2. Reach it for the least cost.
3. With a travel allowance: for that cost and the allowance, meet the most demand,
4. and meet it with the shortest trips.

In the paper's problem, building everything meets aim 1, and aim 2 is the last.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from evcspp_core.methods.approach import Approach
from evcspp_core.methods.branch_and_cut import cheapest, moving
from evcspp_core.methods.branch_and_cut.aim_search import AimSearch
from evcspp_core.methods.branch_and_cut.demand_goals import SLIP, LeastCost, MostDemand
from evcspp_core.methods.branch_and_cut.growing import Grower
from evcspp_core.methods.branch_and_cut.moving import anneal_for_cost, anneal_for_demand
from evcspp_core.methods.branch_and_cut.travel.shortening import shorten_trips
from evcspp_core.methods.branch_and_cut.tree import Goal, branch_and_cut
from evcspp_core.methods.clock import Clock, Progress
from evcspp_core.methods.greedy import Pruner
from evcspp_core.methods.search import Search
from evcspp_core.model.checker import check
from evcspp_core.model.problem import Problem
from evcspp_core.model.regions import Region

_QUICK_TREE_SECONDS = 2.0
_TIME_FOR_COST = 0.6  # the most of the time limit that aims 1 and 2 take, if others follow


def pursue_aims(problem: Problem, clock: Clock, approach: Approach) -> tuple[Progress | None, bool]:
    """Return the best plan, and whether it is proved that there is none."""
    search = AimSearch(problem, clock)
    clock.progress = search.progress
    if approach.start:
        stations = sorted({*approach.start, *problem.required} - {*problem.excluded})
        if not check(problem, stations):
            search.offer_stations(stations)
    with clock.stage(1 if problem.travel_allowance is None else _TIME_FOR_COST):
        _meet_the_most(search)
        if search.stations is None:
            return None, not search.may_meet_more()
        level_is_proved = not search.may_meet_more()
        if level_is_proved:
            _spend_the_least(search)
    if problem.travel_allowance is not None:
        search.allow_for_travel(problem.travel_allowance)
        if level_is_proved:
            with clock.stage(0.4):
                _meet_the_most(search)
        shorten_trips(search, approach)
    return search.progress(), False


def _meet_the_most(search: AimSearch) -> None:
    """Meet the most demand that the money allows, up to the search's level."""
    clock = search.clock
    for region in search.regions:
        if search.may_meet_more(region):
            _offer_greedy_plans(search, region)
    for region in clock.share_out(search.regions):
        if not search.may_meet_more(region):
            continue
        _prove_or_anneal(
            search,
            region,
            is_open=partial(search.may_meet_more, region),
            goal=partial(MostDemand, search.merged(region), search),
            anneal=partial(anneal_for_demand, search, region),
        )
    _settle_near_miss(search)


def _offer_greedy_plans(search: AimSearch, region: Region) -> None:
    if search.money == math.inf:
        search.offer(region, np.ones(len(region), dtype=bool))
        return
    search.bound_by_single_sites(region)
    if search.may_afford_the_most(region):
        pruner = Pruner(search.covering_the_most(region), search.clock.is_over)
        search.offer(region, pruner.greedy(pruner.everything))
    if search.may_meet_more(region):
        search.offer(region, Grower(region, search).grow())


def _settle_near_miss(search: AimSearch) -> None:
    """Settle whether the money can meet all in reach, which a tree cannot tell from nearly all."""
    most = max(search.most.values(), default=0)
    lacking = min(most, search.level) - search.met
    if search.slack < lacking and most - search.met < 5 * SLIP * search.total:
        regions = [
            region for region in search.regions if search.most[region] >= most - search.slack
        ]
        covers = Search([search.covering_the_most(region) for region in regions], search.clock)
        for cover in covers.regions():
            cheapest.run(cover, covers)
        search.offer_stations(covers.progress().stations)


def _spend_the_least(search: AimSearch) -> None:
    """Find the cheapest plan that reaches the level."""
    search.fix_level()
    if search.stations == ():
        search.cost_bounds = dict.fromkeys(search.regions, 0.0)
    elif search.needs_all_in_reach():
        _cover_cheaply(search)
    for region in search.clock.share_out([r for r in search.regions if search.may_cost_less(r)]):
        search.offer(region, Grower(region, search).grow())
        search.bound_cost_by_single_sites(region)
        _prove_or_anneal(
            search,
            region,
            is_open=partial(search.may_cost_less, region),
            goal=partial(LeastCost, search.merged(region), search),
            anneal=partial(anneal_for_cost, search, region),
        )


def _prove_or_anneal(
    search: AimSearch,
    region: Region,
    *,
    is_open: Callable[[], bool],
    goal: Callable[[], Goal],
    anneal: Callable[[], None],
) -> None:
    """Settle an aim with a tree. In a large region, anneal first unless the tree is quick."""
    clock = search.clock

    def search_a_tree(until_seconds: float) -> None:
        if is_open() and not clock.is_over():
            with clock.until(lambda: not is_open() or clock.seconds() > until_seconds):
                branch_and_cut(goal(), clock)

    if len(region) > moving.FEW_SITES:
        if region.coverage.shares.nnz <= moving.MANY_PAIRS:
            search_a_tree(clock.seconds() + min(_QUICK_TREE_SECONDS, clock.seconds_left() / 5))
        if is_open():
            anneal()
    search_a_tree(math.inf)


def _cover_cheaply(search: AimSearch) -> None:
    """To meet all that a region can is the paper's problem, so all its reductions apply."""
    regions = [r for r in search.regions if abs(search.most[r] - search.met) <= search.slack]
    regions.sort(key=len)
    covers = Search([search.covering_the_most(region) for region in regions], search.clock)
    covers.offer_stations(search.stations or ())

    def take_stock() -> Progress | None:
        found = covers.progress()
        search.stations, search.cost = found.stations, found.cost
        search.cost_bounds |= dict.fromkeys(regions, found.lower_bound)
        return search.progress()

    search.clock.progress = take_stock
    for cover in covers.regions():
        cheapest.run(cover, covers)
    take_stock()
    search.clock.progress = search.progress
