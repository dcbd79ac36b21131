"""Split a problem into the regions that could each hold a whole plan.

The paper tests feasibility by building everything. That fails once a remote site is not needed.
The right test is that some connected group of allowed sites holds every required site and covers
every district. Several groups may, and every method considers each.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from evcspp_core.model.arrays import Floats, Ints, Mask
from evcspp_core.model.problem import Problem

WHOLE = 2**44
"""A district's whole demand. Shares of it are integers, so that running sums never drift."""

ENOUGH = WHOLE - 16
"""Covers a district: short by no more than floating-point error in the inputs."""


@dataclass(frozen=True, eq=False)
class Region:
    """Connected sites that form a valid plan when all are built, numbered from 0.

    Attributes:
        sites: Each site's index in the problem.
        cost: Per site.
        required: Per site.
        hops: Sites by sites.
        shares: Districts with demand by sites: how much of ``WHOLE`` each site would supply.
    """

    sites: Ints
    cost: Floats
    required: Mask
    hops: Mask
    shares: sparse.csr_array

    def __len__(self) -> int:
        return len(self.sites)

    def uncovered(self, built: Mask) -> Ints:
        """The rows of ``shares`` that these stations leave short."""
        return np.flatnonzero(self.shares @ built.astype(np.int64) < ENOUGH)

    def suffices(self, built: Mask) -> bool:
        """Whether these stations include the required ones and cover every district."""
        return bool(built[self.required].all()) and not len(self.uncovered(built))

    def unavoidable(self, groups: Mask) -> Mask:
        """For each column of a sites-by-groups mask, whether every plan has a station in it."""
        elsewhere = self.shares @ (~groups).astype(np.int64)
        return np.asarray((elsewhere < ENOUGH).any(axis=0) | groups[self.required].any(axis=0))

    def admits(self, built: Mask) -> bool:
        """Whether these stations are a valid plan."""
        hops = self.hops[built][:, built]
        return self.suffices(built) and bool(csgraph.connected_components(hops)[0] <= 1)

    def restricted(self, keep: Mask) -> "Region":
        """Only some of the sites, which need no longer be connected."""
        kept = np.flatnonzero(keep)
        hops, shares = self.hops[kept][:, kept], self.shares[:, kept]
        return Region(self.sites[kept], self.cost[kept], self.required[kept], hops, shares)

    def servers(self, row: int) -> Ints:
        """The sites that would supply a district."""
        start, end = self.shares.indptr[row : row + 2]
        return np.asarray(self.shares.indices[start:end], dtype=np.int64)


def demand_shares(problem: Problem) -> sparse.csr_array:
    """Districts with demand by sites: the share of demand that each allowed site supplies."""
    useful = problem.capacity > 0
    useful[list(problem.excluded)] = False
    needy = problem.demand > 0
    shares = sparse.csr_array(problem.reach[needy] & useful)
    demand = np.repeat(problem.demand[needy], np.diff(shares.indptr))
    fraction = np.minimum(problem.capacity[shares.indices], demand) / demand
    shares.data = np.ceil(fraction * WHOLE).astype(np.int64)
    return shares


def connected_groups(problem: Problem) -> list[Ints]:
    """The allowed sites, grouped by which can be joined through hops."""
    allowed = np.setdiff1d(np.arange(len(problem.cost)), problem.excluded).astype(np.int64)
    hops = sparse.csr_array(problem.hops[allowed][:, allowed])
    count, labels = csgraph.connected_components(hops, connection="strong")  # hops go both ways
    return [allowed[labels == label] for label in range(count)]


def suffices(problem: Problem, shares: sparse.csc_array, sites: Ints) -> bool:
    """Whether these sites include the required ones and cover every district."""
    return bool(
        np.isin(problem.required, sites).all() and (shares[:, sites].sum(axis=1) >= ENOUGH).all()
    )


def find_regions(problem: Problem) -> list[Region]:
    """Every region, smallest first. A problem with none has no plan with a station in it."""
    shares = demand_shares(problem).tocsc()
    return [
        Region(
            sites=sites,
            cost=problem.cost[sites],
            required=np.isin(sites, problem.required),
            hops=problem.hops[sites][:, sites],
            shares=shares[:, sites].tocsr(),
        )
        for sites in sorted(connected_groups(problem), key=len)
        if suffices(problem, shares, sites)
    ]
