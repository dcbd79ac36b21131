"""Which demand a plan's stations meet, and how far it travels."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from evcspp_core.model.arrays import Floats, Ints, Mask
from evcspp_core.model.coverage import coverage_of
from evcspp_core.model.problem import TOLERANCE, Problem

_FIRST_STATIONS = 10


@dataclass(frozen=True)
class Trips:
    """Parallel arrays: a district, a station, the demand that goes there, and the km."""

    district: Ints
    site: Ints
    amount: Floats
    km: Floats

    @property
    def mean_km(self) -> float | None:
        """The mean over the demand that is met, or ``None`` if none is."""
        return float(np.average(self.km, weights=self.amount)) if len(self.km) else None

    def load(self, site: int) -> float:
        """The demand that charges at a site."""
        return float(self.amount[self.site == site].sum())


def trips_of(problem: Problem, stations: Sequence[int], points: Sequence[int] = ()) -> Trips:
    """The trips to these stations, under the problem's rule of capacity.

    If capacity is not shared, each district's met demand goes to its nearest station that has any.
    If it is, demand takes the least km among the allocations that meet the most of it.
    """
    problem = problem.sized(stations, points)
    built = np.array([site for site in stations if problem.capacity[site] > 0], dtype=np.int64)
    near = problem.reach[:, built] & (problem.demand > 0)[:, None]
    if not near.any():
        return Trips(built[:0], built[:0], np.zeros(0), np.zeros(0))
    if problem.shared_capacity:
        return _allocated(problem, built, near)
    district = np.flatnonzero(near.any(axis=1))
    site = built[problem.district_km[np.ix_(district, built)].argmin(axis=1)]
    demand, offered = problem.demand[district], near[district] @ problem.capacity[built]
    amount = np.where(offered >= demand * (1 - TOLERANCE), demand, offered)
    return Trips(district, site, amount, problem.district_km[district, site])


def met_at_once(problem: Problem, stations: Iterable[int]) -> float:
    """The demand that these stations could serve together, whichever rule is in force."""
    built = np.isin(np.arange(len(problem.cost)), list(stations))
    return coverage_of(problem, shared=True).met(built)


def _allocated(problem: Problem, built: Ints, near: Mask) -> Trips:
    """Solve a transport LP whose rows say exactly who is served in full, however small they are.

    The districts that a minimum cut leaves short use up every station in their reach. All the
    others are served in full by the other stations.
    """
    districts = len(problem.demand)
    coverage = coverage_of(problem, excluded=()).restricted(built)
    short = np.zeros(districts, dtype=bool)
    short[coverage.districts[coverage.short_rows(np.ones(len(built), dtype=bool))]] = True
    used_up = near[short].any(axis=0)
    district, position = np.nonzero(near & (short[:, None] == used_up))
    site = built[position]

    needs = problem.demand[district]
    unit = math.sqrt(needs.min() * needs.max())  # keeps both ends clear of the LP's tolerance
    capacity = np.minimum(problem.capacity[built], problem.demand.sum())
    limits = np.concatenate([problem.demand, capacity]) / unit
    is_exact = np.concatenate([~short & near.any(axis=1), used_up])
    ends = np.concatenate([district, districts + position]), np.tile(np.arange(len(site)), 2)
    rows = sparse.csc_array((np.ones(2 * len(site)), ends), shape=(len(limits), len(site)))
    km = problem.district_km[district, site]
    by_km = np.lexsort((km, district))
    first = by_km[np.arange(len(km)) - np.searchsorted(district, district) < _FIRST_STATIONS]
    amount = _least_km(km, rows, limits, is_exact, first) * unit
    used = amount > 1e-8 * np.minimum(needs, capacity[position])
    return Trips(district[used], site[used], amount[used], km[used])


def _least_km(
    km: Floats, rows: sparse.csc_array, limits: Floats, is_exact: Mask, columns: Ints
) -> Floats:
    """Solve the LP from a few of its columns, and add those that its prices show to be wanted.

    Until there are enough, each exact row may fall short, at a price above that of any detour.
    """
    from scipy.optimize import linprog  # slow to load

    shortfalls = sparse.eye_array(len(limits), format="csc")[:, is_exact]
    penalty = np.full(shortfalls.shape[1], (km.max() + 1) * len(limits))
    while True:
        matrix = sparse.hstack([rows[:, columns], shortfalls], format="csr")
        result = linprog(
            np.concatenate([km[columns], penalty]),
            A_ub=matrix[~is_exact],
            b_ub=limits[~is_exact] * (1 + 1e-11),
            A_eq=matrix[is_exact],
            b_eq=limits[is_exact],
            options={"presolve": False},
        )
        prices = np.empty(len(limits))
        prices[~is_exact], prices[is_exact] = result.ineqlin.marginals, result.eqlin.marginals
        saving = prices @ rows - km
        saving[columns] = 0
        wanted = np.flatnonzero(saving > 1e-7)
        if not len(wanted):
            amounts = np.zeros(len(km))
            amounts[columns] = result.x[: len(columns)]
            return amounts
        columns = np.append(columns, wanted[np.argsort(km[wanted])[: len(columns)]])
