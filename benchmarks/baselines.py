"""What our methods are timed against."""

import math
import time

import numpy as np
import pulp
from scipy import optimize, sparse

from evcspp_core import Problem


def untuned_method_iii(problem: Problem, cap_seconds: float) -> float | None:
    """Method III as the paper writes it, on HiGHS. Return the cost, or None if out of time."""
    deadline, sites, best = time.perf_counter() + cap_seconds, range(len(problem.cost)), math.inf
    n = len(sites)
    for root in np.flatnonzero(problem.reach[problem.reach.sum(axis=1).argmin()]):
        model = pulp.LpProblem()
        x = [model.add_variable(f"x{k}", int(k == root), 1, pulp.LpInteger) for k in sites]
        y = {(j, k): model.add_variable(f"y{j}_{k}", 0) for j, k in np.argwhere(problem.hops)}
        source = model.add_variable("source", 0, n)
        model += pulp.lpDot(problem.cost.tolist(), x)
        model += source == pulp.lpSum(x)
        for (_, k), flow in y.items():
            model += flow <= n * x[k]
        for k in sites:
            near, linked = np.flatnonzero(problem.reach[k]), np.flatnonzero(problem.hops[k])
            model += pulp.lpSum(problem.capacity[j] * x[j] for j in near) >= problem.demand[k]
            model += pulp.lpSum(y[j, k] - y[k, j] for j in linked) + int(k == root) * source == x[k]
        model.solve(pulp.HiGHS(msg=False, timeLimit=max(0.01, deadline - time.perf_counter())))
        if time.perf_counter() >= deadline:
            return None
        if model.sol_status == pulp.LpSolutionOptimal:
            best = min(best, model.objective.value())
    return best


def assignment_milp(
    problem: Problem, money: float, met: float, seconds: float, *, tight: bool
) -> float:
    """The mean trip that a plain MILP on HiGHS finds in the time, with capacity shared.

    It has a variable for every pair in reach, and if it is ``tight``, a row for each that ties it
    to its site. It ignores connection, which only helps it. No solution gives infinity.
    """
    district, site = np.nonzero(problem.reach & (problem.demand > 0)[:, None])
    districts, sites, pairs = len(problem.demand), len(problem.cost), len(site)
    demand, each = problem.demand[district], np.arange(pairs)
    of_district = sparse.csr_array((np.ones(pairs), (district, each)), (districts, pairs))
    of_site = sparse.csr_array((np.ones(pairs), (site, each)), (sites, pairs))
    blocks = [
        [None, of_district],
        [-sparse.diags_array(problem.capacity), of_site * demand],
        [-of_site.T[: pairs * tight], sparse.eye_array(pairs * tight, pairs)],
        [sparse.csr_array([problem.cost / money]), None],
        [None, sparse.csr_array([-demand / met])],
    ]
    most = np.concatenate(
        [np.ones(districts), np.zeros(sites + pairs * tight), [1 + 1e-9, -1 + 1e-7]]
    )
    least = np.isin(np.arange(sites + pairs), problem.required)
    result = optimize.milp(
        np.concatenate([np.zeros(sites), demand * problem.district_km[district, site] / met]),
        constraints=optimize.LinearConstraint(sparse.block_array(blocks), ub=most),
        integrality=np.arange(sites + pairs) < sites,
        bounds=optimize.Bounds(least, 1),
        options={"time_limit": seconds},
    )
    return math.inf if result.fun is None else result.fun
