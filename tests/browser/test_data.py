from playwright.sync_api import expect


def test_a_bad_file_leaves_the_study_as_it_was(tab, tmp_path):
    (tmp_path / "bad.csv").write_text("name,lat,lon,cost,capacity\nA,22,114,lots,1\n")
    tab.go("Data")
    tab.upload("File of sites", tmp_path / "bad.csv")
    tab.see("row 2")
    tab.go("Plan")
    expect(tab.headline).to_contain_text("HK$ 17,146")
