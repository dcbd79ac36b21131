"""Run a study's methods on its problem, reporting checked plans on the way."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from evcspp_core.methods.catalogue import METHODS, QUICKEST_FIRST, Method, find_method
from evcspp_core.methods.clock import Progress
from evcspp_core.methods.solving import checked_plan, solve
from evcspp_core.model.plan import Plan
from evcspp_core.model.problem import Problem
from evcspp_core.study.settings import Settings

Plans = tuple[Plan, ...]


def run_methods(
    problem: Problem,
    settings: Settings,
    *,
    report: Callable[[Plans], None] = lambda plans: None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Plans:
    """Return a plan for each method that began before a stop, in the order of their numerals.

    Each report holds the plans so far, with the running method's last.
    """
    plans: dict[Method, Plan] = {}

    def note(method: Method, progress: Progress) -> None:
        last = plans.get(method)
        if last and last.stations == progress.stations:  # already checked
            bound = progress.demand_bound or last.demand_bound
            plans[method] = replace(
                last, lower_bound=progress.lower_bound, demand_bound=bound, seconds=progress.seconds
            )
        else:
            plans[method] = checked_plan(problem, method, progress)
        report(tuple(plans.values()))

    for method in QUICKEST_FIRST:
        if method.name in settings.applicable_methods and not (plans and should_stop()):
            plans[method] = solve(
                problem,
                method.name,
                settings.time_limit,
                settings.seed,
                on_progress=partial(note, method),
                should_stop=should_stop,
            )
    return in_order(tuple(plans.values()))


def in_order(plans: Plans) -> Plans:
    return tuple(sorted(plans, key=lambda plan: METHODS.index(find_method(plan.method))))
