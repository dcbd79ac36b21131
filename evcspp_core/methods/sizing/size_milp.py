"""The sizes of some sites as a MILP on HiGHS.

Each site has a binary x, for being built, and whole points p. Each district has z, the demand that
is met, and some of its pairs have y, the demand that is sent there::

    p <= most * x
    z <= what the stations in the district's reach offer
    z = sum(y) + w                                  w stands for the pairs that are left out
    sum(y at a site) <= its capacity                if capacity is shared
    y <= demand * x

With every pair there, this is exact. With w it is a relaxation, and without w a restriction.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from evcspp_core.methods.clock import Clock
from evcspp_core.methods.cut import Cut
from evcspp_core.methods.sizing.town import Layout, Town
from evcspp_core.model.arrays import Floats, Ints, Mask

_SCALE = 1e4  # a typical objective, in the solver's units
_STATUS = highspy.HighsModelStatus


class Aim(Enum):
    MOST_DEMAND = "most demand"
    LEAST_COST = "least cost"
    SHORTEST_TRIPS = "shortest trips"


@dataclass(frozen=True, kw_only=True)
class Question:
    """What to look for among plans that meet at least ``level`` and cost at most ``money``."""

    aim: Aim
    level: float = 0
    money: float = math.inf

    def score(self, town: Town, layout: Layout) -> float:
        """What the aim makes least: a cost, a sum of km, or the demand met with a minus sign."""
        if self.aim is Aim.SHORTEST_TRIPS:
            return float(layout.sent @ town.pairs.km)
        return layout.cost if self.aim is Aim.LEAST_COST else -layout.met


@dataclass(frozen=True, kw_only=True)
class Setup:
    """How a town is put to the solver.

    Attributes:
        pairs: Those that get a y.
        is_relaxed: Whether the others get a w.
        taken: Per site: the capacity that districts outside the town have taken.
        cuts: Rows on x, for connection.
        near_misses: Plans that keep the rows only within the solver's tolerance.
    """

    pairs: Mask
    is_relaxed: bool
    taken: Floats | float = 0
    cuts: Sequence[Cut] = ()
    near_misses: Sequence[Layout] = field(default_factory=tuple)


@dataclass(frozen=True)
class Answer:
    """The best sizes and flows that were found, and what no plan's score can undercut."""

    sizes: Ints | None
    sent: Floats
    bound: float
    is_finished: bool


class SizeMilp:
    def __init__(self, town: Town, question: Question, setup: Setup) -> None:
        self._town, self._question, self._setup = town, question, setup
        self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
        self._highs.silent()
        self._columns = 0
        self._unit = float(np.median(town.demand)) if len(town.demand) else 1.0
        self._demand = town.demand / self._unit
        self._capacity = np.minimum(town.capacity / self._unit, 1e3 * self._demand.sum())
        self._point_capacity = np.minimum(
            town.point_capacity / self._unit, 1e3 * self._demand.sum()
        )
        self._serves_all = question.level >= town.total * (1 - 1e-11)
        self._pairs = town.pairs.only(np.flatnonzero(setup.pairs))

        self._x = self._add_columns(town.smallest > 0, town.largest > 0, whole=True)
        fewest, most = np.maximum(town.smallest - 1, 0), np.maximum(town.largest - 1, 0)
        self._p = self._add_columns(fewest, most, whole=True)
        self._z = self._add_columns(self._demand * self._serves_all, self._demand)
        self._y = self._add_columns(0, self._demand[self._pairs.district])
        each = np.arange(len(town))
        self._add_rows(len(town), (each, self._x, most), (each, self._p, -1))
        self._add_supply_rows()
        self._objective = self._add_flow_rows()
        self._add_totals()
        for cut in setup.cuts:
            self._add_row(self._x[list(cut.variables)], cut.weights, cut.least)
        for layout in setup.near_misses:
            self._cut_off(layout)

    def solve(
        self,
        start: Layout | None,
        clock: Clock,
        *,
        seconds: float = math.inf,
        on_bound: Callable[[float], None] = lambda bound: None,
        **options: Any,
    ) -> Answer:
        """Search until that is finished or the time is over. The options are those of HiGHS."""
        highs, scale = self._highs, self._set_objective(start)
        if start is not None:
            self._start_from(start)
        limit = max(1e-3, min(seconds, clock.seconds_left()))
        usual = {"mip_rel_gap": 0.0, "mip_abs_gap": 1e-6, "time_limit": limit}
        for name, value in (usual | options).items():
            highs.setOptionValue(name, value)

        def check_clock(event: Any) -> None:
            on_bound(event.data_out.mip_dual_bound / scale)
            event.interrupt(clock.is_over())

        highs.cbMipInterrupt.subscribe(check_clock)
        highs.run()
        highs.clearCallbacks()  # type: ignore[no-untyped-call]
        status, info = highs.getModelStatus(), highs.getInfo()
        if status == _STATUS.kInfeasible:
            return Answer(None, np.zeros(0), math.inf, is_finished=True)
        is_finished = status == _STATUS.kOptimal
        has_bound = is_finished or status in (_STATUS.kTimeLimit, _STATUS.kInterrupt)
        bound = info.mip_dual_bound / scale if has_bound else -math.inf
        if info.primal_solution_status != highspy.kSolutionStatusFeasible:
            return Answer(None, np.zeros(0), bound, is_finished=False)
        values = np.array(highs.getSolution().col_value)
        built, points = values[self._x].round(), values[self._p].round()
        sent = np.zeros(len(self._town.pairs))
        sent[self._setup.pairs] = np.maximum(values[self._y], 0) * self._unit
        return Answer((built * (1 + points)).astype(np.int64), sent, bound, is_finished)

    def _add_supply_rows(self) -> None:
        """No station gives a district more than the district needs."""
        town, (district, site) = self._town, (self._town.pairs.district, self._town.pairs.site)
        need, each = self._demand[district], np.arange(len(self._demand))
        first = np.minimum(self._capacity[site], need)
        further = np.minimum(self._point_capacity[site], need - first)
        supply = (district, self._x[site], first), (district, self._p[site], further)
        self._add_rows(len(each), *supply, (each, self._z, -1))
        if self._serves_all:
            self._add_whole_number_rows(district, site, self._demand)
        if town.is_shared:
            sites = np.unique(site)
            weights = [self._capacity[sites], self._point_capacity[sites], -np.ones(len(each))]
            columns = [self._x[sites], self._p[sites], self._z]
            taken = np.broadcast_to(self._setup.taken, len(town))[sites].sum() / self._unit
            self._add_row(np.concatenate(columns), np.concatenate(weights), taken)
            level = np.array([town.least_demand_for(self._question.level) / self._unit + taken])
            self._add_whole_number_rows(np.zeros_like(sites), sites, level)

    def _add_whole_number_rows(self, group: Ints, site: Ints, needs: Floats) -> None:
        """Each group of sites must offer its need, and so whole stations and whole points."""
        town = self._town
        is_there = town.smallest[site] > 0
        largest = self._capacity + np.maximum(town.largest - 1, 0) * self._point_capacity
        for first, further in (
            (np.where(is_there, 0, largest[site]), np.zeros(len(site))),
            (np.where(is_there, 0, self._capacity[site]), self._point_capacity[site]),
        ):
            counts_points = further.any()
            there = (self._capacity if counts_points else largest)[site] * is_there
            rest = needs - np.bincount(group, there, len(needs))
            step = np.zeros(len(needs))
            np.maximum.at(step, group, further if counts_points else first)
            step[step == 0] = 1
            self._add_rows(
                len(needs),
                (group, self._x[site], np.ceil(first / step[group] - 1e-12)),
                (group, self._p[site], np.ceil(further / step[group] - 1e-12)),
                least=np.ceil(rest / step - 1e-5),
            )

    def _add_flow_rows(self) -> tuple[Ints, Floats]:
        """Return the columns that carry demand, and the km of each."""
        town, pairs, setup = self._town, self._pairs, self._setup
        left_out = town.pairs.only(np.flatnonzero(~setup.pairs & setup.is_relaxed))
        spilling, nearest = np.unique(left_out.district, return_index=True)
        w = self._add_columns(0, self._demand[spilling])
        each = np.arange(len(self._demand))
        parts = (pairs.district, self._y, 1), (spilling, w, 1), (each, self._z, -1)
        self._add_rows(len(each), *parts, most=0)

        site, need = pairs.site, self._demand[pairs.district]
        if town.is_shared:
            sites = np.arange(len(town))
            offer = (sites, self._x, self._capacity), (sites, self._p, self._point_capacity)
            self._add_rows(len(town), *offer, (site, self._y, -1), least=setup.taken / self._unit)
            largest = self._capacity + (town.largest - 1) * self._point_capacity
            linked = np.flatnonzero((town.smallest[site] == 0) & (need < largest[site]))
            switch = self._x[site]
        else:  # a station with no capacity is nobody's nearest
            linked = np.arange(len(site))
            switch = np.where(town.capacity[site] > 0, self._x[site], self._p[site])
        rows = np.arange(len(linked))
        self._add_rows(len(rows), (rows, switch[linked], need[linked]), (rows, self._y[linked], -1))
        return np.concatenate([self._y, w]), np.concatenate([pairs.km, left_out.km[nearest]])

    def _add_totals(self) -> None:
        town, question = self._town, self._question
        if question.level > 0 and not self._serves_all:
            self._add_row(self._z, town.weight, question.level / self._unit)
        if question.money < math.inf:
            prices = np.concatenate([town.cost, town.point_cost])
            scale = 1e3 / (question.money or prices[prices > 0].min(initial=1))
            sizes = np.concatenate([self._x, self._p])
            self._add_row(sizes, -np.minimum(prices * scale, 2e3), -question.money * scale)

    def _cut_off(self, layout: Layout) -> None:
        """Any plan that meets more has a larger site near the districts that this leaves short."""
        town = self._town
        short = np.concatenate([np.zeros(0, dtype=np.int64), *layout.short_groups])
        sites = np.flatnonzero(town.sites_near(short) & (layout.sizes < town.largest))
        is_larger, rows = (
            self._add_columns(0, np.ones(len(sites)), whole=True),
            np.arange(len(sites)),
        )
        size = (rows, self._x[sites], 1), (rows, self._p[sites], 1)
        self._add_rows(len(sites), *size, (rows, is_larger, -layout.sizes[sites] - 1))
        self._add_row(is_larger, 1, 1)

    def _set_objective(self, start: Layout | None) -> float:
        """Return the solver's units for each unit of score."""
        town, aim = self._town, self._question.aim
        columns, weights = self._objective[0], self._objective[1] * self._unit
        if aim is Aim.MOST_DEMAND:
            columns, weights = self._z, -self._unit * town.weight
        if aim is Aim.LEAST_COST:
            columns = np.concatenate([self._x, self._p])
            weights = np.concatenate([town.cost, town.point_cost])
        typical = self._question.score(town, start) if start else 0
        scale = _SCALE / ((town.total if aim is Aim.MOST_DEMAND else typical) or 1)
        if aim is Aim.LEAST_COST and typical:
            scale = whole_scale(weights, typical)
        self._highs.changeColsCost(len(columns), columns, np.minimum(weights * scale, 1e12))
        return float(scale)

    def _start_from(self, start: Layout) -> None:
        values = np.zeros(self._columns)
        values[self._x], values[self._p] = start.sizes > 0, np.maximum(start.sizes - 1, 0)
        sizes = np.concatenate([self._x, self._p])
        self._highs.setSolution(len(sizes), sizes, values[sizes])  # HiGHS works out the rest

    def _add_columns(self, least: ArrayLike, most: ArrayLike, *, whole: bool = False) -> Ints:
        most = np.asarray(most, dtype=np.float64)
        columns = self._columns + np.arange(len(most))
        self._columns += len(most)
        self._highs.addVars(len(most), np.broadcast_to(least, len(most)).astype(np.float64), most)
        if whole:
            kinds = np.full(len(most), highspy.HighsVarType.kInteger.value, dtype=np.uint8)
            self._highs.changeColsIntegrality(len(most), columns, kinds)
        return columns

    def _add_row(self, columns: Ints, weights: ArrayLike, least: float) -> None:
        self._add_rows(1, (np.zeros_like(columns), columns, weights), least=least)

    def _add_rows(
        self,
        count: int,
        *terms: tuple[Ints, Ints, ArrayLike],
        least: ArrayLike = 0,
        most: float = math.inf,
    ) -> None:
        """Each term is parallel rows, columns and weights."""
        rows, columns = (np.concatenate([term[part] for term in terms]) for part in (0, 1))
        weights = np.concatenate([np.broadcast_to(term[2], len(term[0])) for term in terms])
        matrix = sparse.csr_array(
            (weights.astype(np.float64), (rows, columns)), (count, self._columns)
        )
        matrix.eliminate_zeros()
        lower, upper = np.broadcast_to(least, count).astype(np.float64), np.full(count, float(most))
        self._highs.addRows(
            count, lower, upper, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
        )


def whole_scale(prices: Floats, typical: float) -> float:
    """Prices in whole numbers stay as they are, so that the solver can round its bound up."""
    is_whole = (prices % 1 == 0).all() and typical < 1e9
    return 1.0 if is_whole else _SCALE / typical
