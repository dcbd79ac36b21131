import pytest

from evcspp_core import solve
from evcspp_core.errors import InputError
from evcspp_core.inputs.places import SiteStatus
from evcspp_core.study.editing import add_site, change_site, remove_sites
from evcspp_core.study.examples import load_example
from evcspp_core.study.scenarios import add_scenario, snapshot, variant
from evcspp_core.web.site_editing import apply_table_edits


def test_coquimbo_shows_the_worth_of_an_exact_method():
    study = load_example("coquimbo")
    exact = solve(study.problem(), "III")
    assert 40 <= len(study.sites) <= 60
    assert 8 <= len(exact.stations) <= 15
    assert solve(study.problem(), "II").cost > exact.cost


def test_an_existing_site_is_in_every_plan_and_costs_nothing():
    study = change_site(load_example("hong-kong"), "Tai Po", status=SiteStatus.EXISTING)
    assert solve(study.problem()).cost == 17146 - 5806


def test_a_distance_table_survives_renaming_and_removing_but_not_moving():
    study = change_site(load_example("hong-kong"), "Tai Po", name="Depot")
    study = remove_sites(change_site(study, "Depot", name="Yard"), ["Islands"])
    assert solve(study.problem()).cost == 17146
    with pytest.raises(InputError, match="needs roads"):
        change_site(study, "Yard", lat=22.4)
    with pytest.raises(InputError, match="needs roads"):
        add_site(study, 22.4, 114.1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"name": "North"}, "2 sites are called North"),
        ({"name": " "}, "empty"),
        ({"cost": -1}, "cost -1"),
    ],
)
def test_a_bad_edit_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        change_site(load_example("hong-kong"), "Tai Po", **change)


def test_the_table_edits_adds_and_removes_sites():
    study = load_example("coquimbo")
    edits = {
        "edited_rows": {1: {"cost": 5, "status": "excluded"}},
        "deleted_rows": [0],
        "added_rows": [{"name": "Depot", "lat": -29.9, "lon": -71.25, "capacity": 7}],
    }
    first, *_, last = apply_table_edits(study, edits).sites
    assert (first.name, first.cost, first.status) == (study.sites[1].name, 5, SiteStatus.EXCLUDED)
    assert (last.name, last.capacity) == ("Depot", 7)
    with pytest.raises(InputError, match="needs a cost"):
        apply_table_edits(study, edits | {"edited_rows": {1: {"cost": None}}})


def test_a_new_site_does_not_inherit_a_removed_sites_place_in_a_scenario():
    study = add_site(load_example("coquimbo"), -29.9, -71.25, status=SiteStatus.EXCLUDED)
    study = remove_sites(add_scenario(study, snapshot(study, "Before")), ["New site 1"])
    again = variant(add_site(study, -29.95, -71.3), "Before").site("New site 1")
    assert again.status is SiteStatus.CANDIDATE
