"""The bundled examples. ``data/README.md`` has their sources and licences."""

import csv
import functools
import json
from dataclasses import replace
from typing import Any

import shapely

from evcspp_core.charging.chargers import DOLLARS, STANDARD, Chargers
from evcspp_core.charging.recipe import KWH_A_DAY, Recipe
from evcspp_core.inputs.distance_files import read_distance_table
from evcspp_core.methods.catalogue import METHODS
from evcspp_core.paths import DATA_FOLDER
from evcspp_core.places.district import District
from evcspp_core.places.site import Site, SiteStatus
from evcspp_core.roads.network import Roads
from evcspp_core.roads.road_distances import RoadDistances
from evcspp_core.study.demand import with_derived_demand
from evcspp_core.study.settings import Settings
from evcspp_core.study.study import Source, Study
from evcspp_core.study.units import Units

EXAMPLES = {
    "hong-kong": "Hong Kong",
    "coquimbo": "Coquimbo",
    "coquimbo-points": "Coquimbo in charge points",
}
FIRST_EXAMPLE = "coquimbo-points"
PAPERS_EXAMPLE = "hong-kong"
_PEOPLE_A_CHARGE = 200  # the plain example has 5 charges a day per 1,000 people
_HONG_KONG_DRIVES = "drives on Transport Department bus routes, January 2025"


def load_example(name: str) -> Study:
    loaders = {"hong-kong": _hong_kong, "coquimbo": _coquimbo, "coquimbo-points": _coquimbo_points}
    return loaders[name]()


def _hong_kong() -> Study:
    sites, districts = _places("hong-kong")
    table, _ = read_distance_table(DATA_FOLDER / "hong-kong" / "road_km.csv", sites, districts)
    return Study(
        name="Hong Kong",
        sites=sites,
        districts=districts,
        distances=replace(table, name=_HONG_KONG_DRIVES, notes=()),
        settings=Settings(range_km=45, alpha=0.6, methods=tuple(m.name for m in METHODS)),
        units=Units(cost="HK$", demand="thousand people"),
        sites_source=Source(
            "Figures: Lam, Leung and Chu",
            "Costs (median income) and capacities are the paper's stand-ins: illustrative.",
        ),
        districts_source=Source("Outlines: Natural Earth"),
    )


def _coquimbo() -> Study:
    sites, districts = _places("coquimbo")
    return Study(
        name="La Serena and Coquimbo",
        sites=sites,
        districts=districts,
        distances=RoadDistances(_coquimbo_roads()),
        settings=Settings(range_km=10, alpha=0.5, methods=("greedy", "branch-and-cut")),
        units=Units(cost="US$", demand="charges a day"),
        sites_source=Source(illustrative="Sites, costs and capacities are illustrative."),
        districts_source=Source(
            "Zones: AequilibraE", "Demand is an illustrative 5 charges a day per 1,000 people."
        ),
    )


def _coquimbo_points() -> Study:
    plain = _coquimbo()
    with (DATA_FOLDER / "coquimbo" / "existing.csv").open(encoding="utf-8", newline="") as file:
        existing = {row["name"]: row for row in csv.DictReader(file)}
    sites = []
    for site in (replace(site, cost=None, capacity=None) for site in plain.sites):
        if row := existing.get(site.name):
            figures: dict[str, Any] = {"points": int(row["points"]), "kw": float(row["kw"])}
            sites.append(replace(site, status=SiteStatus.EXISTING, **figures))
        else:
            sites.append(site)
    invented: dict[str, Any] = {"ev_share": 0.1, "cars_per_person": 0.3, "flats_share": 0.2}
    study = replace(
        plain,
        name="Coquimbo in charge points",
        sites=tuple(sites),
        districts=tuple(
            replace(d, census={"people": float(round(d.demand * _PEOPLE_A_CHARGE))})
            for d in plain.districts
        ),
        chargers=Chargers(types=STANDARD, usual_kw=50.0, rate=1.0),
        recipe=Recipe(people="people", **invented, invented=tuple(invented)),
        settings=Settings(range_km=10, alpha=0.3, target=None, shared_capacity=True, time_limit=20),
        units=Units(cost=DOLLARS, demand=KWH_A_DAY),
        sites_source=Source(illustrative="Sites and existing stations are illustrative."),
        districts_source=Source("Zones and people: AequilibraE"),
    )
    return with_derived_demand(study)


@functools.cache
def _coquimbo_roads() -> Roads:
    from evcspp_core.roads.reading.road_files import read_roads  # OSMnx is slow to load

    roads = read_roads(DATA_FOLDER / "coquimbo" / "roads.graphml.gz")
    return replace(
        roads, name="La Serena and Coquimbo", credit="Roads © OpenStreetMap contributors"
    )


def _places(example: str) -> tuple[tuple[Site, ...], tuple[District, ...]]:
    folder = DATA_FOLDER / example
    with (folder / "sites.csv").open(encoding="utf-8", newline="") as file:
        sites = tuple(
            Site(
                name=row["name"],
                lat=float(row["lat"]),
                lon=float(row["lon"]),
                cost=float(row["cost"]),
                capacity=float(row["capacity"]),
            )
            for row in csv.DictReader(file)
        )
    features = json.loads((folder / "districts.geojson").read_text(encoding="utf-8"))["features"]
    districts = tuple(
        District(**feature["properties"], outline=shapely.geometry.shape(feature["geometry"]))
        for feature in features
    )
    return sites, districts
