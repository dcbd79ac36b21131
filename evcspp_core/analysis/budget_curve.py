"""Demand met against budget."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from evcspp_core.methods.solving import solve
from evcspp_core.model.plan import Plan
from evcspp_core.model.problem import Problem
from evcspp_core.study.settings import Settings

Curve = dict[float, Plan]

POINTS = 10
_MOST_SECONDS = 10  # for one point


def run_curve(
    problem: Problem,
    settings: Settings,
    *,
    report: Callable[[Curve], None] = lambda curve: None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Curve:
    """Even steps from the cost of the required sites up to the cost of meeting all that can be."""

    def best(budget: float | None, seconds: float) -> Plan:
        return solve(
            replace(problem, budget=budget), "V", seconds, settings.seed, should_stop=should_stop
        )

    full = best(None, settings.time_limit)
    full = full if full.found else best(float(problem.cost.sum()), settings.time_limit)
    if full.cost is None:
        return {}
    curve, paid = {full.cost: full}, problem.cost[list(problem.required)].sum()
    for step in np.linspace(paid, full.cost, POINTS + 1)[1:-1]:
        report(curve)
        if should_stop():
            break
        if paid <= (budget := float(f"{step:.3g}")) < full.cost and budget not in curve:
            curve[budget] = best(budget, min(settings.time_limit, _MOST_SECONDS))
    return _never_falling(curve)


def _never_falling(curve: Curve) -> Curve:
    """An unproved point may take the plan of a smaller budget, if that meets more."""
    mended: Curve = {}
    for budget, plan in sorted(item for item in curve.items() if item[1].found):
        cheaper = max(mended.values(), key=lambda p: p.demand_met, default=plan)
        if plan.status != "optimal" and cheaper.demand_met > plan.demand_met:
            mended[budget] = replace(
                plan, stations=cheaper.stations, cost=cheaper.cost, demand_met=cheaper.demand_met
            )
        else:
            mended[budget] = plan
    return mended
