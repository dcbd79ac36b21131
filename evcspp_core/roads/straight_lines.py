"""Estimated distances, for when there are no roads."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from evcspp_core.errors import InputError
from evcspp_core.model.arrays import Floats
from evcspp_core.places.geography import straight_km
from evcspp_core.places.place import Point

USUAL_DETOUR = 1.3


@dataclass(frozen=True)
class StraightLines:
    detour: float = USUAL_DETOUR

    def __post_init__(self) -> None:
        if not 1 <= self.detour <= 5:
            raise InputError(f"The detour factor is {self.detour:g}. Give a number from 1 to 5.")

    def km(self, rows: Sequence[Point], columns: Sequence[Point]) -> Floats:
        targets = np.array(columns)
        table = np.array([straight_km(point, targets) for point in rows if columns])
        return table.reshape(len(rows), len(columns)) * self.detour

    def measure(self, sites: Sequence[Point], districts: Sequence[Point]) -> tuple[Floats, Floats]:
        return self.km(sites, sites), self.km(districts, sites)

    def __str__(self) -> str:
        return f"straight lines × {self.detour:g}, not drives"
