"""Convert the public sources into the bundled examples. README.md says where to get them.

Usage: python data/build_examples.py HKG_JSON COQUIMBO_SQLITE
"""

import gzip
import itertools
import sys
import tempfile
from pathlib import Path

import geopandas as gpd
import networkx as nx
import numpy as np
import osmnx as ox
import pandas as pd
import shapely

from evcspp_core.roads.network import Roads
from evcspp_core.roads.reading.graph_edges import from_graph
from evcspp_core.roads.reading.road_options import RoadOptions
from evcspp_core.roads.road_distances import RoadDistances

HERE = Path(__file__).parent
SITES = 50
CHARGES_PER_PERSON = 0.005


def build_hong_kong(outlines_path: Path) -> None:
    folder = HERE / "hong-kong"
    table = pd.read_csv(folder / "paper_table.csv").rename(
        columns={"median_monthly_income_hkd": "cost", "population_thousands": "demand"}
    )
    table[["name", "lat", "lon", "cost", "capacity"]].to_csv(folder / "sites.csv", index=False)
    outlines = gpd.read_file(outlines_path).set_index("name").geometry[table["name"]]
    write_districts(folder, table, outlines.to_numpy())


def build_coquimbo(database: Path) -> None:
    folder = HERE / "coquimbo"
    folder.mkdir(exist_ok=True)
    links = gpd.read_file(database, layer="links")
    links = links[(links.link_type != "centroid_connector") & links.modes.str.contains("c")]
    graph = road_graph(links)
    with tempfile.TemporaryDirectory() as scratch:
        ox.save_graphml(graph, path := Path(scratch, "roads.graphml"))
        (folder / "roads.graphml.gz").write_bytes(gzip.compress(path.read_bytes(), mtime=0))

    connected = ox.truncate.largest_component(graph, strongly=True)
    streets = links[links.name.notna() & ~links.link_type.isin(["motorway", "trunk"])]
    streets = streets[streets.a_node.isin(list(connected))]
    junctions = ox.graph_to_gdfs(connected, edges=False).loc[streets.a_node.unique()]
    zones = gpd.read_file(database, layer="zones")
    centres = np.array([built_up_centre(zone, junctions) for zone in zones.geometry])
    table = pd.DataFrame(
        {
            "name": [f"Zone {number}" for number in zones.zone_id],
            "lat": centres[:, 1],
            "lon": centres[:, 0],
            "demand": (zones.population * CHARGES_PER_PERSON).round(1),
        }
    )
    write_districts(folder, table, shapely.simplify(zones.geometry.to_numpy(), 0.00005))
    roads = from_graph(graph, "", RoadOptions())
    invent_sites(roads, streets, centres).to_csv(folder / "sites.csv", index=False)


def road_graph(links: gpd.GeoDataFrame) -> nx.MultiDiGraph:
    graph = nx.MultiDiGraph(crs="epsg:4326", simplified=True)
    for link in links.itertuples():
        points = shapely.get_coordinates(link.geometry).round(6)
        graph.add_node(link.a_node, x=points[0, 0], y=points[0, 1])
        graph.add_node(link.b_node, x=points[-1, 0], y=points[-1, 1])
        ways = [(link.a_node, link.b_node, points), (link.b_node, link.a_node, points[::-1])]
        for start, end, line in ways[: 1 if link.direction else 2]:
            shape = {"geometry": shapely.LineString(line)} if len(line) > 2 else {}
            graph.add_edge(
                start, end, length=round(link.distance, 1), highway=link.link_type, **shape
            )
    return graph


def built_up_centre(zone: shapely.Geometry, junctions: gpd.GeoDataFrame) -> tuple[float, float]:
    """The junction nearest the middle of a zone's streets. Rural zones are mostly empty hills."""
    inside = junctions[junctions.within(zone)]
    x, y = (inside.x.median(), inside.y.median()) if len(inside) else zone.centroid.coords[0]
    nearest = junctions.iloc[np.hypot(junctions.x - x, junctions.y - y).argmin()]
    return nearest.x, nearest.y


def invent_sites(roads: Roads, streets: gpd.GeoDataFrame, centres: np.ndarray) -> pd.DataFrame:
    """Put sites on named streets: first for the worst-served zones, then for random ones."""
    corners = shapely.get_coordinates(shapely.get_point(streets.geometry.to_numpy(), 0)).round(6)
    distances = RoadDistances(roads)
    zones, spots = ([(lon, lat) for lon, lat in points] for points in (centres, corners))
    km = np.maximum(distances.drives(zones, spots), distances.drives(spots, zones).T)
    side_street = ~streets.link_type.isin(["primary", "secondary", "tertiary"]).to_numpy()
    corner_of = (km + 0.6 * side_street).argmin(axis=1)
    apart = km[:, corner_of]
    random = np.random.default_rng(1)
    chosen = [0]
    while len(chosen) < SITES:
        drive = np.where(np.isin(corner_of, corner_of[chosen]), 0, apart[:, chosen].min(axis=1))
        luck = 1 if len(chosen) < 30 else random.random(len(drive)) * (drive > 1) / (drive + 1)
        chosen.append(int((drive * luck).argmax()))
    rows: dict[str, tuple[float, ...]] = {}
    for zone in chosen:
        corner = corner_of[zone]
        street = streets.name.iloc[corner].replace("Avenida", "Av.")
        names = itertools.chain([street], (f"{street} {n}" for n in itertools.count(2)))
        chargers = int(random.choice([6, 8, 12, 16]))
        land = (40 + 5 * (apart[zone] < 2.5).sum()) * random.uniform(0.6, 1.6)
        cost = round(land + 15 * chargers) * 1000
        rows[next(n for n in names if n not in rows)] = (
            *corners[corner][::-1],
            cost,
            15 * chargers,
        )
    table = pd.DataFrame(rows.values(), columns=["lat", "lon", "cost", "capacity"])
    table.insert(0, "name", list(rows))
    return table.sort_values("name")


def write_districts(folder: Path, table: pd.DataFrame, outlines: np.ndarray) -> None:
    layer = gpd.GeoDataFrame(table[["name", "lat", "lon", "demand"]], geometry=outlines, crs=4326)
    layer.to_file(folder / "districts.geojson", COORDINATE_PRECISION=5)


if __name__ == "__main__":
    build_hong_kong(Path(sys.argv[1]))
    build_coquimbo(Path(sys.argv[2]))
