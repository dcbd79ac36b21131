"""Check a plan from the raw distances. Shares no logic with the methods, on purpose."""

import math
from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from evcspp_core.model.arrays import Mask
from evcspp_core.model.problem import TOLERANCE, Problem
from evcspp_core.model.reasons import Gap, OverBudget, Reason, Shortfall, WrongStatus


def check(problem: Problem, stations: Iterable[int]) -> list[Reason]:
    """List the rules that these stations break. A valid plan gives an empty list."""
    built = sorted(set(stations))
    faults: list[Reason] = [
        WrongStatus(s, required=True) for s in problem.required if s not in built
    ]
    faults += [WrongStatus(site, required=False) for site in problem.excluded if site in built]
    if problem.budget is None:
        faults += _shortfalls(problem, built)
    elif (cost := math.fsum(problem.cost[built])) > problem.budget * (1 + TOLERANCE):
        faults.append(OverBudget(cost, problem.budget))
    return [*faults, *_gaps(problem, built)]


def demand_met(problem: Problem, stations: Iterable[int]) -> float:
    built = sorted(set(stations))
    lacking = math.fsum(short.demand - short.capacity for short in _shortfalls(problem, built))
    return max(0.0, math.fsum(problem.demand) - lacking) if built else 0.0


def _shortfalls(problem: Problem, built: list[int]) -> list[Shortfall]:
    """Groups that need more than is in their reach. Between them they lack all the unmet demand."""
    reach_km = problem.alpha * problem.range_km
    near = problem.district_km[:, built] <= reach_km * (1 + TOLERANCE)
    capacity, shortfalls = problem.capacity[built], []
    alone = [[district] for district in range(len(problem.demand))]
    for group in _starved_groups(problem, built, near) if problem.shared_capacity else alone:
        demand = math.fsum(problem.demand[group].tolist())
        offered = math.fsum(capacity[near[group].any(axis=0)].tolist())
        if offered < demand * (1 - TOLERANCE):
            shortfalls.append(Shortfall(tuple(group), demand, offered, reach_km))
    return shortfalls


def _starved_groups(problem: Problem, built: list[int], near: Mask) -> list[list[int]]:
    """The connected parts of the source's side of a minimum cut, in whole numbers."""
    import networkx as nx  # slow to load

    needy = np.flatnonzero(problem.demand > 0).tolist()
    unit = Fraction(2**60) / Fraction(min(problem.demand[needy].tolist(), default=1))
    count, graph = len(problem.demand), nx.DiGraph()
    graph.add_nodes_from(("source", "sink"))
    for district in needy:
        graph.add_edge("source", district, capacity=int(Fraction(problem.demand[district]) * unit))
        graph.add_edges_from((district, count + s) for s in np.flatnonzero(near[district]).tolist())
    for position, site in enumerate(built):
        graph.add_edge(
            count + position, "sink", capacity=int(Fraction(problem.capacity[site]) * unit)
        )
    residual = nx.flow.boykov_kolmogorov(graph, "source", "sink")
    open_arcs = nx.subgraph_view(
        residual, filter_edge=lambda a, b: residual[a][b]["flow"] < residual[a][b]["capacity"]
    )
    parts = nx.weakly_connected_components(graph.subgraph(nx.descendants(open_arcs, "source")))
    return [sorted(node for node in part if node < count) for part in parts]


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
