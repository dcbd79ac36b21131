"""Sites that can be built in several sizes, with the districts that they could serve.

A site's *size* is 0 if it is not built, and otherwise 1 more than the points that it adds.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from evcspp_core.methods.branch_and_cut.pairs import Pairs
from evcspp_core.model.arrays import Floats, Ints, Mask
from evcspp_core.model.coverage import ENOUGH, WHOLE
from evcspp_core.model.flow import Flow
from evcspp_core.model.problem import Problem

_PER_SITE = ("sites", "cost", "capacity", "point_cost", "point_capacity", "smallest", "largest")


@dataclass(frozen=True, eq=False)
class Layout:
    """A size for each site, and who is then served where.

    Attributes:
        met: The demand that is met, each district's times its weight.
        sent: Per pair. It meets the most demand that these sizes can, but may take long trips.
        short_groups: Groups of districts that need more than is in their reach.
    """

    sizes: Ints
    cost: float
    met: float
    sent: Floats
    short_groups: list[Ints]


@dataclass(frozen=True, eq=False, kw_only=True)
class Town:
    """Some sites and districts of a problem, each numbered from 0.

    Attributes:
        sites, districts: Their indices in the problem.
        smallest, largest: The sizes that each site may have.
        weight: Per district. It is 1 for all, unless the problem has weights.
        hops: Sites by sites, or ``None`` if every plan is connected.
    """

    sites: Ints
    cost: Floats
    capacity: Floats
    point_cost: Floats
    point_capacity: Floats
    smallest: Ints
    largest: Ints
    districts: Ints
    demand: Floats
    weight: Floats
    pairs: Pairs
    is_shared: bool
    hops: sparse.csr_array | None

    @classmethod
    def of(cls, problem: Problem, sites: Ints) -> Self:
        """These sites of a problem with points, and the districts in their reach."""
        assert problem.point_cost is not None
        assert problem.point_capacity is not None
        assert problem.max_points is not None
        points = np.where(problem.point_capacity > 0, problem.max_points, 0)[sites]
        serves = (problem.capacity[sites] > 0) | (points > 0)
        rows, site = np.nonzero(problem.reach[:, sites] & serves & (problem.demand > 0)[:, None])
        districts, district = np.unique(rows, return_inverse=True)
        km = problem.district_km[rows, sites[site]]
        hops = None if problem.site_km is None else problem.hops[np.ix_(sites, sites)]
        all_joined = hops is None or np.count_nonzero(hops) == len(sites) * (len(sites) - 1)
        return cls(
            sites=sites,
            cost=problem.cost[sites],
            capacity=problem.capacity[sites],
            point_cost=problem.point_cost[sites],
            point_capacity=problem.point_capacity[sites],
            smallest=np.isin(sites, problem.required).astype(np.int64),
            largest=1 + points,
            districts=districts,
            demand=problem.demand[districts],
            weight=np.ones(len(districts)) if problem.weight is None else problem.weight[districts],
            pairs=Pairs(district, site, km).only(np.lexsort((km, district))),
            is_shared=problem.shared_capacity,
            hops=None if all_joined else sparse.csr_array(hops),
        )

    def __len__(self) -> int:
        return len(self.sites)

    def part(self, sites: Ints, districts: Ints) -> Self:
        """A town of these sites and districts alone, with no connection rule. Both are sorted."""
        pairs = self.pairs
        pairs = pairs.only(
            np.flatnonzero(np.isin(pairs.site, sites) & np.isin(pairs.district, districts))
        )
        renumbered = Pairs(
            np.searchsorted(districts, pairs.district), np.searchsorted(sites, pairs.site), pairs.km
        )
        return replace(
            self,
            **{name: getattr(self, name)[sites] for name in _PER_SITE},
            districts=self.districts[districts],
            demand=self.demand[districts],
            weight=self.weight[districts],
            pairs=renumbered,
            hops=None,
        )

    def costs_at(self, sizes: Ints) -> Floats:
        """What each site costs at these sizes, where 0 is not built."""
        return np.where(sizes > 0, self.cost + (sizes - 1) * self.point_cost, 0)

    def capacities_at(self, sizes: Ints) -> Floats:
        """What each site supplies at these sizes, where 0 is not built."""
        return np.where(sizes > 0, self.capacity + (sizes - 1) * self.point_capacity, 0)

    def sizes_for(self, load: Floats) -> Ints:
        """The least size at which each site, once built, has this capacity or all that it can."""
        each = np.where(self.point_capacity > 0, self.point_capacity, 1)
        points = np.ceil((load - self.capacity) / each - 1e-9)
        return np.asarray(np.clip(1 + points, 1, self.largest), dtype=np.int64)

    def loads(self, sent: Floats) -> Floats:
        """What each site supplies in all, given what is sent over each pair."""
        return np.bincount(self.pairs.site, sent, len(self)).astype(np.float64)

    def served(self, sent: Floats) -> Floats:
        """What each district gets in all, given what is sent over each pair."""
        return np.bincount(self.pairs.district, sent, len(self.demand)).astype(np.float64)

    def met_by(self, sent: Floats) -> float:
        """The weighted demand that these flows meet."""
        return math.fsum((sent * self.weight[self.pairs.district])[sent > 0].tolist())

    @cached_property
    def total(self) -> float:
        """All the weighted demand."""
        return float((self.demand * self.weight).sum())

    def least_demand_for(self, level: float) -> float:
        """The demand that it takes at least to reach a weighted level."""
        return level / float(self.weight.max(initial=1))

    def layout(self, sizes: Ints) -> Layout:
        """Work out exactly what these sizes cost and meet."""
        allocate = self._share_out if self.is_shared else self._count_whole
        sent, short_groups = allocate(self.capacities_at(sizes))
        cost = math.fsum(self.costs_at(sizes).tolist())
        return Layout(sizes, cost, self.met_by(sent), sent, short_groups)

    def is_connected(self, sizes: Ints) -> bool:
        """Whether the sites that are built form one network, or need not."""
        if self.hops is None:
            return True
        return bool(csgraph.connected_components(self.hops[sizes > 0][:, sizes > 0])[0] <= 1)

    def sites_near(self, districts: Ints) -> Mask:
        """The sites that are in reach of any of these districts."""
        return np.bincount(self.reach[districts].indices, minlength=len(self)) > 0

    @cached_property
    def reach(self) -> sparse.csr_array:
        """Districts by sites: 1 more than the position of each pair."""
        ends, shape = (self.pairs.district, self.pairs.site), (len(self.demand), len(self))
        return sparse.csr_array((1 + np.arange(len(self.pairs)), ends), shape)

    @cached_property
    def reached(self) -> sparse.csr_array:
        """The same, sites by districts."""
        return self.reach.T.tocsr()

    def _count_whole(self, capacity: Floats) -> tuple[Floats, list[Ints]]:
        pairs = self.pairs
        offered = self.served(capacity[pairs.site])
        is_short = offered < self.demand * ENOUGH / WHOLE
        usable = np.flatnonzero(capacity[pairs.site] > 0)
        nearest = usable[np.diff(pairs.district[usable], prepend=-1) != 0]
        sent = np.zeros(len(pairs))
        sent[nearest] = np.where(is_short, offered, self.demand)[pairs.district[nearest]]
        return sent, list(np.flatnonzero(is_short)[:, None])

    def _share_out(self, capacity: Floats) -> tuple[Floats, list[Ints]]:
        built, unit = np.flatnonzero(capacity).tolist(), self._unit
        offers = [0] * len(self)
        for site in built:
            offers[site] = int(Fraction(capacity[site]) * unit)
        flow = Flow(self._reach_bits, self._needs, offers, self.weight.tolist())
        given = [(d, site, amount) for site in built for d, amount in flow.served_by(site).items()]
        sent = np.zeros(len(self.pairs))
        if given:
            districts, sites, _ = zip(*given, strict=True)
            shares = [amount / self._needs[d] for d, _, amount in given]
            sent[self.reach[districts, sites] - 1] = shares * self.demand[list(districts)]
        return sent, [np.array(group) for group in flow.short_groups]

    @cached_property
    def _unit(self) -> int:
        """A power of 2 that makes whole numbers of the amounts, as ``coverage`` does."""
        return 1 << max(0, 55 - math.frexp(self.demand.min(initial=1))[1])

    @cached_property
    def _needs(self) -> list[int]:
        return [int(Fraction(need) * self._unit * ENOUGH / WHOLE) for need in self.demand.tolist()]

    @cached_property
    def _reach_bits(self) -> list[int]:
        rows = np.split(self.reach.indices, self.reach.indptr[1:-1]) if len(self.demand) else []
        return [sum(1 << site for site in row.tolist()) for row in rows]
