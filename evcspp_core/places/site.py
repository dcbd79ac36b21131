"""A place where a station may be built. Its attributes are declared here and nowhere else."""

import hashlib
from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated

from evcspp_core.attributes import Attribute, Unit, attributes_of
from evcspp_core.errors import InputError
from evcspp_core.places.place import Place


class SiteStatus(StrEnum):
    CANDIDATE = "candidate"
    REQUIRED = "required"
    EXISTING = "existing"
    EXCLUDED = "excluded"

    @property
    def is_paid_for(self) -> bool:
        """Whether a plan may have to pay for a site of this status."""
        return self in (SiteStatus.CANDIDATE, SiteStatus.REQUIRED)


@dataclass(frozen=True, kw_only=True)
class Site(Place):
    """A site that is never paid for may have no cost, which is not the same as a cost of 0.

    Attributes:
        id: Stays the same when the site is renamed, moved or changed. A new site's id follows
            from its name and position, so a list that is brought again keeps its ids.
    """

    status: Annotated[
        SiteStatus,
        Attribute(
            "Status",
            help="A **candidate** may be chosen. A **required** site is built and paid for. An "
            "**existing** one is already built and costs nothing. An **excluded** one is never "
            "built.",
        ),
    ] = SiteStatus.CANDIDATE
    cost: Annotated[
        float | None,
        Attribute(
            "Cost",
            unit=Unit.MONEY,
            help="What it costs to build a station here.",
            headings=(
                "cost costs costo coste custo cout kosten 成本",
                "price capex precio preis prix",
            ),
        ),
    ]
    capacity: Annotated[
        float,
        Attribute(
            "Capacity",
            unit=Unit.DEMAND,
            help="How much demand a station here can serve.",
            headings=(
                "capacity capacidad capacidade capacite kapazitat 容量",
                "chargers plugs ports",
            ),
        ),
    ]
    id: str = ""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.cost is None and self.status.is_paid_for:
            raise InputError(
                f"{self.name} has no cost, which a {self.status} site needs. Give it one first."
            )
        if not self.id:
            origin = f"{self.name}|{self.lat:.6f}|{self.lon:.6f}".encode(errors="replace")
            object.__setattr__(self, "id", hashlib.sha256(origin).hexdigest()[:12])

    @property
    def price(self) -> float | None:
        """What a plan would pay for the site: 0 if it is already built, ``None`` if unknown."""
        return 0.0 if self.is_existing else self.cost

    @property
    def is_existing(self) -> bool:
        return self.status is SiteStatus.EXISTING

    @property
    def is_fixed(self) -> bool:
        """Whether every plan holds the site."""
        return self.status in (SiteStatus.REQUIRED, SiteStatus.EXISTING)


SITE_ATTRIBUTES = {
    name: attribute
    for name, attribute in attributes_of(Site).items()
    if name not in attributes_of(Place)
}
"""What a site has beyond a name and a position."""

SITE_FIGURES = {name: figure for name, figure in SITE_ATTRIBUTES.items() if figure.is_number}
"""Those of its attributes that are numbers, and are read from the columns of a file."""
