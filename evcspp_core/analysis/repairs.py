"""The least change that gives a study with no plan a plan."""

import bisect
import math
from dataclasses import dataclass, replace

import numpy as np

from evcspp_core.methods.solving import solve
from evcspp_core.model.coverage import coverage_of
from evcspp_core.model.problem import Problem
from evcspp_core.model.regions import connected_groups, find_regions

STEP = 0.01
"""Repairs are whole hundredths: of a km for D, and of 1 for alpha."""


@dataclass(frozen=True)
class Repairs:
    """Each works alone. ``None``, or no districts, means that this kind of change cannot."""

    range_km: float | None
    alpha: float | None
    leave_out: tuple[int, ...]
    budget: float | None = None


def find_repairs(problem: Problem) -> Repairs:
    if problem.budget is not None:  # only the required sites can be at fault, so price them alone
        bare = replace(problem, demand=np.zeros(len(problem.demand)), budget=None)
        budget = solve(bare, time_limit=2).cost
        return (
            Repairs(None, None, (), budget)
            if budget is not None
            else _joining_repair(bare, problem.budget)
        )
    hops, drives = (
        km[np.isfinite(km)].max(initial=0) for km in (problem.site_km, problem.district_km)
    )
    return Repairs(
        range_km=_smallest(problem, "range_km", max(hops, drives / problem.alpha) + STEP),
        alpha=_smallest(problem, "alpha", 1),
        leave_out=_districts_to_leave_out(problem),
    )


def _joining_repair(bare: Problem, budget: float) -> Repairs:
    """The required sites are out of range. Offer the D that joins them, if that is affordable."""
    range_km = find_repairs(bare).range_km
    works = range_km and solve(replace(bare, range_km=range_km, budget=budget), time_limit=2).found
    return Repairs(range_km if works else None, None, ())


def _smallest(problem: Problem, setting: str, most: float) -> float | None:
    """Bisect, since raising D or alpha never loses a plan."""

    def feasible(steps: int) -> bool:
        return bool(find_regions(replace(problem, **{setting: round(steps * STEP, 2)})))  # type: ignore[arg-type]

    candidates = range(
        math.floor(getattr(problem, setting) / STEP) or 1, math.ceil(most / STEP) + 1
    )
    first = bisect.bisect_left(candidates, True, key=feasible)
    return round(candidates[first] * STEP, 2) if first < len(candidates) else None


def _districts_to_leave_out(problem: Problem) -> tuple[int, ...]:
    """Of the connected groups that hold the required sites, take the one that fails least."""
    coverage, sites = coverage_of(problem), np.arange(len(problem.cost))
    needy = coverage.districts
    groups = (g for g in connected_groups(problem) if np.isin(problem.required, g).all())
    failed = (needy[coverage.served(np.isin(sites, group)) < 1] for group in groups)
    fewest = min(failed, key=lambda districts: problem.demand[districts].sum(), default=needy)
    return tuple(fewest.tolist()) if len(fewest) < len(needy) else ()
