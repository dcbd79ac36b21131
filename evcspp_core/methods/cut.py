"""A row that every valid plan keeps."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np

from evcspp_core.model.arrays import Floats, Ints


@dataclass(frozen=True)
class Cut:
    """``sum(weights * x[variables]) >= least``."""

    variables: tuple[int, ...]
    weights: tuple[float, ...]
    least: float

    @classmethod
    def of(cls, weights: Floats | Ints, least: float) -> Self:
        """From a weight for every variable."""
        used = np.flatnonzero(weights)
        return cls(tuple(used.tolist()), tuple(weights[used].tolist()), least)

    def violation(self, x: Floats) -> float:
        """By how much `x` falls short of the cut. Not above 0 if it keeps it."""
        return float(self.least - x[list(self.variables)] @ self.weights)


def broken(cuts: Iterable[Cut | None], x: Floats, by: float = 0.02) -> list[Cut]:
    """The distinct cuts that a point breaks by enough to be worth a row."""
    return [cut for cut in dict.fromkeys(cuts) if cut and cut.violation(x) > by]
