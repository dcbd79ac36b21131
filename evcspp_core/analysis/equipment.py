"""A plan in charge points, kW and money."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from evcspp_core.model.plan import Plan
from evcspp_core.study.study import Study


@dataclass(frozen=True, kw_only=True)
class StationPoints:
    """``points``, ``kw`` and ``capacity`` are all that the station then has.

    Attributes:
        point_kw: The power of each new point or, if there is none, of each existing one.
        cost: What the plan pays here.
    """

    points: int = 0
    new_points: int = 0
    point_kw: float = 0
    kw: float = 0
    cost: float = 0
    capacity: float = 0


@dataclass(frozen=True)
class Equipment:
    """The charge points of each station, by its site index."""

    stations: Mapping[int, StationPoints]

    @property
    def points(self) -> int:
        """The points at all the stations, existing ones included."""
        return sum(station.points for station in self.stations.values())

    @property
    def new_points(self) -> int:
        """The points to be built."""
        return sum(station.new_points for station in self.stations.values())

    @property
    def kw(self) -> float:
        """The power of all the points, existing ones included."""
        return round(sum(station.kw for station in self.stations.values()), 6)

    @property
    def new_kw(self) -> float:
        """The power of the points to be built."""
        return round(sum(kw * points for kw, points in self.new_by_power.items()), 6)

    @property
    def works(self) -> list[int]:
        """The sites at which something is built."""
        return [site for site, station in self.stations.items() if station.new_points]

    @property
    def new_by_power(self) -> dict[float, int]:
        """The new points of each power, the most common first."""
        counts = Counter[float]()
        for site in self.works:
            counts[self.stations[site].point_kw] += self.stations[site].new_points
        return dict(counts.most_common())


def equipment_of(study: Study, plan: Plan | None) -> Equipment:
    """What each of a plan's stations has. Empty with no plan, or in a study without chargers."""
    if plan is None or not study.sizes:
        return Equipment({})
    stations = {}
    for site, added in zip(plan.stations, plan.points, strict=True):
        size = study.sizes[site]
        points = size.least + added
        stations[site] = StationPoints(
            points=points,
            new_points=points - size.existing,
            point_kw=size.kw if points > size.existing else size.existing_kw,
            kw=size.power(points),
            cost=size.cost(points),
            capacity=size.capacity(points),
        )
    return Equipment(stations)
