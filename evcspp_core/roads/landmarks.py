"""What OpenStreetMap has beside the roads: places to charge at, and what makes a map readable."""

from dataclasses import dataclass
from enum import StrEnum

import shapely


class Sort(StrEnum):
    """Study files hold these words."""

    PARKING = "parking"
    FUEL = "fuel"
    SUPERMARKET = "supermarket"
    CHARGER = "charger"
    HOME_STREET = "home street"
    OTHER_STREET = "other street"
    WATER = "water"
    RIVER = "river"
    PARK = "park"
    TOWN = "town"
    SUBURB = "suburb"
    NEIGHBOURHOOD = "neighbourhood"


PLACE_NAMES = (Sort.TOWN, Sort.SUBURB, Sort.NEIGHBOURHOOD)
"""The sorts that are names on the map, the most important first."""


@dataclass(frozen=True, kw_only=True, slots=True)
class Landmark:
    """A shape in degrees.

    Attributes:
        is_usable: Whether any car may park or charge here. It is false for a private car park.
        capacity: Its parking spaces, or the cars that it charges at once.
        kw: The power of a charger's points.
    """

    sort: Sort
    shape: shapely.Geometry
    name: str = ""
    is_usable: bool = True
    capacity: int | None = None
    kw: float | None = None


@dataclass(frozen=True, eq=False)
class Landmarks:
    """All those of one file or download."""

    items: tuple[Landmark, ...] = ()

    def of(self, *sorts: Sort) -> list[Landmark]:
        """The landmarks of these sorts."""
        return [landmark for landmark in self.items if landmark.sort in sorts]
