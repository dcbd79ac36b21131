"""Distances that a user brings, instead of roads to measure them on."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from evcspp_core.errors import InputError, QuestionError
from evcspp_core.inputs.places import District, Place, Site
from evcspp_core.model.arrays import Floats
from evcspp_core.model.reasons import list_names
from evcspp_core.roads.straight_lines import USUAL_DETOUR, StraightLines

BETWEEN_SITES = {
    "waive": "Waive the connection rule",
    "estimate": f"Estimate them: straight lines × {USUAL_DETOUR:g}",
}


def label_key(label: str) -> str:
    """Forgive case, and the leading zeros and apostrophes that spreadsheets add and drop."""
    key = unicodedata.normalize("NFKC", label).removeprefix("'").casefold()
    return key.lstrip("0") or key


@dataclass(frozen=True, eq=False)
class DistanceTable:
    """Km from each label to each, NaN where the table is silent. Labels are names or codes.

    Attributes:
        between_sites: What to do if the table has no distances between sites.
    """

    name: str
    labels: tuple[str, ...]
    km: Floats
    between_sites: Literal["waive", "estimate"] | None = None

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {label_key(label): position for position, label in enumerate(self.labels)}

    def label_of(self, place: Place) -> str:
        """The code if the table knows it, since a code outlives a change of name."""
        return place.code if place.code and label_key(place.code) in self._positions else place.name

    def measure(
        self, sites: Sequence[Site], districts: Sequence[District]
    ) -> tuple[Floats, Floats]:
        """Sites by sites and districts by sites. A pair that is not listed has no route."""
        between, to_charge = self._listed(sites, sites), self._listed(districts, sites)
        np.fill_diagonal(between, 0)
        if self.between_sites == "waive":
            between = np.zeros_like(between)
        elif self.between_sites == "estimate":
            points = [site.point for site in sites]
            between = np.where(np.isnan(between), StraightLines().km(points, points), between)
        elif (
            len(sites) > 1 and np.isfinite(between).sum() == len(sites) and np.isnan(between).any()
        ):
            raise QuestionError(
                f"{self.name} has no distances between sites, which the connection rule needs.",
                "between-sites",
                BETWEEN_SITES,
            )
        return np.where(np.isnan(between), np.inf, between), np.where(
            np.isnan(to_charge), np.inf, to_charge
        )

    def caveats(self, sites: Sequence[Site], districts: Sequence[District]) -> list[str]:
        notes = {
            "waive": ["The connection rule is waived."],
            "estimate": [f"Distances between sites are {StraightLines()}."],
            None: [],
        }[self.between_sites]
        if not self.unknown([*sites, *districts]):
            rows = [*districts, *(() if self.between_sites else sites)]
            if unlisted := int(np.isnan(self._listed(rows, sites)).sum()):
                notes.append(
                    f"{unlisted:,} pairs that the distance table omits count as having no route."
                )
        return notes

    def unknown(self, places: Sequence[Place]) -> list[str]:
        return [p.name for p in places if label_key(self.label_of(p)) not in self._positions]

    def _listed(self, rows: Sequence[Place], columns: Sequence[Place]) -> Floats:
        if unknown := self.unknown([*columns, *rows]):
            raise InputError(
                f"{self.name} has no distances for {list_names(list(dict.fromkeys(unknown)))}. "
                "Use the same names or ids in both, or bring roads instead."
            )
        down, across = (
            [self._positions[label_key(self.label_of(p))] for p in places]
            for places in (rows, columns)
        )
        km: Floats = np.fmax(self.km[np.ix_(down, across)], self.km[np.ix_(across, down)].T)
        km[np.equal.outer(down, across)] = 0
        return km
