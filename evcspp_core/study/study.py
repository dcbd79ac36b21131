"""Everything that a plan is based on."""

from collections import Counter
from dataclasses import dataclass, field

from evcspp_core.errors import InputError
from evcspp_core.geography import Point
from evcspp_core.inputs.distance_table import DistanceTable
from evcspp_core.inputs.places import District, Site, SiteStatus
from evcspp_core.model.arrays import Floats
from evcspp_core.model.problem import Problem
from evcspp_core.model.reasons import Wording
from evcspp_core.roads.meter import Meter
from evcspp_core.roads.network import Roads
from evcspp_core.roads.straight_lines import StraightLines
from evcspp_core.study.results import Alternatives, Result
from evcspp_core.study.scenario import Scenario
from evcspp_core.study.settings import Settings
from evcspp_core.study.units import Units

Distances = Meter | DistanceTable | StraightLines


@dataclass(frozen=True)
class Source:
    """Where a list came from, and which of its figures are invented."""

    credit: str = ""
    illustrative: str = ""


@dataclass(frozen=True, kw_only=True)
class Study:
    """Immutable, so an edit makes a new study and a failed edit changes nothing.

    Names identify sites, districts and scenarios, so each list's names are unique.

    Attributes:
        sites_are_districts: Whether edits keep a district at every site, as in the paper.
        far_points_kept: Places far from any road that the planner has chosen to keep.
    """

    name: str = "New study"
    sites: tuple[Site, ...] = ()
    districts: tuple[District, ...] = ()
    distances: Distances | None = None
    settings: Settings = field(default_factory=Settings)
    units: Units = field(default_factory=Units)
    sites_source: Source = field(default_factory=Source)
    districts_source: Source = field(default_factory=Source)
    sites_are_districts: bool = False
    far_points_kept: frozenset[Point] = frozenset()
    scenarios: tuple[Scenario, ...] = ()
    result: Result | None = None
    alternatives: Alternatives | None = None

    def __post_init__(self) -> None:
        for kind in ("sites", "districts", "scenarios"):
            for name, count in Counter(item.name for item in getattr(self, kind)).most_common(1):
                if count > 1:
                    raise InputError(f"{count} {kind} are called {name}. Give each its own name.")

    @property
    def roads(self) -> Roads | None:
        return self.distances.roads if isinstance(self.distances, Meter) else None

    @property
    def points(self) -> list[Point]:
        return [place.point for place in (*self.sites, *self.districts)]

    @property
    def wording(self) -> Wording:
        sites, districts = [s.name for s in self.sites], [d.name for d in self.districts]
        return Wording(sites, districts, self.units.distance, self.units.km_per_unit)

    @property
    def credits(self) -> list[str]:
        roads = self.roads.credit if self.roads else ""
        texts = (roads, self.districts_source.credit, self.sites_source.credit)
        return list(dict.fromkeys(filter(None, texts)))

    @property
    def caveats(self) -> list[str]:
        """What every map and export must say about the data."""
        texts = [self.sites_source.illustrative, self.districts_source.illustrative]
        if isinstance(self.distances, StraightLines):
            texts.append(f"Distances are {self.distances}.")
        if isinstance(self.distances, DistanceTable):
            texts += self.distances.caveats(self.sites, self.districts)
        if far := len(self.far_points_kept & set(self.points)):
            texts.append(f"Drives from {far:,} off-road places start at the nearest road.")
        return list(dict.fromkeys(filter(None, texts)))

    @property
    def distance_source(self) -> str:
        if roads := self.roads:
            length = self.units.length(round(roads.km.sum()))
            return f"Shortest drives on {length} of roads: {roads.name}."
        if isinstance(self.distances, DistanceTable):
            return f"A table of distances: {self.distances.name}."
        return f"Estimates: {self.distances}." if self.distances else "No roads or distances yet."

    @property
    def waives_connection(self) -> bool:
        return isinstance(self.distances, DistanceTable) and self.distances.between_sites == "waive"

    @property
    def lacking(self) -> str | None:
        """What must be added before there can be a plan."""
        needs = {"roads": self.distances, "sites": self.sites, "districts": self.districts}
        return next((name for name, present in needs.items() if not present), None)

    def site(self, name: str) -> Site | None:
        return next((site for site in self.sites if site.name == name), None)

    def measure(self) -> tuple[Floats, Floats]:
        """Km between sites, and from districts to sites."""
        if self.distances is None:
            raise InputError("The study has no roads or distances yet. Add them on the Data page.")
        if isinstance(self.distances, DistanceTable):
            return self.distances.measure(self.sites, self.districts)
        sites, districts = [s.point for s in self.sites], [d.point for d in self.districts]
        return self.distances.measure(sites, districts)

    def problem(self) -> Problem:
        site_km, district_km = self.measure()
        return Problem(
            cost=[site.price for site in self.sites],
            capacity=[site.capacity for site in self.sites],
            demand=[district.demand for district in self.districts],
            site_km=site_km,
            district_km=district_km,
            range_km=self.settings.range_km,
            alpha=self.settings.alpha,
            shared_capacity=self.settings.shared_capacity,
            budget=self.settings.budget,
            required=[i for i, site in enumerate(self.sites) if site.is_fixed],
            excluded=[i for i, site in enumerate(self.sites) if site.status is SiteStatus.EXCLUDED],
        )
