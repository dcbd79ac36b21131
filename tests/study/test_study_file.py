import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from evcspp_core.analysis.recall import recall
from evcspp_core.analysis.worth import answer_rows
from evcspp_core.errors import InputError
from evcspp_core.inputs.places import SiteStatus
from evcspp_core.study.editing import change_site, empty_study
from evcspp_core.study.scenarios import variant
from evcspp_core.study.study_file import pack, unpack
from tests.study.studies import random_study

FORMATS = Path(__file__).with_name("formats")


def rewritten(content, member, change):
    source, buffer = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in source.namelist():
            if name != member or change:
                archive.writestr(
                    name, change(source.read(name)) if name == member else source.read(name)
                )
    return buffer.getvalue()


@settings(max_examples=45)
@given(st.integers(0, 10**6))
def test_saving_and_opening_gives_the_same_study(seed):
    study = random_study(seed)
    opened = unpack(pack(study), "a.evcspp")
    assert replace(opened, distances=None) == replace(study, distances=None)
    assert opened.distance_source == study.distance_source
    assert np.vstack(opened.measure()) == pytest.approx(np.vstack(study.measure()), abs=1e-9)
    assert not recall(opened).stale
    assert not recall(variant(opened, opened.scenarios[0].name)).stale


def test_an_empty_study_is_saved_too():
    assert unpack(pack(empty_study()), "a.evcspp") == empty_study()


def test_a_version_1_file_opens_with_its_plans():
    study = unpack((FORMATS / "v1-table.evcspp").read_bytes(), "v1")
    outcome, scenario = recall(study), recall(variant(study, "Longer range"))
    assert (outcome.verdict, outcome.best.cost, len(outcome.plans)) == ("Proved cheapest", 17146, 5)
    assert [site.name for site in outcome.stations] == ["Tai Po", "Yuen Long", "Southern"]
    assert (scenario.verdict, scenario.best.cost) == ("Proved cheapest", 15377)
    roads = unpack((FORMATS / "v1-roads.evcspp").read_bytes(), "v1")
    assert (roads.roads.km.sum(), recall(roads).stale) == (pytest.approx(8 + 8**0.5), False)


def test_a_version_2_file_opens_with_its_options_and_answers():
    study = unpack((FORMATS / "v2.evcspp").read_bytes(), "v2")
    assert (study.settings.shared_capacity, study.settings.budget) == (True, 20_000)
    assert recall(study).verdict == "Proved best for the budget"
    assert len(answer_rows(recall(study))) == len(recall(study).stations) > 0


def test_a_newer_version_says_so():
    newer = rewritten(
        pack(random_study(0)),
        "study.json",
        lambda text: json.dumps(json.loads(text) | {"version": 99}),
    )
    with pytest.raises(InputError, match=r"newer EVCSPP, in format 99.*Update"):
        unpack(newer, "a.evcspp")


@pytest.mark.parametrize(
    ("member", "change"),
    [
        ("study.json", None),
        ("study.json", lambda _: "[]"),
        ("study.json", lambda text: text.replace(b'"growth": 1.5', b'"growth": "a lot"')),
        ("study.json", lambda text: text.replace(b'"method": "greedy"', b'"method": "magic"')),
        ("sites.geojson", lambda text: text.replace(b'"cost":', b'"cost":-')),
        ("districts.geojson", lambda text: text[:50]),
        ("roads.csv", None),
        ("roads.csv", lambda text: text.replace(b"\n0,", b"\n99999999999,")),
    ],
)
def test_a_damaged_member_gives_a_message(member, change):
    with pytest.raises(InputError, match=r"a\.evcspp is damaged"):
        unpack(rewritten(pack(random_study(0)), member, change), "a.evcspp")


def test_a_file_cut_short_gives_a_message():
    with pytest.raises(InputError, match="damaged"):
        unpack(pack(random_study(0))[:-40], "a.evcspp")


def test_a_result_goes_stale_with_its_data_and_a_scenario_follows_a_renamed_site():
    study = random_study(1)
    (scenario,) = study.scenarios
    (name,) = scenario.costs
    assert recall(change_site(study, name, capacity=99)).stale
    site = variant(change_site(study, name, name="Depot"), scenario.name).site("Depot")
    assert (site.cost, site.status) == (7.5, SiteStatus.REQUIRED)
