"""Run a method, and check its answer."""

import time
from collections.abc import Callable
from numbers import Integral, Real

from evcspp_core.methods.catalogue import DEFAULT_METHOD, Method, find_method
from evcspp_core.methods.search import Progress, Search
from evcspp_core.model.checker import check
from evcspp_core.model.plan import Plan
from evcspp_core.model.problem import Problem
from evcspp_core.model.regions import find_regions


def solve(
    problem: Problem,
    method: str = DEFAULT_METHOD,
    time_limit: float = 60,
    seed: int = 0,
    *,
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Plan:
    """Find the cheapest plan that the method can in the time.

    A problem with no plan is not an error: the result is ``"infeasible"``, with reasons.

    Args:
        problem: What to solve.
        method: A method's name or numeral.
        time_limit: In seconds, model building included.
        seed: For the methods that draw random numbers.
        on_progress: Called a few times a second with the best plan and bound so far.
        should_stop: Asked often. Once it says yes, the best plan so far is returned.

    Raises:
        ValueError: The method, time limit or seed is not valid.
    """
    started = time.perf_counter()
    chosen = find_method(method)
    _check_options(time_limit, seed)
    if not problem.demand.any() and not problem.required:
        return checked_plan(problem, chosen, Progress((), 0.0, 0.0, time.perf_counter() - started))
    regions = find_regions(problem)
    if not regions:
        from evcspp_core.model.diagnosis import diagnose  # NetworkX is slow to load

        return Plan(
            method=chosen.name,
            numeral=chosen.numeral,
            status="infeasible",
            reasons=diagnose(problem),
            seconds=time.perf_counter() - started,
        )
    search = Search(
        regions,
        started=started,
        time_limit=time_limit,
        seed=int(seed),
        on_progress=on_progress,
        should_stop=should_stop,
    )
    run = chosen.load()
    for region in search.regions():
        run(region, search)
    return checked_plan(problem, chosen, search.progress())


def checked_plan(problem: Problem, method: Method, progress: Progress) -> Plan:
    """Turn a method's best stations into a plan, once the independent checker accepts them."""
    if faults := check(problem, progress.stations):
        raise RuntimeError(f"Method {method.numeral} gave a plan that breaks a rule: {faults[0]}")
    return Plan(
        method=method.name,
        numeral=method.numeral,
        status="optimal" if progress.proved else "feasible",
        stations=progress.stations,
        cost=progress.cost,
        lower_bound=progress.lower_bound,
        demand_met=float(problem.demand.sum()),
        seconds=progress.seconds,
    )


def _check_options(time_limit: object, seed: object) -> None:
    if not (isinstance(time_limit, Real) and float(time_limit) >= 0):
        raise ValueError(f"time_limit is {time_limit!r}. Give a number of seconds, 0 or more.")
    if not isinstance(seed, Integral):
        raise ValueError(f"seed is {seed!r}. Give a whole number.")
