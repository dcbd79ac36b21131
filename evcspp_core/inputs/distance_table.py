"""Distances that a user brings, instead of roads to measure them on."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from evcspp_core.errors import InputError
from evcspp_core.inputs.places import District, Place, Site
from evcspp_core.model.arrays import Floats


@dataclass(frozen=True, eq=False)
class DistanceTable:
    """Km from each label to each label."""

    name: str
    labels: tuple[str, ...]
    km: Floats

    def measure(
        self, sites: Sequence[Site], districts: Sequence[District]
    ) -> tuple[Floats, Floats]:
        km = np.maximum(self.km, self.km.T)[:, self._find(sites)]
        return km[self._find(sites)], km[self._find(districts)]

    def label_of(self, place: Place) -> str:
        return place.code or place.name

    def _find(self, places: Sequence[Place]) -> list[int]:
        for place in places:
            if self.label_of(place) not in self.labels:
                raise InputError(f"{self.name} has no distances for {place.name}. Add roads.")
        return [self.labels.index(self.label_of(place)) for place in places]


def read_distance_table(path: Path) -> DistanceTable:
    with path.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    return DistanceTable(path.name, tuple(header[1:]), np.array([row[1:] for row in rows], float))
