"""Explain why a problem has no plan."""

import networkx as nx
import numpy as np
from scipy.sparse import csgraph

from evcspp_core.model.arrays import Ints
from evcspp_core.model.problem import Problem
from evcspp_core.model.reasons import Gap, Reason, Shortfall
from evcspp_core.model.regions import ENOUGH, connected_groups, demand_shares, suffices


def diagnose(problem: Problem) -> tuple[Reason, ...]:
    """Name the districts that lack capacity or, if none does, the gaps that need bridging."""
    return tuple(_shortfalls(problem) or _gaps(problem))


def _shortfalls(problem: Problem) -> list[Shortfall]:
    capacity = problem.capacity.copy()
    capacity[list(problem.excluded)] = 0
    short = np.flatnonzero(problem.demand > 0)[demand_shares(problem).sum(axis=1) < ENOUGH]
    shortfalls = [
        Shortfall(
            district,
            demand=float(problem.demand[district]),
            capacity=float(capacity[problem.reach[district]].sum()),
            reach_km=problem.reach_km,
        )
        for district in short.tolist()
    ]
    return sorted(shortfalls, key=lambda shortfall: shortfall.capacity - shortfall.demand)


def _gaps(problem: Problem) -> list[Gap]:
    """Bridge the narrowest gaps until some groups suffice together, then drop needless ones."""
    groups = connected_groups(problem)
    shares = demand_shares(problem).tocsc()

    def enough(members: set[int]) -> bool:
        return suffices(problem, shares, np.concatenate([groups[member] for member in members]))

    tree = nx.Graph()
    for one, other in _bridges(problem, groups):
        tree.add_edge(one, other)
        if enough(joined := nx.node_connected_component(tree, one)):
            tree = tree.subgraph(joined).copy()
            break
    leaves = [group for group in tree if tree.degree(group) == 1]
    for leaf in leaves:  # grows while we walk it
        if len(tree) > 2 and enough(set(tree) - {leaf}):
            (neighbour,) = tree[leaf]
            tree.remove_node(leaf)
            if tree.degree(neighbour) == 1:
                leaves.append(neighbour)
    pairs = [sorted((groups[a].tolist(), groups[b].tolist()), key=len) for a, b in tree.edges]
    gaps = [Gap.between(problem, *pair) for pair in pairs]
    return sorted(gaps, key=lambda gap: -gap.km)


def _bridges(problem: Problem, groups: list[Ints]) -> list[tuple[int, int]]:
    """The pairs of groups on a minimum spanning tree, narrowest gap first."""
    order = np.concatenate(groups)
    starts = np.cumsum([0, *map(len, groups[:-1])])
    km = np.minimum.reduceat(problem.site_km[order][:, order], starts, axis=0)
    km = np.minimum.reduceat(km, starts, axis=1)
    tree = csgraph.minimum_spanning_tree(np.nan_to_num(km, posinf=1e300)).tocoo()
    return [(int(tree.row[i]), int(tree.col[i])) for i in np.argsort(tree.data, kind="stable")]
