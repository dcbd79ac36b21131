"""All that release 92f233e offered to programs. Its page addresses are in tests/browser."""

import csv
import inspect
import io
import json
import re
import shlex
import shutil
import zipfile
from pathlib import Path

import openpyxl
import pytest

import evcspp_core
from evcspp_core import Plan, Problem, solve
from tests.roads.mock_osm import MockOsm

HERE = Path(__file__).parent
FLAGS = json.loads((HERE / "flags.json").read_text(encoding="utf-8"))
EXPORTS = json.loads((HERE / "exports.json").read_text(encoding="utf-8"))
RUNS = list(map(json.loads, (HERE / "commands.jsonl").read_text(encoding="utf-8").splitlines()))
TOWNS = {
    "cost": [4, 1, 2],
    "capacity": [10, 10, 10],
    "demand": [6, 6, 6],
    "site_km": [[0, 8, 16], [8, 0, 8], [16, 8, 0]],
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(HERE / "files", tmp_path, dirs_exist_ok=True)
    shutil.copytree(HERE.parent / "study" / "formats", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture(scope="module")
def osm():
    mock = MockOsm()
    yield mock
    mock.close()


def assert_holds(actual, released, place="output"):
    """A field may be added anywhere, but none may go or change."""
    if isinstance(released, dict):
        for name, value in released.items():
            assert_holds(actual[name], value, f"{place}.{name}")
    elif isinstance(released, list):
        assert len(actual) == len(released), place
        for index, value in enumerate(released):
            assert_holds(actual[index], value, f"{place}[{index}]")
    elif released == "any number":
        assert isinstance(actual, float), place
    else:
        assert actual == pytest.approx(released), place


@pytest.mark.parametrize("run", RUNS, ids=lambda run: run["command"][:70])
def test_a_command_gives_what_it_gave(run, evcspp, folder, osm, monkeypatch):
    for name, url in osm.environment.items():
        monkeypatch.setenv(name, url)
    status, out, err = evcspp(*shlex.split(run["command"]))
    assert status == run["status"], err
    output = json.loads(out) if "--json" in run["command"] else list(csv.reader(out.splitlines()))
    assert_holds(output, run["output"])


@pytest.mark.parametrize("command", ["solve", "sweep", "distances", "inspect"])
def test_those_commands_use_every_flag(command):
    lines = [run["command"].split() for run in RUNS]
    used = {word for words in lines if words[0] == command for word in words}
    assert set(FLAGS[command]) - used == set()


@pytest.mark.parametrize("command", FLAGS)
def test_help_lists_every_flag_with_its_choices(command, evcspp, capsys):
    with pytest.raises(SystemExit):
        evcspp(*command.split(), "--help")
    text = capsys.readouterr().out
    for flag, choices in FLAGS[command].items():
        listed = re.search(rf"{flag}(?![\w-])(?: \{{(.*?)\}})?", text)
        assert listed, flag
        assert set(choices) <= set((listed[1] or "").split(","))


def test_exports_keep_their_files_sheets_and_fields(evcspp, folder):
    flags = "--example hong-kong --shared-capacity --range-km 90 --budget 20000 --export all.zip"
    evcspp("solve", *flags.split())
    archive = zipfile.ZipFile("all.zip")
    assert set(EXPORTS["files"]) <= set(archive.namelist())
    header = next(csv.reader(archive.read("plan.csv").decode("utf-8-sig").splitlines()))
    assert set(EXPORTS["csv"]) <= set(header)
    for feature in json.loads(archive.read("plan.geojson"))["features"]:
        fields = feature["properties"]
        assert set(EXPORTS["layers"].get(fields["layer"], ())) <= set(fields)
    book = openpyxl.load_workbook(io.BytesIO(archive.read("plan.xlsx")))
    for sheet, columns in EXPORTS["sheets"].items():
        assert set(columns) <= set(next(book[sheet].values))
    for sheet, items in EXPORTS["items"].items():
        assert set(items) <= {row[0] for row in book[sheet].values}


def defaults_of(function):
    return {name: given.default for name, given in inspect.signature(function).parameters.items()}


def test_python_keeps_its_names_arguments_and_defaults():
    assert {"Plan", "Problem", "solve"} <= set(evcspp_core.__all__)
    needed = inspect.Parameter.empty
    arguments = dict.fromkeys(TOWNS, needed) | {
        "district_km": None,
        "range_km": 45,
        "alpha": 0.6,
        "required": (),
        "excluded": (),
        "shared_capacity": False,
        "budget": None,
    }
    for name, default in arguments.items():  # one that was needed may gain a default
        assert default in (needed, defaults_of(Problem)[name])
    problem = Problem(**TOWNS)
    assert all(hasattr(problem, name) for name in (*arguments, "reach_km", "hops", "reach"))
    assert list(defaults_of(solve).items())[:4] == [
        ("problem", needed),
        ("method", "branch-and-cut"),
        ("time_limit", 60),
        ("seed", 0),
    ]


def test_a_plan_and_its_progress_keep_their_fields():
    reports = []
    problem = Problem(**TOWNS, range_km=10, alpha=1)
    plan = solve(problem, "II", 5, 1, on_progress=reports.append, should_stop=lambda: False)
    assert isinstance(plan, Plan)
    assert (plan.method, plan.numeral, plan.status, plan.found) == (
        "greedy",
        "II",
        "feasible",
        True,
    )
    assert (plan.stations, plan.cost, plan.lower_bound, plan.reasons) == ((1,), 1, 0, ())
    assert (plan.demand_met, plan.demand_bound) == (18, 18)
    assert plan.seconds >= reports[0].seconds >= 0
    assert (reports[0].stations, reports[0].cost, reports[0].lower_bound) == ((0, 1, 2), 7, 0)


def test_reasons_are_words_and_bad_arguments_are_value_errors():
    (reason,) = solve(Problem(**TOWNS, range_km=10, alpha=0.5, excluded=[0])).reasons
    assert str(reason) == (
        "District 0 lacks 6 of capacity: it needs 6, and the sites within 5 km offer 0."
    )
    with pytest.raises(ValueError, match="alpha"):
        Problem(**TOWNS, alpha=2)
    with pytest.raises(ValueError, match="budget"):
        solve(Problem(**TOWNS, budget=3), "greedy")
