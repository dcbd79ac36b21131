"""The same files on the Data page: each is right at once, or after one fair question."""

import pytest
from streamlit.testing.v1 import AppTest

from evcspp_core.inputs.rows.row_reader import RowReader
from evcspp_core.roads.straight_lines import StraightLines
from evcspp_core.study.study import Study
from evcspp_core.web.common.session import Session
from evcspp_core.workspace.charging_edits import with_charge_points
from evcspp_core.workspace.importing import import_distances, import_districts
from evcspp_core.workspace.workspace import Workspace
from tests.cases import outside
from tests.inputs.test_census_files import read
from tests.inputs.test_registers import FAULTS


def section(session, kind):
    from evcspp_core.web.data.sections import show_list

    show_list(session, kind)


class Page:
    def __init__(self, kind, study):
        self.kind, self.session = kind, Session(Workspace())
        self.session.workspace.open_new(study)
        self.app = AppTest.from_function(section, args=(self.session, kind), default_timeout=90)
        self.run(self.app)

    def run(self, changed):
        changed.run()
        assert not self.app.exception
        return self

    def widget(self, kind, label):
        return next(one for one in getattr(self.app, kind) if one.label.startswith(label))

    def upload(self, name, label="File of"):
        path = outside(name) if "/" in name else FAULTS / name
        return self.run(
            self.widget("file_uploader", label).set_value((path.name, path.read_bytes(), ""))
        )

    def answer(self, kind, value):
        assert len([one for one in self.app.warning if one.icon]) == 1
        self.run(self.widget(kind, "Your answer").set_value(value))
        return (
            self.run(self.widget("button", "Keep these").click()) if kind == "multiselect" else self
        )

    def accept(self):
        assert not self.app.error
        self.run(self.widget("button", "Use these").click())
        return self.session.study


@pytest.fixture(autouse=True)
def no_maps(monkeypatch):
    monkeypatch.setattr("evcspp_core.web.data.preview.show_map", lambda *_, **__: None)


def town():
    study = import_districts(with_charge_points(Study()), read(FAULTS / "districts.csv"))
    return import_distances(study, StraightLines())


@pytest.mark.parametrize(
    ("name", "answer", "stations", "points"),
    [
        ("regional.csv", None, 4, 8),
        ("national.csv", None, 1, 2),
        ("per_connector.csv", None, 3, 9),
        ("all_fuels.csv", None, 3, 14),
        ("plain_status.csv", None, 2, 0),
        ("osm_chargers.geojson", None, 2, 4),
        ("chain_names.csv", None, 4, 14),
        ("ocm.json", None, 5, 10),
        ("some_swapped.csv", "rows", 6, 12),
    ],
)
def test_small_registers(name, answer, stations, points):
    page = Page("sites", town()).upload(name)
    page.run(page.widget("selectbox", "These sites are").set_value("existing"))
    sites = (page.answer("radio", answer) if answer else page).accept().sites
    assert (len(sites), sum(site.points or 0 for site in sites)) == (stations, points)


@pytest.mark.parametrize(
    ("name", "where", "least", "most"),
    [
        ("afdc_wa.csv", (47.61, -122.33), 150, 389),
        ("bnetza.xlsx", (48.4, 9.98), 15, 80),
        ("ocm_austin.json", (30.27, -97.74), 100, 684),
        ("overpass_chargers.geojson", (48.86, 2.35), 100, 687),
        ("socrata_ct.csv", (41.76, -72.68), 10, 60),
    ],
)
def test_a_published_register_is_known_for_one_and_needs_no_answer(
    tmp_path, name, where, least, most
):
    (tmp_path / "city.csv").write_text("name,lat,lon,demand\nCentre,{},{},1\n".format(*where))
    study = import_districts(with_charge_points(Study()), read(tmp_path / "city.csv"))
    sites = Page("sites", study).upload(f"published/{name}").accept().sites
    assert least <= len(sites) <= most
    assert all(site.is_existing for site in sites)
    assert sum(site.points is not None for site in sites) > len(sites) / 2


@pytest.mark.parametrize(
    ("name", "answers", "sites"),
    [
        *((name, [], 5) for name in ("my_map.kmz", "lots.topojson", "lots_topo.json")),
        *((name, [], 5) for name in ("lots.parquet", "lots.gdb.zip", "car_parks.csv")),
        ("fuel_stations.csv", [("radio", "number")], 5),
        ("sites_grid.csv", [("text_input", "EPSG:27700")], 5),
        ("published/arcgis_car_parks.csv", [("text_input", "EPSG:2193")], 36),
        ("published/vt_parking_lots.geojson", [], 30),
        ("published/mymaps_parking.kmz", [], 3),
        ("published/cambridge_tracts.topojson", [], 33),
    ],
)
def test_lists_of_candidates(name, answers, sites):
    page = Page("sites", with_charge_points(Study())).upload(name)
    for answer in answers:
        page.answer(*answer)
    found = page.accept().sites
    assert (len(found), any(site.is_existing for site in found)) == (sites, False)


@pytest.mark.parametrize(
    ("name", "answer", "text"),
    [
        ("acs_levels.csv", None, "6 rows read, adding up to 20,069"),
        ("decennial.csv", None, "5 rows read, adding up to 17,107"),
        ("korean.csv", None, "5 rows read, adding up to 125"),
        ("eurostat.tsv", ("radio", "3"), "6 rows read, adding up to 201,110"),
        ("eurostat_cut.tsv", ("radio", "2"), "6 rows read, adding up to 200,690"),
        ("published/decennial_p1.csv", None, "64 rows read, adding up to 5,773,714"),
        (
            "published/ine_2881.csv",
            ("multiselect", ["2024"]),
            "179 rows read, adding up to 7,001,715",
        ),
        ("published/eurostat.tsv", ("selectbox", "10"), "1,326 rows read"),
    ],
)
def test_census_tables(name, answer, text):
    page = Page("districts", Study()).upload(name)
    page.run(page.widget("radio", "Demand is").set_value("One column"))
    if answer:
        page.answer(*answer)
    assert text in " ".join(one.value for one in page.app.markdown)


@pytest.mark.parametrize(
    ("table", "areas", "districts", "people"),
    [
        ("acs.csv", "tracts.geojson", 6, 20_069),
        ("published/acs_franklin.csv", "published/franklin_tracts.zip", 328, 1_321_635),
    ],
)
def test_a_table_is_joined_and_is_not_read_again_for_a_click(
    monkeypatch, table, areas, districts, people
):
    page = Page("districts", Study()).upload(table).upload(areas, "Boundary file")
    monkeypatch.delattr(RowReader, "read")
    monkeypatch.delattr("evcspp_core.workspace.importing.join")
    study = page.run(page.widget("radio", "Demand is that").set_value("Times a factor")).accept()
    assert (len(study.districts), study.all_demand) == (districts, people)
