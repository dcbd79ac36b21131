"""Pursue one aim in one town: its best plan so far, and its bound."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from evcspp_core.methods.clock import Clock
from evcspp_core.methods.cut import Cut
from evcspp_core.methods.sizing.first_sizes import greedy_layout, joined
from evcspp_core.methods.sizing.linking import connection_cuts
from evcspp_core.methods.sizing.relocating import relocated
from evcspp_core.methods.sizing.size_milp import Aim, Answer, Question, Setup, SizeMilp
from evcspp_core.methods.sizing.town import Layout, Town
from evcspp_core.methods.sizing.windows import Windows, nearest_pairs
from evcspp_core.model.arrays import Floats, Ints
from evcspp_core.model.problem import TOLERANCE

FEW_SITES = 25  # the MILP settles this many by itself
_FIRST_PAIRS = 10_000
_FIRST_SECONDS = 0.5
_PRECISION = 2e-6  # how far the solver's demand or km may be from a plan's own


class SizeSearch:
    """Alternates between neighbourhoods, for better plans, and the whole MILP, for the bound.

    Args:
        allocate: Gives a layout the flows with the least km.
        focus: If given, only the neighbourhoods of these districts change.

    Attributes:
        bound: What no plan's score can undercut.
    """

    def __init__(
        self,
        town: Town,
        question: Question,
        clock: Clock,
        allocate: Callable[[Layout], Layout] = lambda layout: layout,
        focus: Ints | None = None,
    ) -> None:
        self.town, self.question, self._clock = town, question, clock
        self.best: Layout | None = None
        self.score, self.bound = math.inf, _first_bound(town, question)
        self.is_stuck = False
        self._allocate, self._focus = allocate, focus
        self._windows: Windows | None = None
        self._cuts: list[Cut] = []
        self._near_misses: list[Layout] = []
        self._nearest = max(2, _FIRST_PAIRS // max(1, len(town.demand)))
        self._rounds = 0

    @property
    def is_proved(self) -> bool:
        """Whether the best sizes are proved best, or it is proved that there are none."""
        if self.best is None:
            return self.bound == math.inf
        return self.bound >= self.score - TOLERANCE * abs(self.score)

    def offer(self, layout: Layout | None, sent: Floats | None = None) -> bool:
        """Return whether a plan keeps the rules. If it is also as good as the best, take it."""
        if layout is None or not self._is_valid(layout):
            return False
        if self.question.aim is Aim.SHORTEST_TRIPS and self.town.is_shared:
            layout = self._allocate(layout) if sent is None else replace(layout, sent=sent)
        layout = self._fitted(layout)
        score = self.question.score(self.town, layout)
        if score <= self.score:
            self.best, self.score = layout, score
        return True

    def run_a_round(self) -> None:
        """Each round takes about twice as long as the one before."""
        seconds = _FIRST_SECONDS * 2**self._rounds
        is_small = len(self.town) <= FEW_SITES
        if self.question.aim is Aim.SHORTEST_TRIPS and self._focus is None:
            self._relocate()
        if not is_small:
            self._try_neighbourhoods(1.5 * seconds)
        if is_small or self._focus is None:
            self._solve_whole(self._clock.seconds() + seconds)
        else:
            self.is_stuck = True
        self._rounds += 1

    def _relocate(self) -> None:
        """Move the stations and share the demand out in turn, for as long as that gains."""
        before = math.inf
        while self.best and self.score < before and not self._clock.is_over():
            before, sizes = self.score, relocated(self.town, self.best)
            if sizes is not None:
                self.offer(self.town.layout(sizes))

    def _try_neighbourhoods(self, seconds: float) -> None:
        clock, failures = self._clock, 0
        self._windows = self._windows or Windows(self.town, self.question, clock, self._focus)
        deadline = clock.seconds() + seconds
        while self.best and not (self.is_proved or clock.is_over() or clock.seconds() > deadline):
            before, found = self.score, self._windows.improve(self.best)
            if found:
                self.offer(self.town.layout(found[0]), found[1])
            failures = 0 if self.score < before else failures + 1
            if failures > (1 + self._rounds) * (3 + np.count_nonzero(self.best.sizes) / 2):
                return

    def _solve_whole(self, deadline: float) -> None:
        """Solve the MILP, and again with more rows for as long as its best plan is none."""
        town, clock = self.town, self._clock
        has_flows = town.is_shared or self.question.aim is Aim.SHORTEST_TRIPS
        while not (
            self.is_proved or self.is_stuck or clock.is_over() or clock.seconds() > deadline
        ):
            pairs = nearest_pairs(town, self._nearest) & has_flows
            setup = Setup(
                pairs=pairs, is_relaxed=True, cuts=self._cuts, near_misses=self._near_misses
            )
            milp = SizeMilp(town, self.question, setup)
            seconds = deadline - clock.seconds()
            # With one seed, each round would only repeat a search that has already stalled.
            answer = milp.solve(
                self.best,
                clock,
                seconds=seconds,
                on_bound=self._take_bound,
                random_seed=self._rounds,
            )
            if answer.bound == math.inf and self.best:
                self.is_stuck = True  # the solver's tolerances have failed it
                return
            self._take_bound(answer.bound)
            if answer.sizes is None:
                return
            is_exact = bool(pairs.all()) or not has_flows
            self._learn(answer, town.layout(answer.sizes), is_exact=is_exact)

    def _take_bound(self, bound: float) -> None:
        """Only a finished search proves a plan best, so that a tolerance does not."""
        if self.best is not None:
            bound = min(bound, self.score - 2 * TOLERANCE * abs(self.score))
        self.bound = max(self.bound, bound)

    def _learn(self, answer: Answer, layout: Layout, *, is_exact: bool) -> None:
        town, question = self.town, self.question
        if not self.offer(layout):
            start = joined(town, layout.sizes)
            self.offer(greedy_layout(town, question.level, question.money, start))
        if not town.is_connected(layout.sizes):
            least = (
                question.level
                if self.best is None
                else min(question.level or math.inf, self.best.met)
            )
            self._cuts += connection_cuts(town, layout.sizes, least)
        elif not answer.is_finished:
            return
        elif self._is_as_good_as(answer.bound):
            self.bound = self.score
        elif not is_exact:
            self._nearest *= 2
        elif layout.short_groups and layout.cost <= question.money and not self._is_valid(layout):
            self._near_misses.append(layout)
        else:
            self.is_stuck = True

    def _is_as_good_as(self, bound: float) -> bool:
        if self.question.aim is Aim.LEAST_COST:
            return self.score <= bound * (1 + 10 * TOLERANCE)
        typical = self.town.total if self.question.aim is Aim.MOST_DEMAND else self.score
        return self.best is not None and bool(self.score <= bound + _PRECISION * typical)

    def _is_valid(self, layout: Layout) -> bool:
        level, total = self.question.level, self.town.total
        if level >= total * (1 - 1e-11):
            meets_enough = not layout.short_groups
        else:
            meets_enough = layout.met >= level - TOLERANCE * total
        is_affordable = layout.cost <= self.question.money
        return meets_enough and is_affordable and self.town.is_connected(layout.sizes)

    def _fitted(self, layout: Layout) -> Layout:
        """With shared capacity, the plan less the points and the stations that get no demand."""
        town = self.town
        if not town.is_shared:
            return layout
        loads = town.loads(layout.sent)
        sizes = np.minimum(layout.sizes, np.maximum(town.sizes_for(loads), town.smallest))
        fewer = np.where(loads > 0, sizes, town.smallest)
        sizes = fewer if town.is_connected(fewer) else sizes
        if np.array_equal(sizes, layout.sizes):
            return layout
        fitted = replace(town.layout(sizes), sent=layout.sent)
        return (
            fitted if fitted.met >= layout.met * (1 - 1e-12) and self._is_valid(fitted) else layout
        )


def _first_bound(town: Town, question: Question) -> float:
    """A bound that needs no solver."""
    if question.aim is Aim.MOST_DEMAND:
        return -town.total
    level = town.least_demand_for(question.level)
    if question.aim is Aim.SHORTEST_TRIPS:  # as if each district had its nearest site
        km = town.pairs.km[nearest_pairs(town, 1)]
        order = np.argsort(km)
        demand = town.demand[town.pairs.district[nearest_pairs(town, 1)]][order]
        return float(np.clip(level - (demand.cumsum() - demand), 0, demand) @ km[order])
    paid = float(town.costs_at(town.smallest).sum())
    if not town.is_shared:
        return paid
    there, rates = town.capacities_at(town.smallest), [math.inf]
    for sizes in (np.minimum(town.smallest + 1, town.largest), town.largest):
        gain = town.capacities_at(sizes) - there
        price = town.costs_at(sizes) - town.costs_at(town.smallest)
        rates += (price[gain > 0] / gain[gain > 0]).tolist()
    lacking = level * (1 - 10 * TOLERANCE) - there.sum()
    return paid + float(lacking * min(rates) if lacking > 0 and len(rates) > 1 else 0)
