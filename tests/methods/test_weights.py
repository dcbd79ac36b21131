"""Weights on districts when money is short, against enumeration."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from evcspp_core import solve
from tests.cases import on_a_line
from tests.methods.test_aims import SEEDS, is_allowed
from tests.methods.test_sizing import as_built, problem_with_points


def met(problem, stations, weight):
    """The most weighted demand that these stations can meet."""
    near = problem.reach[:, stations]
    if not problem.shared_capacity:
        return weight @ np.minimum(problem.demand, near @ problem.capacity[stations])
    district, station = np.nonzero(near)
    if not len(district):
        return 0
    rows = np.vstack([np.eye(len(near))[:, district], np.eye(len(stations))[:, station]])
    return -linprog(-weight[district], rows, [*problem.demand, *problem.capacity[stations]]).fun


def weighted_problem(seed):
    rng = np.random.default_rng([seed, 2])
    problem = problem_with_points(seed)
    return replace(
        problem,
        max_points=rng.choice([0, 0, 1], 5) * (seed % 3 > 0),
        budget=problem.cost[list(problem.required)].sum() + rng.choice([2, 3, 4]),
        target="most",
        travel_allowance=[None, 0][seed % 2],
        weight=rng.choice([1, 1, 1.5, 4], len(problem.demand)),
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_the_most_weighted_demand_and_then_the_least_cost(seed):
    problem, plans = weighted_problem(seed), []
    for sizes in itertools.product(*(range(most + 2) for most in problem.max_points)):
        stations = np.flatnonzero(sizes).tolist()
        built = as_built(problem, stations, [sizes[site] - 1 for site in stations])
        if is_allowed(built, stations):
            plans.append(
                (round(met(built, stations, problem.weight), 6), -built.cost[stations].sum())
            )
    plan = solve(problem)
    assert plan.found == bool(plans)
    if plan.unweighted:
        built, stations = as_built(problem, plan.stations, plan.points), list(plan.stations)
        assert (round(met(built, stations, problem.weight), 6), -plan.cost) == max(plans)
        assert plan.demand_met == pytest.approx(met(built, stations, np.ones(len(problem.demand))))
        assert (plan.status, plan.weighted_gap) == ("optimal", 0)
    plain = solve(replace(problem, weight=None))
    assert (plan.unweighted or plan).demand_met == plain.demand_met
    most = solve(replace(problem, budget=None)).demand_met
    assert (plan.unweighted is not None) == (plan.found and plain.demand_met < most)


def test_a_weight_moves_the_only_station_that_the_budget_buys():
    problem = on_a_line(0, 8, alpha=0.5, demand=[3, 2], capacity=[3, 3], budget=1, weight=[1, 2])
    plan = solve(problem)
    assert (plan.stations, plan.demand_met) == ((1,), 2)
    assert (plan.unweighted.stations, plan.unweighted.demand_met) == ((0,), 3)


@pytest.mark.parametrize("money", [{"budget": 9}, {"budget": 1, "target": 0.6}, {}])
def test_weights_do_nothing_while_the_money_is_enough(money):
    problem = on_a_line(0, 8, alpha=0.5, demand=[3, 2], capacity=[3, 3], weight=[1, 9], **money)
    assert 0 in solve(problem).stations
    assert solve(problem).unweighted is None


def test_a_weight_below_1_is_refused():
    with pytest.raises(ValueError, match=r"weight\[1\] is 0.5"):
        on_a_line(0, 8, weight=[1, 0.5])
