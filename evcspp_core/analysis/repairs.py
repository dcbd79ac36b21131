"""The least change that gives a study with no plan a plan."""

import bisect
import math
from dataclasses import dataclass, replace

import numpy as np

from evcspp_core.model.problem import Problem
from evcspp_core.model.regions import ENOUGH, connected_groups, demand_shares, find_regions

STEP = 0.01
"""Repairs are whole hundredths: of a km for D, and of 1 for alpha."""


@dataclass(frozen=True)
class Repairs:
    """Each works alone. ``None``, or no districts, means that this kind of change cannot."""

    range_km: float | None
    alpha: float | None
    leave_out: tuple[int, ...]


def find_repairs(problem: Problem) -> Repairs:
    hops, drives = (
        km[np.isfinite(km)].max(initial=0) for km in (problem.site_km, problem.district_km)
    )
    return Repairs(
        range_km=_smallest(problem, "range_km", max(hops, drives / problem.alpha) + STEP),
        alpha=_smallest(problem, "alpha", 1),
        leave_out=_districts_to_leave_out(problem),
    )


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
    shares, needy = demand_shares(problem).tocsc(), np.flatnonzero(problem.demand > 0)
    groups = (g for g in connected_groups(problem) if np.isin(problem.required, g).all())
    failed = (needy[shares[:, group].sum(axis=1) < ENOUGH] for group in groups)
    fewest = min(failed, key=lambda districts: problem.demand[districts].sum(), default=needy)
    return tuple(fewest.tolist()) if len(fewest) < len(needy) else ()
