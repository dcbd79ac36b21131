"""Run a study's methods on its problem, reporting checked plans on the way."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from evcspp_core.methods.approach import Approach, Stations, stations_of
from evcspp_core.methods.catalogue import (
    BRANCH_AND_CUT,
    METHODS,
    QUICKEST_FIRST,
    Method,
    find_method,
)
from evcspp_core.methods.clock import Clock, Progress
from evcspp_core.methods.solving import checked_plan, solve_with, with_progress
from evcspp_core.model.plan import Plan
from evcspp_core.model.problem import Problem
from evcspp_core.model.regions import find_regions
from evcspp_core.study.settings import Settings

Plans = tuple[Plan, ...]

_MANY_STATIONS = 1000


def as_in_the_paper(problem: Problem) -> Problem | None:
    """The problem as Methods I to IV take it, or ``None`` if its question is not the paper's.

    To serve all that can be reached is the paper's question if everyone can be. Shorter trips at
    no extra cost do not change it, since the cheapest cost stays the same.
    """
    if problem.travel_allowance:
        return None
    target = 1 if problem.target == "most" else problem.target
    papers = replace(problem, target=target, travel_allowance=None)
    if papers.beyond_the_paper or (problem.target == "most" and not find_regions(papers)):
        return None
    return papers


def run_methods(
    problem: Problem,
    settings: Settings,
    start: Stations | None = None,
    *,
    report: Callable[[Plans], None] = lambda plans: None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Plans:
    """Return a plan for each method that began before a stop, in the order of their numerals.

    If the question is not the paper's, Method V runs alone. Each report holds the plans so far,
    with the running method's last. Method V begins from ``start``, as ``Approach`` has it.
    """
    papers = None if settings.methods == (BRANCH_AND_CUT.name,) else as_in_the_paper(problem)
    names = settings.methods if papers else (BRANCH_AND_CUT.name,)
    plans: dict[Method, Plan] = {}

    def note(method: Method, progress: Progress) -> None:
        last = plans.get(method)
        if last and _is_checked(last, progress):
            plans[method] = with_progress(last, progress)
        elif _is_just_a_start(problem, progress):
            return
        else:
            plans[method] = checked_plan(problem, method, progress)
        report(tuple(plans.values()))

    for method in QUICKEST_FIRST:
        if method.name in names and not (plans and should_stop()):
            clock = Clock(settings.time_limit, settings.seed, partial(note, method), should_stop)
            asked = papers if papers and method is not BRANCH_AND_CUT else problem
            plans[method] = solve_with(asked, method, clock, Approach(start=start))
    return in_order(tuple(plans.values()))


def solve_variant(
    problem: Problem,
    settings: Settings,
    should_stop: Callable[[], bool],
    *,
    most_seconds: float = float("inf"),
    like: Plan | None = None,
) -> Plan:
    """Solve one of a what-if's many problems with Method V, whose search for short trips is brief.

    With a plan to be ``like``, that search starts from it, and changes little.
    """
    clock = Clock(min(settings.time_limit, most_seconds), settings.seed, should_stop=should_stop)
    approach = Approach(brief=True, like=stations_of(like) if like else None)
    return solve_with(problem, BRANCH_AND_CUT, clock, approach)


def in_order(plans: Plans) -> Plans:
    """The plans in the order of their methods, I to V."""
    return tuple(sorted(plans, key=lambda plan: METHODS.index(find_method(plan.method))))


def _is_checked(plan: Plan, progress: Progress) -> bool:
    return plan.stations == progress.stations and progress.points in ((), plan.points)


def _is_just_a_start(problem: Problem, progress: Progress) -> bool:
    """Methods start from every site, which is not worth showing, and slow to check if many."""
    stations, sites = len(progress.stations), len(problem.cost) - len(problem.excluded)
    chosen = stations - len(problem.required)
    return (progress.seconds < 1 and stations == sites) or chosen > max(_MANY_STATIONS, sites / 2)
