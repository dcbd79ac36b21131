"""Split a problem into the regions that could each hold a whole plan.

The paper tests feasibility by building everything. That fails once a remote site is not needed.
The right test is that some connected group of allowed sites holds every required site and covers
every district. Several groups may, and every method considers each.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from evcspp_core.model.arrays import Floats, Ints, Mask
from evcspp_core.model.coverage import ENOUGH, Coverage, coverage_of
from evcspp_core.model.problem import Problem


@dataclass(frozen=True, eq=False)
class Region:
    """Connected sites that could hold a whole plan, numbered from 0.

    Attributes:
        sites: Each site's index in the problem.
        cost: Per site.
        required: Per site.
        hops: Sites by sites.
        coverage: The rule in force.
        shares: Those of its single districts' rows that every plan must keep.
    """

    sites: Ints
    cost: Floats
    required: Mask
    hops: Mask
    coverage: Coverage
    shares: sparse.csr_array

    def __len__(self) -> int:
        return len(self.sites)

    def uncovered(self, built: Mask) -> Ints:
        """The rows of ``shares`` that these stations leave short."""
        return np.flatnonzero(self.shares @ built.astype(np.int64) < ENOUGH)

    def may_suffice(self, built: Mask) -> bool:
        """Whether these stations include the required ones and keep the rows of ``shares``."""
        return bool(built[self.required].all()) and not len(self.uncovered(built))

    def suffices(self, built: Mask) -> bool:
        """Whether these stations include the required ones and cover every district."""
        return self.may_suffice(built) and (
            self.coverage.rows_are_complete or self.coverage.covers(built)
        )

    @cached_property
    def all_joined(self) -> bool:
        """Whether any site is within a hop of any other, so that every plan is connected."""
        return _all_joined(self.hops)

    def is_connected(self, built: Mask) -> bool:
        """Whether these stations form one network."""
        return self.all_joined or bool(
            csgraph.connected_components(self.hops[built][:, built])[0] <= 1
        )

    def unavoidable(self, groups: Mask) -> Mask:
        """For each column of a sites-by-groups mask, whether every plan has a station in it."""
        elsewhere = self.shares @ (~groups).astype(np.int64)
        return np.asarray((elsewhere < ENOUGH).any(axis=0) | groups[self.required].any(axis=0))

    def admits(self, built: Mask) -> bool:
        """Whether these stations are a valid plan."""
        return self.suffices(built) and self.is_connected(built)

    def restricted(self, keep: Mask) -> "Region":
        """Only some of the sites, which need no longer be connected."""
        kept = np.flatnonzero(keep)
        hops, shares = self.hops[kept][:, kept], self.shares[:, kept]
        return Region(
            self.sites[kept],
            self.cost[kept],
            self.required[kept],
            hops,
            self.coverage.restricted(kept),
            shares,
        )

    def servers(self, row: int) -> Ints:
        """The sites that would supply a district."""
        start, end = self.shares.indptr[row : row + 2]
        return np.asarray(self.shares.indices[start:end], dtype=np.int64)


def connected_groups(problem: Problem, also_without: Mask | None = None) -> list[Ints]:
    """The allowed sites, grouped by which can be joined through hops."""
    allowed = np.setdiff1d(np.arange(len(problem.cost)), problem.excluded).astype(np.int64)
    if also_without is not None:
        allowed = allowed[~also_without[allowed]]
    if _all_joined(problem.hops):
        return [allowed] if len(allowed) else []
    hops = sparse.csr_array(problem.hops[allowed][:, allowed])
    count, labels = csgraph.connected_components(hops, connection="strong")  # hops go both ways
    return [allowed[labels == label] for label in range(count)]


def suffices(problem: Problem, coverage: Coverage, sites: Ints) -> bool:
    """Whether these sites include the required ones and cover every district."""
    built = np.zeros(len(problem.cost), dtype=bool)
    built[sites] = True
    return bool(built[list(problem.required)].all()) and coverage.covers(built)


def find_regions(problem: Problem) -> list[Region]:
    """Every region, smallest first. A problem with none has no plan that meets all demand."""
    coverage = coverage_of(problem)
    groups = sorted(connected_groups(problem), key=len)
    return [region_of(problem, coverage, g) for g in groups if suffices(problem, coverage, g)]


def region_of(problem: Problem, coverage: Coverage, sites: Ints) -> Region:
    """The problem among these sites alone."""
    coverage = coverage.restricted(sites)
    required, hops = np.isin(sites, problem.required), problem.hops[sites][:, sites]
    return Region(sites, problem.cost[sites], required, hops, coverage, coverage.shares)


def covering_the_most(region: Region) -> Region:
    """The paper's problem whose plans are just those that meet all that the region can.

    A district that is short even with everything built needs every site in its reach, and is then
    settled. If capacity is shared, such districts also use those sites up (by the minimum cut).
    """
    coverage = region.coverage
    short = coverage.short_rows(np.ones(len(region), dtype=bool))
    if not len(short):
        return replace(region, shares=coverage.shares)
    needed = np.isin(np.arange(len(region)), coverage.shares[short].indices)
    others = np.setdiff1d(np.arange(len(coverage.demand)), short)
    coverage = coverage.only_districts(others, needed & (not coverage.rows_are_complete))
    required = region.required | needed
    return replace(region, required=required, coverage=coverage, shares=coverage.shares)


def most_demand(problem: Problem) -> float | None:
    """The most that any plan meets, whatever it costs. ``None`` if the required sites are apart."""
    coverage, sites = coverage_of(problem.at_its_largest()), np.arange(len(problem.cost))
    groups = [g for g in connected_groups(problem) if np.isin(problem.required, g).all()]
    nothing = None if problem.required else 0.0
    return max((coverage.met(np.isin(sites, group)) for group in groups), default=nothing)


def _all_joined(hops: Mask) -> bool:
    return int(np.count_nonzero(hops)) == len(hops) * (len(hops) - 1)
