"""Where Method V starts, and how hard it looks for short trips."""

from collections.abc import Mapping
from dataclasses import dataclass

from evcspp_core.model.plan import Plan

Stations = Mapping[int, int]
"""The points that each station adds, by the index of its site."""


@dataclass(frozen=True, kw_only=True)
class Approach:
    """By default, the search starts from nothing and makes its full effort.

    Attributes:
        brief: Make one short round for trips, as one of the many solves of a what-if.
        like: A plan for a similar problem, to start from and stay close to.
        start: An earlier plan. It is the first to be tried, and binds the search in no way.
    """

    brief: bool = False
    like: Stations | None = None
    start: Stations | None = None


def stations_of(plan: Plan) -> Stations:
    """A plan's stations, each with the points that it adds."""
    return dict(zip(plan.stations, plan.points, strict=True))
