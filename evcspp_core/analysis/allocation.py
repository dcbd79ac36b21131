"""Which station serves how much of which district, when capacity is shared."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from evcspp_core.model.arrays import Floats, Ints
from evcspp_core.model.coverage import coverage_of
from evcspp_core.model.problem import Problem


@dataclass(frozen=True)
class Allocation:
    """Parallel arrays: a district, a site, and the demand that goes from one to the other."""

    district: Ints
    site: Ints
    amount: Floats

    def load(self, site: int) -> float:
        return float(self.amount[self.site == site].sum())


def met_at_once(problem: Problem, stations: tuple[int, ...]) -> float:
    """The demand that these stations could serve together, whichever rule is in force."""
    built = np.isin(np.arange(len(problem.cost)), stations)
    return coverage_of(replace(problem, shared_capacity=True)).met(built)


def allocate(problem: Problem, stations: tuple[int, ...]) -> Allocation:
    """Of the ways to serve the most demand, take the one with the least driving."""
    from scipy.optimize import linprog  # slow to load

    built = np.array(stations, dtype=np.int64)
    district, position = np.nonzero(problem.reach[:, built] & (problem.demand > 0)[:, None])
    site, most = built[position], met_at_once(problem, stations)
    if most == 0:
        return Allocation(district[:0], site[:0], np.zeros(0))
    unit, arcs, count = problem.demand.mean(), np.arange(len(site)), len(problem.demand)
    ends = np.concatenate([district, count + position]), np.tile(arcs, 2)
    uses = sparse.csr_array((np.ones(2 * len(arcs)), ends), shape=(count + len(built), len(arcs)))
    limits = np.concatenate(
        [problem.demand, np.minimum(problem.capacity[built], most), [-most * (1 - 1e-10)]]
    )
    result = linprog(
        problem.district_km[district, site],
        sparse.vstack([uses, -np.ones((1, len(arcs)))]),
        limits / unit,
    )
    used = result.x > 1e-6
    return Allocation(district[used], site[used], result.x[used] * unit)
