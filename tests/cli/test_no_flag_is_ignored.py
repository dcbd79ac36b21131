"""Every flag has its effect, or is refused. These tests use the command line alone."""

import json
import shlex
import shutil

import openpyxl
import pytest

from tests.cases import ROOT, read_rows

LISTS = "--sites sites.csv --districts districts.csv"


@pytest.fixture
def run(evcspp, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "tests/release/files", tmp_path, dirs_exist_ok=True)
    shutil.copytree(ROOT / "tests/study/formats", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return lambda command: evcspp(*shlex.split(command))


def plan_of(result):
    status, out, err = result
    assert status == 0, err
    return json.loads(out)["plans"][-1]


@pytest.mark.parametrize("source", ["--example hong-kong", "v2-scenarios.evcspp"])
def test_the_demand_factor_applies_to_districts_that_are_already_there(run, source):
    result = run(f"solve {source} --demand-factor 0.5 --json")
    assert plan_of(result)["demand_met"] == pytest.approx(6860.9 / 2)
    assert "demand is multiplied by 0.5" in result[2]


@pytest.mark.parametrize("flag", ["--sheet", "--distance-sheet"])
@pytest.mark.parametrize("districts", ["", "--districts sites.csv"])
def test_a_sheet_of_distances_can_be_chosen(run, flag, districts):
    book = openpyxl.Workbook()
    for title, km in (("Summer", 5), ("Winter", 9)):
        sheet = book.create_sheet(title)
        sheet.append(["km", "West", "Middle", "East"])
        for row, name in enumerate(["West", "Middle", "East"]):
            sheet.append([name, *(km * abs(row - column) for column in range(3))])
    book.save("km.xlsx")
    command = f"solve --sites sites.csv {districts} --distances km.xlsx --json"
    assert plan_of(run(f"{command} {flag} Summer"))["cost"] == 1
    assert plan_of(run(f"{command} {flag} Winter"))["cost"] == 7
    assert "--distance-sheet Winter" in run(command)[2]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("solve --example hong-kong --default-cost 5", "--default-cost applies only with --sites"),
        ("solve --example hong-kong --recipe", "--recipe applies only with --sites"),
        ("solve --example hong-kong --crs EPSG:2326", "--crs applies only"),
        ("solve --example hong-kong --distance-unit m", "only with --distances"),
        ("solve --example hong-kong --far-points drop", "only to a study with roads"),
        ("solve --example hong-kong --title Plan", "--title applies only with --export"),
        ("solve --example hong-kong --boundaries districts.csv", "--boundaries applies only"),
        ("sweep --example hong-kong --site-where a=b", "--site-where applies only with --sites"),
        ("sweep --example hong-kong --demand-factor -1", "Give a number above 0"),
        ("solve --sites sites.csv --straight-lines 1 --where name=West", "use --site-where"),
        (f"solve {LISTS} --straight-lines 1 --between-sites waive", "only to a table"),
        (f"solve {LISTS} --straight-lines 1 --road-layer streets", "only with --roads"),
        (f"solve {LISTS} --straight-lines 1 --sheet People", "no sheet called People"),
        ("inspect roads.geojson --header-row 2", "no header row"),
        ("distances --sites sites.csv --place Here --direction-column x", "only with --roads"),
        ("--port 8600 solve --example hong-kong", "--port is for starting the app"),
    ],
)
def test_a_flag_that_does_not_apply_is_refused(run, command, message):
    status, _, err = run(command)
    assert (status, message in err) == (2, True), err


def test_a_road_layer_is_refused_for_a_file_that_has_none(run):
    roads = shlex.quote(str(ROOT / "data/coquimbo/roads.graphml.gz"))
    status, _, err = run(f"distances --sites sites.csv --roads {roads} --road-layer streets")
    assert (status, "not a file of centre lines" in err) == (2, True)


def test_a_study_file_exported_from_a_scenario_keeps_the_others_and_the_present_plan(run):
    scenario = plan_of(run("solve v2-scenarios.evcspp --scenario Growth --export b.evcspp --json"))
    assert plan_of(run("solve b.evcspp --json"))["cost"] == scenario["cost"]
    assert plan_of(run("solve b.evcspp --scenario 'Longer range' --json"))["cost"] == 15377
    assert plan_of(run("solve b.evcspp --scenario 'Before opening Growth' --json"))["cost"] == 17146


def test_a_blank_cost_stays_blank(run, tmp_path):
    (tmp_path / "blank.csv").write_text(
        "name,lat,lon,cost,capacity,status\n"
        "Middle,50.06,10.04,1,10,candidate\nEast,50.09,10.08,,10,excluded\n"
    )
    lists = "--sites blank.csv --districts districts.csv --straight-lines 1"
    run(f"solve {lists} --export a.evcspp")
    assert run("solve a.evcspp --export a.geojson --export a.csv")[0] == 0
    features = json.loads((tmp_path / "a.geojson").read_text())["features"]
    assert [feature["properties"].get("cost") for feature in features[:2]] == [1, None]
    assert len(read_rows(tmp_path / "a.csv")) == 1


def test_the_demand_column_can_be_chosen_where_the_sites_carry_it(run):
    command = "solve --sites sites.csv --straight-lines 1 --column cost --json"
    assert plan_of(run(command))["demand_met"] == 7


def test_a_title_that_no_export_shows_is_pointed_out(run):
    assert "--title has no effect" in run("solve --example hong-kong --title A --export a.csv")[2]
