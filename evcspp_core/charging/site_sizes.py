"""How many charge points each site may have, and what they cost and deliver there."""

import math
from dataclasses import dataclass

from evcspp_core.charging.chargers import Chargers, power_ratio
from evcspp_core.places.site import Site

_SAME_PRICE = 1.5  # a type's price stands for powers within this factor of its own


@dataclass(frozen=True, kw_only=True)
class SiteSize:
    """Every count of points includes those that exist.

    Attributes:
        kw, point_kwh, point_cost: Of one point.
        obstacle: Why no station can be built here, as the end of a sentence. Empty if one can.
    """

    kw: float
    point_kwh: float
    point_cost: float
    fixed_cost: float
    existing: int
    least: int
    most: int
    obstacle: str = ""

    def cost(self, points: int) -> float:
        return self.fixed_cost + (points - self.existing) * self.point_cost

    def capacity(self, points: int) -> float:
        return points * self.point_kwh


def size_of(site: Site, chargers: Chargers) -> SiteSize:
    """An existing station of unknown power or size counts as the slowest type at its smallest."""
    kw = site.kw or (chargers.types[0] if site.is_existing else chargers.usual).kw
    nearest = chargers.nearest(kw)
    is_priced = power_ratio(nearest.kw, kw) <= _SAME_PRICE
    limits = {
        "": nearest.most_points,
        "too few parking spaces": site.spaces,
        "too weak a grid": None if site.grid_kw is None else math.floor(site.grid_kw / kw + 1e-9),
        "a power that is not in the catalogue": None if is_priced else 0,
    }
    most, cause = min((most, cause) for cause, most in limits.items() if most is not None)
    least = nearest.least_points
    fixed_cost = nearest.site_cost if site.fixed_cost is None else site.fixed_cost
    if site.is_existing:
        least, fixed_cost = least if site.points is None else site.points, 0
    return SiteSize(
        kw=kw,
        point_kwh=nearest.point_kwh if kw == nearest.kw else nearest.point_kwh / nearest.kw * kw,
        point_cost=nearest.point_cost,
        fixed_cost=fixed_cost,
        existing=least if site.is_existing else 0,
        least=least,
        most=max(least, most),
        obstacle=cause if most < least and not site.is_existing else "",
    )
