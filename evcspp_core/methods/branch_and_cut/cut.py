"""A row that every valid plan keeps."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from evcspp_core.model.arrays import Floats, Ints


@dataclass(frozen=True)
class Cut:
    """``sum(weights * x[sites]) >= least``."""

    sites: tuple[int, ...]
    weights: tuple[float, ...]
    least: float

    @classmethod
    def of(cls, weights: Floats | Ints, least: float) -> Self:
        """From a weight for every site."""
        sites = np.flatnonzero(weights)
        return cls(tuple(sites.tolist()), tuple(weights[sites].tolist()), least)

    def violation(self, x: Floats) -> float:
        return float(self.least - x[list(self.sites)] @ self.weights)
