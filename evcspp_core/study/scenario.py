"""A named variant of a study."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from evcspp_core.errors import InputError
from evcspp_core.inputs.places import SiteStatus
from evcspp_core.study.results import Result
from evcspp_core.study.settings import Settings


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """What differs from the study. The sites, districts and roads themselves are shared.

    Attributes:
        statuses: By site name. A site that is not listed has the study's status.
        costs: Likewise.
        growth: Multiplies every district's demand.
    """

    name: str
    settings: Settings
    statuses: Mapping[str, SiteStatus] = field(default_factory=dict)
    costs: Mapping[str, float] = field(default_factory=dict)
    growth: float = 1.0
    result: Result | None = None

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise InputError("The scenario has no name. Give it one.")
        if not 0 < self.growth < math.inf:
            raise InputError(f"The growth factor is {self.growth:g}. Give a number above 0.")
        for site, cost in self.costs.items():
            if not 0 <= cost < math.inf:
                raise InputError(f"{site} has cost {cost:g} in {self.name}. Give 0 or more.")
