import json

import pytest

from tests.cases import outside

FILTERS = {
    "uk": ["--where", "1=E0[6-9]*,W06*"],
    "jp": ["--where", "5=2015"],
}


@pytest.mark.parametrize("country", ["hk_csd_2011", "hk_csd_2019", "us", "uk", "de", "jp", "tw"])
def test_census_tables_are_read_as_expected(evcspp, country):
    expected = json.loads(outside("census/expected.json").read_text(encoding="utf-8"))
    ((name, right),) = [item for item in expected.items() if item[0].startswith(country)]
    flags = ["--column", right["population_column"], *FILTERS.get(country, [])]
    flags += ["--sheet", right["sheet"]] if right["sheet"] else []
    status, out, _ = evcspp("inspect", outside(f"census/{name}"), "--json", *flags)
    report = json.loads(out)
    assert (status, report["rows"], report["sum"]) == (
        0,
        right["rows_with_number"],
        right["population_sum"],
    )
    assert report["header_rows"] == right["header_rows"]
    assert report["columns"]["demand"]["heading"] == right["population_header"]
    withheld = [item for item in report["set_aside"] if "not zero" in item["reason"]]
    assert len(withheld) == right["area_rows"] - right["rows_with_number"]


@pytest.mark.parametrize(
    ("name", "rows", "total", "heading"),
    [
        ("hong_kong/dcca_2011_population.geojson", 412, 7070388, "name"),
        ("hong_kong/dcca_2019_shapefile.zip", 452, None, "ENAME"),
        ("hong_kong/car_parks_2024.csv", 478, None, "name"),
        ("hong_kong/ev_stations_2021.csv", 239, None, "location"),
        ("roads/poa_hexgrid.csv", 1227, 812935, None),
    ],
)
def test_lists_and_layers_load_as_they_are(evcspp, name, rows, total, heading):
    report = json.loads(evcspp("inspect", outside(name), "--json")[1])
    assert (report["rows"], report["sum"], report["set_aside"]) == (rows, total, [])
    assert report["columns"].get("name", {}).get("heading") == heading


def san_francisco(*flags):
    folder = outside("san_francisco")
    (sites,), (districts,), (km,) = (
        folder.glob(f"SF_{part}*") for part in ("store", "demand", "network")
    )
    files = ("--sites", sites, "--districts", districts, "--distances", km)
    return (
        "solve",
        *files,
        "--default-cost=1",
        "--default-capacity=1e6",
        "--range-km=5",
        "--alpha=1",
        "--json",
        *flags,
    )


def test_san_francisco_asks_for_its_unit_and_its_missing_distances(evcspp):
    status, _, err = evcspp(*san_francisco())
    assert (status, "--distance-unit m" in err) == (2, True)
    status, _, err = evcspp(*san_francisco("--distance-unit=m"))
    assert (status, "--between-sites waive" in err) == (2, True)
    _, out, _ = evcspp(*san_francisco("--distance-unit=m", "--between-sites=waive"))
    assert json.loads(out)["plans"][0]["cost"] == 8


def test_hong_kongs_far_areas_are_listed(evcspp):
    status, _, err = evcspp(
        *("solve", "--sites", outside("hong_kong/car_parks_2024.csv")),
        *("--districts", outside("hong_kong/dcca_2011_population.geojson")),
        *("--roads", outside("hong_kong/hk_roads.osm.pbf"), "--far-points=drop"),
        *("--default-cost=1", "--default-capacity=1e5", "--range-km=40", "--method=II"),
    )
    assert status == 0
    far = {line.split(":")[0].strip() for line in err.splitlines() if line.endswith(" km")}
    islands = {"Cheung Chau South", "Cheung Chau North", "Lamma and Po Toi"}
    # Areas that reach the roads are measured from their own streets, however large they are.
    assert far == islands | {"Peng Chau and Hei Ling Chau", "Discovery Bay"}
