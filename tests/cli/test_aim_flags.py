import json

import pytest

from tests.cases import ROOT

HONG_KONG = ("solve", "--example=hong-kong")


@pytest.fixture
def one_price(tmp_path):
    """Flags for five sites in a row at one price, of which any can serve the whole town."""
    sites = [f"S{n},{50 + n / 100},10,100,50" for n in range(5)]
    (tmp_path / "sites.csv").write_text("\n".join(["name,lat,lon,cost,capacity", *sites]))
    (tmp_path / "town.csv").write_text("name,lat,lon,demand\nTown,50.02,10,9\nFarm,50.04,10,1\n")
    lists = ["--sites", tmp_path / "sites.csv", "--districts", tmp_path / "town.csv"]
    return ["solve", *lists, "--straight-lines=1", "--json"]


def plans(result):
    return json.loads(result[1])["plans"]


def test_the_shortest_trips_are_sought_unless_that_is_turned_off(evcspp, one_price):
    (plan,) = plans(evcspp(*one_price))
    assert plan["stations"] == ["S2"]
    assert plan["travel_km"] == plan["travel_bound_km"] == pytest.approx(0.2225, abs=1e-3)
    (plan,) = plans(evcspp(*one_price, "--no-shortest-travel"))
    assert (plan["cost"], plan["travel_bound_km"]) == (100, None)


def test_an_allowance_buys_a_second_station_and_no_idle_third(evcspp, one_price):
    (plan,) = plans(evcspp(*one_price, "--travel-allowance=3"))
    assert (plan["stations"], plan["travel_km"]) == (["S2", "S4"], 0)
    assert (plan["status"], plan["cost"], plan["lower_bound"]) == ("optimal", 200, 100)


def test_a_strict_question_with_no_plan_says_how_much_could_be_met(evcspp):
    status, out, err = evcspp(*HONG_KONG, "--range-km=20")
    assert (status, "add --target most" in err) == (1, True)
    share = out.split("At most ")[1].split(" of demand can be met")[0]
    status, out, _ = evcspp(*HONG_KONG, "--range-km=20", "--target=most")
    assert (status, f"meeting {share} of demand" in out, "Left short" in out) == (0, True, True)


def test_without_the_connection_rule_no_station_is_built_only_as_a_link(evcspp, one_price):
    flags = ["--range-km=1.2", "--alpha=0.1"]
    assert plans(evcspp(*one_price, *flags))[0]["stations"] == ["S2", "S3", "S4"]
    assert plans(evcspp(*one_price, *flags, "--no-connection"))[0]["stations"] == ["S2", "S4"]


def test_the_papers_methods_run_whenever_everyone_can_be_reached(evcspp):
    everyone = evcspp(*HONG_KONG, "--target=most", "--method=all", "--json")
    assert [plan["numeral"] for plan in plans(everyone)] == ["I", "II", "III", "IV", "V"]
    not_everyone = evcspp(*HONG_KONG, "--target=most", "--method=all", "--range-km=20", "--json")
    assert [plan["numeral"] for plan in plans(not_everyone)] == ["V"]
    assert "When some demand is out of reach, Method V applies" in not_everyone[2]
    assert evcspp(*HONG_KONG, "--target=0.8", "--method=II")[0] == 2


def test_the_aims_are_kept_in_the_study_file(evcspp, tmp_path):
    flags = ["--target=0.8", "--travel-allowance=0.2", "--no-connection"]
    first = evcspp(*HONG_KONG, *flags, "--export", tmp_path / "a.evcspp")[1]
    again = evcspp("solve", tmp_path / "a.evcspp")[1]
    assert first.splitlines()[:6] == again.splitlines()[:6]
    assert "Target: at least 80% of demand. Allowance for shorter trips: 20%." in again


def test_a_percentage_is_not_taken_for_a_share(evcspp):
    status, _, err = evcspp(*HONG_KONG, "--target=80")
    assert (status, "The target is 80. Give a share" in err) == (2, True)


def test_why_this_site_answers_in_trips_and_says_what_is_in_force(evcspp, one_price):
    (answer,) = json.loads(evcspp(*one_price, "--why")[1])["why"]
    assert (answer["effect"], answer["trips"]) == ("cost the same", "1.11 km, 400.0% longer")
    out = evcspp("solve", ROOT / "tests/study/formats/v2.evcspp", "--why")[1]
    assert "as much as the budget of HK$ 20,000 allows" in out


def test_robust_sites_are_counted_among_plans_with_the_shortest_trips(evcspp, one_price):
    out = evcspp("sweep", *one_price[1:], "--range-km=10,20", "--alpha=0.5,1")[1]
    assert json.loads(out)["robust_sites"] == [{"name": "S2", "plans": 4}]


def test_trips_that_were_not_shortened_are_not_compared(evcspp, one_price):
    (answer,) = json.loads(evcspp(*one_price, "--why", "--no-shortest-travel")[1])["why"]
    assert answer["trips"].endswith("km (not shortened)")


def test_a_plan_that_stops_at_its_target_is_not_called_best_for_the_budget(evcspp):
    assert "Proved cheapest" in evcspp(*HONG_KONG, "--target=0.2", "--budget=1000000")[1]


def test_an_empty_plan_gives_its_cause(evcspp, one_price, tmp_path):
    flags = [*one_price[:-1], "--target=most"]
    assert "useful site costs 100. Raise the budget." in evcspp(*flags, "--budget=50")[1]
    (tmp_path / "town.csv").write_text("name,lat,lon,demand\nTown,50.2,10,9\n")
    assert "No site that could serve is within 6 km of a district" in evcspp(*flags)[1]


def test_any_allowance_is_stated_or_refused(evcspp, one_price):
    assert "shorter trips: 0.1%" in evcspp(*one_price[:-1], "--travel-allowance=0.0005")[1]
    assert evcspp(*one_price, "--travel-allowance=1e308")[0] == 2
