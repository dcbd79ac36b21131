"""How far people drive to their nearest station."""

from dataclasses import dataclass

import numpy as np

from evcspp_core.model.arrays import Floats, Ints
from evcspp_core.model.problem import Problem


@dataclass(frozen=True)
class Access:
    """The summary figures weigh districts by demand, and leave out those with no route.

    Attributes:
        km: Per district.
        nearest: Per district: the site index of its nearest station.
        worst: The district with demand that has the longest drive.
    """

    km: Floats
    nearest: Ints
    demand: Floats
    mean_km: float
    p90_km: float
    worst: int

    def bands(self, width_km: float) -> Floats:
        """The share of demand whose drive falls in each band of this width, from 0."""
        counted = np.isfinite(self.km) & (self.demand > 0)
        bands = np.bincount((self.km[counted] // width_km).astype(np.int64), self.demand[counted])
        return np.asarray(bands / self.demand.sum())


def measure_access(problem: Problem, stations: tuple[int, ...]) -> Access | None:
    """``None`` if nobody with demand can drive to a station. A station with no capacity is none."""
    usable = np.array([site for site in stations if problem.capacity[site] > 0], dtype=np.int64)
    km = problem.district_km[:, usable].min(axis=1, initial=np.inf)
    counted = np.flatnonzero(np.isfinite(km) & (problem.demand > 0))
    if not len(counted):
        return None
    drives, weights = km[counted], problem.demand[counted]
    return Access(
        km=km,
        nearest=usable[problem.district_km[:, usable].argmin(axis=1)],
        demand=problem.demand,
        mean_km=float(np.average(drives, weights=weights)),
        p90_km=float(np.quantile(drives, 0.9, weights=weights, method="inverted_cdf")),
        worst=int(counted[drives.argmax()]),
    )
