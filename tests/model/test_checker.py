from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from evcspp_core.model.checker import check, demand_met
from tests.cases import is_valid, met_exactly, on_a_line, small_problems


@given(small_problems, st.sets(st.integers(0, 9)), st.booleans(), st.sampled_from([None, 1, 4]))
def test_the_checker_agrees_with_the_rules_written_plainly(problem, dropped, shared, budget):
    problem = replace(problem, shared_capacity=shared, budget=budget)
    stations = [site for site in range(len(problem.cost)) if site not in dropped]
    assert (not check(problem, stations)) == is_valid(problem, stations)
    assert demand_met(problem, stations) == pytest.approx(met_exactly(problem, stations))


def test_each_broken_rule_is_named():
    problem = on_a_line(0, 8, 16, 40, required=[1], excluded=[0])
    assert [str(reason) for reason in check(problem, [0, 2])] == [
        "site 1 is required, but is not in the plan.",
        "site 0 is excluded, but is in the plan.",
        "District 3 lacks 1 of capacity: it needs 1, and the sites within 10 km offer 0.",
        "site 2 cannot be joined to site 0: the shortest drive, from site 2 to site 0, is 16 km, "
        "which is 6 km more than is allowed between stations.",
    ]
