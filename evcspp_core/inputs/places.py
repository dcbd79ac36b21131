"""Sites and districts."""

import math
from dataclasses import dataclass
from enum import StrEnum

import shapely

from evcspp_core.errors import InputError
from evcspp_core.geography import Point


class SiteStatus(StrEnum):
    CANDIDATE = "candidate"
    REQUIRED = "required"
    EXISTING = "existing"
    EXCLUDED = "excluded"


@dataclass(frozen=True, kw_only=True)
class Place:
    """A named point. Its code, if it has one, is how other files refer to it."""

    name: str
    lat: float
    lon: float
    code: str = ""

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise InputError("The name is empty. Give every site and district a name.")
        for axis, value, limit in (("latitude", self.lat, 90), ("longitude", self.lon, 180)):
            if not abs(value) <= limit:
                raise InputError(
                    f"{self.name} has {axis} {value:g}. Give degrees from -{limit} to {limit}."
                )

    @property
    def point(self) -> Point:
        return self.lon, self.lat

    def _check_amount(self, what: str, value: float) -> None:
        if not 0 <= value < math.inf:
            raise InputError(f"{self.name} has {what} {value:g}. Give a number, 0 or more.")


@dataclass(frozen=True, kw_only=True)
class Site(Place):
    cost: float
    capacity: float
    status: SiteStatus = SiteStatus.CANDIDATE

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_amount("cost", self.cost)
        self._check_amount("capacity", self.capacity)

    @property
    def price(self) -> float:
        """What a plan pays for the site: nothing if it is already built."""
        return 0.0 if self.status is SiteStatus.EXISTING else self.cost

    @property
    def is_fixed(self) -> bool:
        """Whether every plan holds the site."""
        return self.status in (SiteStatus.REQUIRED, SiteStatus.EXISTING)


@dataclass(frozen=True, kw_only=True)
class District(Place):
    demand: float
    outline: shapely.Geometry | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_amount("demand", self.demand)
