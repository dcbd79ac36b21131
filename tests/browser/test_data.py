import pytest
from playwright.sync_api import expect

from tests.browser.driver import stations
from tests.cases import outside


def test_a_bad_file_leaves_the_study_as_it_was(tab, tmp_path):
    (tmp_path / "bad.csv").write_text("name,lat,lon,cost,capacity\nA,22,114,lots,1\n")
    tab.go("Data")
    tab.pick("Sites")
    tab.upload("File of sites", tmp_path / "bad.csv")
    tab.see("row 2")
    tab.go("Plan")
    expect(tab.headline).to_contain_text("HK$ 17,146")


def test_a_census_table_is_joined_to_the_example_and_solved(tab):
    tab.go("Data")
    tab.pick("Districts")
    tab.upload("File of districts", outside("hong_kong/districts_18.csv"))
    tab.see("Which column of districts_18.csv holds the demand?")
    tab.pick("population_2021")
    tab.see("18 rows read, adding up to 7,411,945")
    tab.see("18 of 18 rows matched")
    tab.see("Are demand and capacity in the same unit?")
    tab.pick("Times a factor")
    tab.type("Factor", 0.001)
    tab.press("Use these districts")
    tab.go("Plan")
    expect(tab.headline).to_contain_text("Proved cheapest")
    expect(tab.map.locator(".credits")).to_contain_text("population_2021 × 0.001")
    assert stations(tab.map)


@pytest.mark.long
def test_totals_are_put_back_rows_filtered_and_near_matches_accepted(tab, tmp_path):
    rows = "Tai Po,2020,1\nTai Po,2021,300\nSha-Tin,2021,600\nYuen Lung,2021,500\nTotal,2021,1400"
    (tmp_path / "people.csv").write_text(f"Census\n\nDistrict,Year,Population\n{rows}")
    tab.go("Data")
    tab.pick("Districts")
    tab.upload("File of districts", tmp_path / "people.csv")
    tab.see("repeats Tai Po")
    tab.press("Filter rows")
    tab.choose("Filter by", "Year")
    tab.choose("Keep where Year is", "2021")
    tab.page.mouse.click(900, 30)
    tab.see("3 rows read, adding up to 1,400")
    tab.see("2 of 3 rows matched")
    tab.press("Accept the suggestions (1)")
    tab.see("3 of 3 rows matched")
    tab.choose("Put back rows", "8: Total")
    tab.see("4 rows read, adding up to 2,800")
