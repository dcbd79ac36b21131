"""The cheapest plan over a grid of D and alpha."""

import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product

from evcspp_core.errors import InputError
from evcspp_core.methods.solving import solve
from evcspp_core.model.checker import check, demand_met
from evcspp_core.model.plan import Plan
from evcspp_core.model.problem import TOLERANCE, Problem
from evcspp_core.study.settings import Settings

Cell = tuple[float, float]
"""D in km, and alpha."""

Sweep = dict[Cell, Plan]

MOST_CELLS = 200


def read_values(text: str, what: str) -> list[float]:
    try:
        return list(dict.fromkeys(float(part) for part in text.split(",")))
    except ValueError:
        raise InputError(
            f"{what} is {text!r}. Give numbers with commas between, such as 0.6, 0.8."
        ) from None


def grid_cells(ranges_km: Sequence[float], alphas: Sequence[float]) -> list[Cell]:
    cells = list(product(ranges_km, alphas))
    if len(cells) > MOST_CELLS:
        raise InputError(f"The grid has {len(cells):,} cells. Keep it to {MOST_CELLS}.")
    for range_km, alpha in cells:
        Settings(range_km=range_km, alpha=alpha)  # refuses a bad value by name
    return cells


def run_sweep(
    problem: Problem,
    settings: Settings,
    cells: Sequence[Cell],
    *,
    report: Callable[[Sweep], None] = lambda sweep: None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Sweep:
    """Solve the cells with Method V, loosest first. After a stop, the rest are left out.

    A looser cell's cheapest plan is the cheapest in every tighter cell where it is still valid.
    """
    sweep: Sweep = {}
    for cell in sorted(cells, reverse=True):
        if sweep and should_stop():
            break
        started, here = time.perf_counter(), replace(problem, range_km=cell[0], alpha=cell[1])
        proved = (
            plan
            for other, plan in sweep.items()
            if plan.status == "optimal" and _is_looser(other, cell)
        )
        if reused := next((plan for plan in proved if _still_holds(here, plan)), None):
            sweep[cell] = replace(reused, seconds=time.perf_counter() - started)
        else:
            sweep[cell] = solve(
                here, "V", settings.time_limit, settings.seed, should_stop=should_stop
            )
        report(sweep)
    if problem.budget is not None:  # then cost does not fall as a cell loosens
        return {cell: sweep[cell] for cell in cells if cell in sweep}
    return {cell: _with_neighbours_help(sweep, cell) for cell in cells if cell in sweep}


def times_chosen(sweep: Sweep) -> Counter[int]:
    """In how many of the plans each site is a station."""
    return Counter(site for plan in sweep.values() for site in plan.stations)


def _still_holds(problem: Problem, plan: Plan) -> bool:
    if check(problem, plan.stations):
        return False
    return problem.budget is None or demand_met(problem, plan.stations) >= plan.demand_met * (
        1 - TOLERANCE
    )


def _is_looser(one: Cell, other: Cell) -> bool:
    return one[0] >= other[0] and one[0] * one[1] >= other[0] * other[1]


def _with_neighbours_help(sweep: Sweep, cell: Cell) -> Plan:
    """An unproved cell may take a tighter cell's plan, and a looser cell's bound."""
    if sweep[cell].status != "feasible":
        return sweep[cell]
    found = {other: plan for other, plan in sweep.items() if plan.found}
    best = min(
        (p for other, p in found.items() if _is_looser(cell, other)), key=lambda p: p.cost or 0
    )
    bound = max(p.lower_bound or 0 for other, p in found.items() if _is_looser(other, cell))
    proved = bound >= (best.cost or 0) * (1 - TOLERANCE)
    return replace(
        best,
        lower_bound=min(bound, best.cost or 0),
        status="optimal" if proved else "feasible",
        seconds=sweep[cell].seconds,
    )
