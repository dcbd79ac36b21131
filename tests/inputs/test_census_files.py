"""Census downloads, as they are published. The small ones are invented."""

import json
from pathlib import Path

import pytest

from evcspp_core.inputs.read_options import ReadOptions
from evcspp_core.inputs.rows.table_files import open_table
from evcspp_core.workspace.importing import read_list
from tests.cases import outside
from tests.inputs.test_registers import FAULTS

SITES = "--sites sites.csv --straight-lines 1.3 --target most"


def read(path, figures=("demand",), **options):
    options = ReadOptions(**options)
    return read_list(open_table(path, options), options, figures)


def written(tmp_path, text, name="table.csv"):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path / name


@pytest.mark.parametrize(
    ("command", "rows", "total"),
    [
        ("acs_levels.csv --column 3", 6, 20_069),
        ("decennial.csv", 5, 17_107),
        ("eurostat.tsv --column 2023", 6, 201_110),
        ("eurostat_cut.tsv --column 2022", 6, 200_690),
        ("published/acs_franklin.csv", 328, 1_321_635),
        ("published/decennial_p1.csv", 64, 5_773_714),
        ("published/eurostat.tsv --column 2024 --where geo=FR???", 101, 68_669_303),
        ("published/ine_2881.csv --where Periodo=2024", 179, 7_001_715),
    ],
)
def test_the_count_and_the_sum(evcspp, command, rows, total):
    name, *flags = command.split()
    path = outside(name) if "/" in name else FAULTS / name
    report = json.loads(evcspp("inspect", path, *flags, "--json")[1])
    assert (report["rows"], report["sum"]) == (rows, total)


def test_a_code_with_a_prefix_joins_and_the_name_in_words_is_used(solve):
    study = solve(f"{SITES} --districts acs.csv --boundaries tracts.geojson")[0]
    assert [d.name for d in study.districts] == [f"Census Tract {n}" for n in range(1, 7)]
    assert study.all_demand == 20_069


def test_franklin_county_joins():
    areas = read(outside("published/franklin_tracts.zip"), ()).areas
    joined, _ = read(outside("published/acs_franklin.csv")).joined_to(areas)
    assert (len(joined.records), sum(r.figures["demand"] for r in joined.records)) == (
        328,
        1_321_635,
    )


def test_a_long_table_meets_one_question(run):
    status, _, err = run(f"solve {SITES} --districts", outside("published/ine_2881.csv"))
    assert (status, '--where "Periodo=2024"' in err) == (2, True)
    first = read(outside("published/ine_2881.csv"), where={"Periodo": ["2024"]}).records[0]
    assert (first.code, first.name) == ("28001", "Acebeda, La")


def test_the_rows_for_both_sexes_are_taken_and_that_is_said(tmp_path):
    rows = "".join(f"{name},{sex},{n}\n" for name in "ABC" for sex, n in (("Men", 4), ("All", 9)))
    file = read(written(tmp_path, f"area,sex,population\n{rows}"))
    assert [record.figures["demand"] for record in file.records] == [9, 9, 9]
    assert "Only the rows whose sex is All were read." in file.notes


@pytest.mark.parametrize("cell", ["E0600{} : Town {}", "E0600{} - Town {}", "Town {1} (E0600{0})"])
def test_a_code_and_a_name_in_one_cell(tmp_path, cell):
    rows = "".join(f"{cell.format(n, letter)},{n * n + 6}\n" for n, letter in enumerate("ABC"))
    record = read(written(tmp_path, f"Area,population\n{rows}")).records[1]
    assert (record.code, record.name) == ("E06001", "Town B")


def test_a_code_that_was_saved_as_a_number_loses_its_point(tmp_path):
    assert (
        read(written(tmp_path, "code,population\n28001.0,5\n28002.0,9\n")).records[0].code
        == "28001"
    )


def test_row_numbers_are_not_levels(tmp_path):
    rows = "".join(f"{n},Area {n},{9000 if n == 1 else 101 + n * n}\n" for n in range(1, 13))
    assert len(read(written(tmp_path, f"id,name,population\n{rows}")).records) == 12


def test_short_codes_that_start_alike_are_not_levels(tmp_path):
    rows = "10,A,40\n101,B,10\n102,C,15\n11,D,12\n12,E,9\n"
    assert len(read(written(tmp_path, f"code,name,demand\n{rows}")).records) == 5


def test_row_numbers_do_not_join_lists_whose_names_pair_off_otherwise(run):
    names = ["Alder", "Birch", "Cedar", "Damson"]
    rows = "".join(f"{n},{name} Ward,{n * n}\n" for n, name in enumerate(names, 1))
    Path("wards.csv").write_text(f"id,name,population\n{rows}")
    rows = "".join(f"{n},{name},52.0{n},-1\n" for n, name in enumerate(names[::-1], 1))
    Path("areas.csv").write_text(f"id,name,lat,lon\n{rows}")
    status, _, err = run(f"solve {SITES} --districts wards.csv --boundaries areas.csv")
    assert (status, "(Alder Ward) matches no area. Is it Alder?" in err) == (2, True)


def test_a_join_tries_other_columns_before_it_complains_once(solve, run):
    rows = "".join(f"Z{n},Ward {n},T-99001000{n}00,{n * n}\n" for n in range(1, 7))
    Path("wards.csv").write_text(f"code,name,tract,population\n{rows}")
    flags = f"{SITES} --districts wards.csv --boundaries"
    study, _, err = solve(f"{flags} tracts.geojson")
    assert (study.all_demand, "joined by their column tract" in err) == (91, True)
    status, _, err = run(f"solve {flags} districts.geojson")
    assert (status, len(err.splitlines())) == (2, 1)
    assert "such as Ward 1 (Z1) and Ward 2 (Z2), and the areas such as Alder and Birch" in err


@pytest.mark.parametrize(
    "rows",
    [
        "A,40000\nB,60001\nTotal,100000",
        "Shire,60002\nA,10000\nB,10007\nC,10013\nD,10031\nE,10057\nF,9900",
    ],
)
def test_any_disagreement_with_the_files_total_is_said(tmp_path, rows):
    notes = read(written(tmp_path, f"name,population\n{rows}")).notes
    assert "but the file's largest total is" in " ".join(notes)


def test_a_count_with_no_in_its_heading_is_not_a_code(tmp_path):
    text = "name,population,households_no_car,Number of flats\nA,50,1,7\nB,71,2,8\nC,93,4,9\n"
    assert "code" not in read(written(tmp_path, text)).reading.columns
    assert (
        "code"
        in read(written(tmp_path, text.replace("households_no_car", "Ward no"))).reading.columns
    )


def test_korean_is_not_taken_for_chinese():
    names = [record.name for record in read(FAULTS / "korean.csv").records]
    assert names == ["가람동", "나루동", "다솜동", "한빛동", "새솔동"]
