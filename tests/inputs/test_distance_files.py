from dataclasses import replace

import numpy as np
import pytest

from evcspp_core.errors import InputError, QuestionError
from evcspp_core.inputs.distance_files import read_distance_table
from evcspp_core.places.district import District
from evcspp_core.places.site import Site

SITES = [
    Site(name=name, code=code, lat=0, lon=lon, cost=1, capacity=1)
    for name, code, lon in (("Mill", "01", 0), ("Quay", "02", 0.1))
]
DISTRICTS = [District(name="Hill", code="03", lat=0, lon=0.05, demand=1)]


def read(tmp_path, text, **options):
    (tmp_path / "km.csv").write_text(text, encoding="utf-8")
    return read_distance_table(tmp_path / "km.csv", SITES + DISTRICTS, **options)[0]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("from,Mill,Quay,Hill\nMill,0,12,6.5\nQuay,13,0,7\nHill,6,7,0", {}),
        (",a,b,x\n,Ｍｉｌｌ,Quay,13\n,Hill,Mill,6.5\n,Hill,Quay,7", {}),
        ("Drives\n\n;mill;QUAY\nMill;;13\nQuay;12;\nHill;6,5;7", {}),
        ("from,to,distance_m\n1,2,13000\n3,1,6500\n2,3,7000", {}),
        ("distance,a,b\n13000,Mill,Quay\n6500,Mill,Hill\n7000,Quay,Hill", {"distance_unit": "m"}),
        ("origin,destination,miles\nMill,Quay,8.0778\nMill,Hill,4.0389\nQuay,Hill,4.3496", {}),
    ],
)
def test_square_and_long_tables_in_each_unit(tmp_path, text, options):
    site_km, district_km = read(tmp_path, text, **options).measure(SITES, DISTRICTS)
    assert np.vstack([site_km, district_km]) == pytest.approx(
        np.array([[0, 13], [13, 0], [6.5, 7]]), abs=0.001
    )


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Mill,Quay,13000\nMill,Hill,6500", "Which unit"),
        ("Mill,Quay,far", "row 2: far is not a distance"),
        ("Mill,Quay,-1", "row 2: -1 is not a distance"),
        ("Mill,Quay,13\nMill,Quay,14", "row 3: Mill to Quay is listed twice"),
        ("01,01,4\n01,02,13", "4 from itself"),
        ("Mill,Quay,13", "no distances for Hill"),
        ("X,Y,13", "does not match the study"),
    ],
)
def test_faults_are_named(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, f"from,to,distance\n{rows}").measure(SITES, DISTRICTS)


def test_missing_distances_between_sites_are_waived_or_estimated_only_on_request(tmp_path):
    table = read(tmp_path, "from,to,km\nMill,Hill,6.5")
    with pytest.raises(InputError, match="no distances for Quay"):
        table.measure(SITES, DISTRICTS)
    table = read(tmp_path, "from,to,km\nMill,Hill,6.5\nQuay,Hill,")
    with pytest.raises(QuestionError, match="no distances between sites"):
        table.measure(SITES, DISTRICTS)
    for choice, km in (("waive", 0), ("estimate", 11.132 * 1.3)):
        chosen = replace(table, between_sites=choice)
        site_km, district_km = chosen.measure(SITES, DISTRICTS)
        assert (site_km[0, 1], district_km[0, 1]) == pytest.approx((km, np.inf), abs=0.001)
        assert len(chosen.caveats(SITES, DISTRICTS)) == 2
