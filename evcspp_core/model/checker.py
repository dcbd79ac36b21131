"""Check a plan from the raw distances. Shares no logic with the methods, on purpose."""

import math
from collections.abc import Iterable

import numpy as np

from evcspp_core.model.problem import TOLERANCE, Problem
from evcspp_core.model.reasons import Gap, Reason, Shortfall, WrongStatus


def check(problem: Problem, stations: Iterable[int]) -> list[Reason]:
    """List the rules that these stations break. A valid plan gives an empty list."""
    built = sorted(set(stations))
    return [
        *(WrongStatus(site, required=True) for site in problem.required if site not in built),
        *(WrongStatus(site, required=False) for site in problem.excluded if site in built),
        *_shortfalls(problem, built),
        *_gaps(problem, built),
    ]


def _shortfalls(problem: Problem, built: list[int]) -> Iterable[Shortfall]:
    reach_km = problem.alpha * problem.range_km
    capacity = problem.capacity[built]
    for district, demand in enumerate(problem.demand.tolist()):
        near = problem.district_km[district, built] <= reach_km * (1 + TOLERANCE)
        offered = math.fsum(capacity[near].tolist())
        if offered < demand * (1 - TOLERANCE):
            yield Shortfall(district, demand, offered, reach_km)


def _gaps(problem: Problem, built: list[int]) -> Iterable[Gap]:
    sites = np.array(built, dtype=np.int64)
    unvisited = np.ones(len(sites), dtype=bool)
    groups = []
    while unvisited.any():
        group = [int(sites[unvisited][0])]
        unvisited &= sites != group[0]
        for site in group:  # grows while we walk it
            near = unvisited & (problem.site_km[site, sites] <= problem.range_km * (1 + TOLERANCE))
            group.extend(sites[near].tolist())
            unvisited &= ~near
        groups.append(group)
    groups.sort(key=len, reverse=True)
    for group in groups[1:]:
        yield Gap.between(problem, group, sorted(set(built) - set(group)))
