"""Distances that a user brings, instead of roads to measure them on."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Literal

import numpy as np

from evcspp_core.attributes import NotInput
from evcspp_core.errors import InputError, QuestionError
from evcspp_core.model.arrays import Floats
from evcspp_core.places.district import District
from evcspp_core.places.place import Place
from evcspp_core.places.site import Site
from evcspp_core.roads.straight_lines import USUAL_DETOUR, StraightLines
from evcspp_core.text import list_names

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

    name: Annotated[str, NotInput]
    labels: tuple[str, ...]
    km: Floats
    between_sites: Literal["waive", "estimate"] | None = None

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {label_key(label): position for position, label in enumerate(self.labels)}

    def knows(self, label: str) -> bool:
        return bool(label) and label_key(label) in self._positions

    def label_of(self, place: Place) -> str:
        """What the table calls a place: its code, else its name before a change, else its name."""
        return next(filter(self.knows, (place.code, place.former_name)), place.name)

    def rows_of(self, places: Sequence[Place]) -> list[int | None]:
        """Each place's row, or ``None`` if the table lacks it."""
        return [self._positions.get(label_key(self.label_of(place))) for place in places]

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
        return [place.name for place in places if not self.knows(self.label_of(place))]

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
