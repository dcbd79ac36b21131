import dataclasses
import re

import numpy as np
import pytest

from tests.cases import on_a_line


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"cost": [1, np.nan]}, "cost[1] is NaN"),
        ({"cost": [np.inf, 1]}, "cost[0] is inf"),
        ({"cost": ["a", 1]}, "cost must be a regular array"),
        ({"cost": [[1, 1]]}, "cost has shape (1, 2)"),
        ({"capacity": [1, -2]}, "capacity[1] is -2"),
        ({"capacity": [1]}, "capacity has shape (1,)"),
        ({"demand": [None, 1]}, "demand[0] is NaN"),
        ({"demand": [1, 1, 1]}, "demand has 3 values for 2 sites"),
        ({"site_km": [[0, np.nan], [1, 0]]}, "site_km[0, 1] is NaN"),
        ({"site_km": [[0, 1], [-1, 0]]}, "site_km[1, 0] is -1"),
        ({"site_km": [[0, 1]]}, "site_km has shape (1, 2)"),
        ({"district_km": [[0, 1]]}, "district_km has shape (1, 2)"),
        ({"range_km": 0}, "range_km is 0"),
        ({"range_km": np.inf}, "range_km is inf"),
        ({"alpha": 1.1}, "alpha is 1.1"),
        ({"alpha": np.nan}, "alpha is nan"),
        ({"budget": -1}, "budget is -1"),
        ({"budget": np.nan}, "budget is nan"),
        ({"shared_capacity": "no"}, "shared_capacity is 'no'"),
        ({"required": [2]}, "required holds 2"),
        ({"required": [True, False]}, "required holds True"),
        ({"required": 1}, "required is 1"),
        ({"excluded": [-1]}, "excluded holds -1"),
        ({"required": [0], "excluded": [0]}, "both required and excluded"),
    ],
)
def test_bad_arguments_are_refused_by_name(change, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        on_a_line(0, 5, **change)


def test_a_problem_cannot_change():
    cost = np.array([1.0, 2.0])
    problem = on_a_line(0, 5, cost=cost)
    cost[0] = 9
    assert problem.cost[0] == 1
    with pytest.raises(ValueError, match="read-only"):
        problem.cost[0] = 9
    with pytest.raises(dataclasses.FrozenInstanceError):
        problem.alpha = 0.5


def test_the_longer_direction_counts():
    problem = on_a_line(0, 5, site_km=[[0, 5], [11, 0]])
    assert not problem.hops.any()
    assert problem.reach.tolist() == [[True, False], [False, True]]


def test_a_distance_equal_to_the_limit_is_within_it():
    assert 0.7 * 90 < 63
    assert on_a_line(0, 63, range_km=90, alpha=0.7).reach.all()
    assert not on_a_line(0, 63.001, range_km=90, alpha=0.7).reach.all()
