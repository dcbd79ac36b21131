"""Everything that a plan is based on."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated

from evcspp_core.attributes import NotInput
from evcspp_core.errors import InputError
from evcspp_core.model.arrays import Floats
from evcspp_core.model.problem import Problem
from evcspp_core.places.district import District
from evcspp_core.places.place import Point
from evcspp_core.places.site import Site, SiteStatus
from evcspp_core.roads.distance_table import DistanceTable
from evcspp_core.roads.network import Roads
from evcspp_core.roads.road_distances import RoadDistances
from evcspp_core.roads.straight_lines import StraightLines
from evcspp_core.study.fingerprints import fingerprint_of
from evcspp_core.study.results import Result
from evcspp_core.study.settings import Settings
from evcspp_core.study.units import Units

Distances = RoadDistances | DistanceTable | StraightLines


@dataclass(frozen=True)
class Source:
    """Where a list came from, and which of its figures are invented."""

    credit: str = ""
    illustrative: str = ""


@dataclass(frozen=True, kw_only=True)
class Study:
    """A study is immutable, so an edit makes a new one and a failed edit changes nothing.

    Attributes:
        growth: What every district's demand has been multiplied by since it was brought in.
        sites_are_districts: Whether edits keep a district at every site, as in the paper.
        far_points_kept: Places far from any road that the planner has chosen to keep.
        scenarios: Whole snapshots. Each is a study with its own name, and no scenarios.
        result: The last that was worked out. Read it through ``current_result``.
    """

    name: Annotated[str, NotInput] = "New study"
    sites: tuple[Site, ...] = ()
    districts: tuple[District, ...] = ()
    distances: Distances | None = None
    settings: Settings = field(default_factory=Settings)
    units: Annotated[Units, NotInput] = field(default_factory=Units)
    sites_source: Annotated[Source, NotInput] = field(default_factory=Source)
    districts_source: Annotated[Source, NotInput] = field(default_factory=Source)
    growth: Annotated[float, NotInput] = 1.0
    sites_are_districts: Annotated[bool, NotInput] = False
    far_points_kept: Annotated[frozenset[Point], NotInput] = frozenset()
    scenarios: Annotated[tuple["Study", ...], NotInput] = ()
    result: Annotated[Result | None, NotInput] = None

    def __post_init__(self) -> None:
        _refuse_repeats("sites", (site.name for site in self.sites))
        _refuse_repeats("districts", (district.name for district in self.districts))
        _refuse_repeats("scenarios", (scenario.name for scenario in self.scenarios))
        if len(set(self.site_ids)) < len(self.sites):
            raise InputError("Two sites have the same id. Give each its own.")
        if not 0 < self.growth < float("inf"):
            raise InputError(f"The growth factor is {self.growth:g}. Give a number above 0.")

    @cached_property
    def fingerprint(self) -> str:
        """Equal for two studies that pose the same question, whatever their places are called."""
        if isinstance(self.distances, DistanceTable):  # which finds places by name or code
            rows = self.distances.rows_of([*self.sites, *self.districts])
            return fingerprint_of([self, rows])
        return fingerprint_of(self)

    def is_answered_by(self, result: Result) -> bool:
        """Whether a result is current. This is the only test of that."""
        return result.fingerprint == self.fingerprint

    @property
    def current_result(self) -> Result | None:
        """The study's result, unless that was worked out for other input."""
        return self.result if self.result and self.is_answered_by(self.result) else None

    @property
    def site_ids(self) -> tuple[str, ...]:
        return tuple(site.id for site in self.sites)

    @property
    def roads(self) -> Roads | None:
        return self.distances.roads if isinstance(self.distances, RoadDistances) else None

    @property
    def points(self) -> list[Point]:
        return [place.point for place in (*self.sites, *self.districts)]

    @property
    def waives_connection(self) -> bool:
        return isinstance(self.distances, DistanceTable) and self.distances.between_sites == "waive"

    @property
    def lacking(self) -> str | None:
        """What must be added before there can be a plan: "roads", "sites" or "districts"."""
        needs = {"roads": self.distances, "sites": self.sites, "districts": self.districts}
        return next((name for name, present in needs.items() if not present), None)

    def site(self, site_id: str | None) -> Site | None:
        """The site with this id, if the study has it."""
        return next((site for site in self.sites if site.id == site_id), None)

    def measure(self) -> tuple[Floats, Floats]:
        """The km between sites, and the km from districts to sites."""
        if self.distances is None:
            raise InputError("The study has no roads or distances yet. Add them on the Data page.")
        if isinstance(self.distances, DistanceTable):
            return self.distances.measure(self.sites, self.districts)
        sites, districts = [s.point for s in self.sites], [d.point for d in self.districts]
        return self.distances.measure(sites, districts)

    def problem(self) -> Problem:
        """The study as arrays, for the methods. Sites and districts keep their order."""
        site_km, district_km = self.measure()
        return Problem(
            cost=[site.price or 0.0 for site in self.sites],  # only an excluded site has none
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


def _refuse_repeats(kind: str, names: Iterable[str]) -> None:
    for name, times in Counter(names).most_common(1):
        if times > 1:
            raise InputError(f"{times} {kind} are called {name}. Give each its own name.")
