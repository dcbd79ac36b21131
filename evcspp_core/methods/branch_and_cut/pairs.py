"""The trips that could be made in a region: each district with each site in its reach."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from evcspp_core.model.arrays import Floats, Ints
from evcspp_core.model.problem import Problem
from evcspp_core.model.regions import Region


@dataclass(frozen=True)
class Pairs:
    """Parallel arrays, sorted by district and then by km. Both indices are the region's own."""

    district: Ints
    site: Ints
    km: Floats

    @classmethod
    def of(cls, problem: Problem, region: Region) -> Self:
        """The pairs of a region, by district and nearest site first."""
        shares = region.coverage.shares
        district = np.repeat(np.arange(shares.shape[0]), np.diff(shares.indptr))
        site = shares.indices.astype(np.int64)
        km = problem.district_km[region.coverage.districts[district], region.sites[site]]
        order = np.lexsort((km, district))
        return cls(district, site[order], km[order])

    def __len__(self) -> int:
        return len(self.km)

    def only(self, kept: Ints) -> "Pairs":
        """The pairs at these positions."""
        return Pairs(self.district[kept], self.site[kept], self.km[kept])
