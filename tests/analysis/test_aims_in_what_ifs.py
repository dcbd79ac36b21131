from dataclasses import replace

import pytest

from evcspp_core.analysis.repairs import STEP, find_repairs
from evcspp_core.analysis.sweep import grid_cells, run_sweep
from evcspp_core.analysis.travel_curve import ALLOWANCES, run_travel_curve
from evcspp_core.study.settings import Settings
from tests.methods.test_aims import answer_by_enumeration, assert_agrees, whole_number_problem


@pytest.mark.parametrize("seed", range(12))
def test_every_cell_of_a_sweep_is_the_best_in_every_aim(seed):
    problem = whole_number_problem(seed, 6)
    for (km, alpha), plan in run_sweep(
        problem, Settings(), grid_cells(Settings(), [12, 20], [0.6, 1])
    ).items():
        cell = replace(problem, range_km=km, alpha=alpha)
        assert_agrees(cell, plan, answer_by_enumeration(cell))


@pytest.mark.parametrize("seed", [0, 3, 6, 9])
def test_every_point_of_the_travel_curve_is_the_best_for_its_allowance(seed):
    problem = replace(whole_number_problem(seed, 6), target="most", site_km=None, budget=None)
    curve = run_travel_curve(problem, Settings(), {})
    assert tuple(curve) == ALLOWANCES
    for allowance, plan in curve.items():
        point = replace(problem, travel_allowance=allowance)
        assert_agrees(point, plan, answer_by_enumeration(point))


def test_a_repair_reaches_a_partial_target_and_a_smaller_one_does_not():
    checked = 0
    for seed in range(20):
        problem = replace(whole_number_problem(seed, 5), target=0.7, budget=None, range_km=6)
        range_km = None if answer_by_enumeration(problem) else find_repairs(problem).range_km
        if range_km:
            assert answer_by_enumeration(replace(problem, range_km=range_km))
            assert not answer_by_enumeration(replace(problem, range_km=range_km - STEP))
            checked += 1
    assert checked >= 5
