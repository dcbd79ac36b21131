"""What every output says of existing stations, invented figures and time-outs."""

import json
import shutil

import openpyxl
import pytest

from tests.cases import ROOT
from tests.exports.test_formats import pdf_text, sheet_rows, word_body

ENDINGS = (".csv", ".xlsx", ".docx", ".pdf", ".svg", ".html", ".gpkg", ".geojson")
EXPORTS = [f"--export=plan{ending}" for ending in ENDINGS]


@pytest.fixture
def town(tmp_path, monkeypatch):
    """Flags for a town whose plan builds one station, and uses two that exist."""
    shutil.copytree(ROOT / "tests/release/files", tmp_path, dirs_exist_ok=True)
    (tmp_path / "lots.csv").write_text("name,lat,lon\nMiddle,50.06,10.04\nFar,50.6,10.04\n")
    (tmp_path / "old.csv").write_text("name,lat,lon,capacity\nA,50.05,10.03,1\nB,50.07,10.05,1\n")
    monkeypatch.chdir(tmp_path)
    lists = ["--sites=lots.csv", "--districts=districts.csv", "--existing=old.csv"]
    return [*lists, "--default-cost=700", "--default-capacity=20", "--straight-lines=1"]


def text_of(path):
    if path.suffix == ".xlsx":
        return str([list(sheet.values) for sheet in openpyxl.load_workbook(path)])
    if path.suffix == ".docx":
        return "".join(word_body(path).itertext())
    if path.suffix == ".pdf":
        return pdf_text(path)
    return path.read_bytes().decode("utf-8", "replace").replace("\\u00d7", "×")


def test_every_export_says_what_is_illustrative_and_how_demand_was_scaled(evcspp, town, tmp_path):
    _, out, _ = evcspp("solve", *town, "--demand-factor=1.25", *EXPORTS)
    evcspp("sweep", *town, "--demand-factor=1.25", "--export=grid.pdf")
    texts = {path.name: text_of(path) for path in [*tmp_path.glob("plan.*"), tmp_path / "grid.pdf"]}
    assert len(texts) == len(ENDINGS) + 1
    for phrase in ("illustrative", "× 1.25"):
        assert [name for name, text in (texts | {"out": out}).items() if phrase not in text] == []


def test_figures_that_the_file_gives_are_not_called_illustrative(evcspp, town):
    _, out, _ = evcspp("solve", "--sites=sites.csv", "--default-cost=9", "--straight-lines=1")
    assert "Proved cheapest" in out
    assert "illustrative" not in out


def test_new_and_existing_stations_are_counted_apart(evcspp, town, tmp_path):
    _, out, _ = evcspp("solve", *town, *EXPORTS)
    assert "  A (existing)" in out
    for text in (out, *(text_of(tmp_path / f"plan{ending}") for ending in (".pdf", ".html"))):
        assert "1 new station for 700, with 2 existing" in text
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    summary, (method,) = dict(book["Summary"].values), sheet_rows(book["Methods"])
    assert (summary["New stations"], summary["Existing stations"]) == (1, 2)
    assert (method["new_stations"], method["existing_stations"]) == (1, 2)
    (plan,) = json.loads(evcspp("solve", *town, "--json")[1])["plans"]
    assert plan["existing_stations"] == ["A", "B"]


def test_a_grid_counts_them_apart_too(evcspp, town, tmp_path):
    _, out, _ = evcspp("sweep", *town, "--export=grid.pdf")
    assert out.splitlines()[1].split()[2:4] == ["700", "1"]
    assert "1 new + 2 existing" in text_of(tmp_path / "grid.pdf")


def test_a_time_out_is_not_reported_as_proof_that_no_plan_exists(evcspp, tmp_path, monkeypatch):
    (tmp_path / "line.csv").write_text(
        "name,lat,lon,cost,capacity,demand,status\n"
        "A,50,10,1,1,1,required\nB,50.08,10,1,1,1,candidate\nC,50.16,10,1,1,1,candidate\n"
        "D,50.24,10,1,1,1,required\n"
    )
    monkeypatch.chdir(tmp_path)
    command = ["solve", "--sites=line.csv", "--straight-lines=1", "--budget=3"]
    assert "No plan is possible" in evcspp(*command)[1]
    status, out, _ = evcspp(*command, "--time-limit=0", *EXPORTS)
    assert status == 1
    for text in (out, *(text_of(tmp_path / f"plan{end}") for end in (".docx", ".xlsx", ".pdf"))):
        assert "No choice of sites" not in text
        assert "No plan was found in time" in text
