"""Run a method, and check its answer."""

import math
from collections.abc import Callable
from numbers import Integral, Real

from evcspp_core.methods import catalogue, cro, greedy
from evcspp_core.methods.catalogue import DEFAULT_METHOD, Method, find_method
from evcspp_core.methods.clock import Clock, Progress
from evcspp_core.methods.search import Search
from evcspp_core.model.checker import check, demand_met
from evcspp_core.model.plan import Plan
from evcspp_core.model.problem import TOLERANCE, Problem
from evcspp_core.model.regions import Region, find_regions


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
        ValueError: The method, time limit or seed is not valid, or the method takes no budget.
    """
    chosen = find_method(method)
    _check_options(time_limit, seed)
    if problem.budget is not None and chosen is not catalogue.BRANCH_AND_CUT:
        raise ValueError(f"Method {chosen.numeral} does not apply with a budget. Use Method V.")
    clock = Clock(time_limit, int(seed), on_progress, should_stop)
    if not problem.demand.any() and not problem.required:
        return checked_plan(problem, chosen, Progress((), 0.0, 0.0, clock.seconds()))
    if problem.budget is None:
        progress, impossible = _meet_all_demand(problem, chosen, clock)
    else:
        from evcspp_core.methods.branch_and_cut.budget import meet_most_demand

        progress, impossible = meet_most_demand(problem, clock)
    if progress:
        return checked_plan(problem, chosen, progress)
    from evcspp_core.model.diagnosis import diagnose  # NetworkX is slow to load

    return Plan(
        method=chosen.name,
        numeral=chosen.numeral,
        status="infeasible" if impossible else "unknown",
        reasons=diagnose(problem) if impossible else (),
        seconds=clock.seconds(),
    )


def checked_plan(problem: Problem, method: Method, progress: Progress) -> Plan:
    """Turn a method's best stations into a plan, once the independent checker accepts them."""
    if faults := check(problem, progress.stations):
        raise RuntimeError(f"Method {method.numeral} gave a plan that breaks a rule: {faults[0]}")
    met = total = math.fsum(problem.demand)
    if progress.demand_met is not None:
        met = demand_met(problem, progress.stations)
        if abs(met - progress.demand_met) > 10 * TOLERANCE * total:
            raise RuntimeError(
                f"Method {method.numeral} claims {progress.demand_met} and meets {met}"
            )
    return Plan(
        method=method.name,
        numeral=method.numeral,
        status="optimal" if progress.proved else "feasible",
        stations=progress.stations,
        cost=progress.cost,
        lower_bound=progress.lower_bound,
        demand_met=met,
        demand_bound=met if progress.demand_bound == progress.demand_met else progress.demand_bound,
        seconds=progress.seconds,
    )


def _meet_all_demand(
    problem: Problem, method: Method, clock: Clock
) -> tuple[Progress | None, bool]:
    """Return the best plan, and whether it is proved that there is none."""
    if not (regions := find_regions(problem)):
        return None, True
    search, run = Search(regions, clock), _load(method)
    clock.progress = search.progress
    for region in search.regions():
        run(region, search)
    return search.progress(), False


def _load(method: Method) -> Callable[[Region, Search], None]:
    """The function that runs a method. HiGHS and SCIP are slow to load, so each waits for this."""
    if method is catalogue.BRANCH_AND_CUT:
        from evcspp_core.methods.branch_and_cut import cheapest

        return cheapest.run
    if method in (catalogue.ITERATIVE_MILP, catalogue.EFFECTIVE_MILP):
        from evcspp_core.methods.flow_milp import run_effective, run_iterative

        return run_iterative if method is catalogue.ITERATIVE_MILP else run_effective
    return {catalogue.GREEDY: greedy.run, catalogue.CRO: cro.run}[method]


def _check_options(time_limit: object, seed: object) -> None:
    if not (isinstance(time_limit, Real) and float(time_limit) >= 0):
        raise ValueError(f"time_limit is {time_limit!r}. Give a number of seconds, 0 or more.")
    if not isinstance(seed, Integral):
        raise ValueError(f"seed is {seed!r}. Give a whole number.")
