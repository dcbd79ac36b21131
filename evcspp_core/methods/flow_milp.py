"""Methods I and III: for each root, a MILP in which a flow from the root joins the stations.

With ``x[k] = 1`` where site k is built, ``y`` the flow, and at most M stations::

    minimise    sum(cost[k] * x[k])
    subject to  sum(share[d, k] * x[k]) >= 1              for each district d
                x[root] = 1,  y[source, root] = sum(x)
                inflow(k) = x[k] + outflow(k)             for each site k
                inflow(k) <= (M - 1) * x[k]               for each site k but the root

Three additions keep the methods exact and make them quicker: the best plan so far is a cut-off,
a root that has been tried is barred, and a station other than the root needs a built neighbour.
"""

import math
import time
from collections.abc import Sequence

import highspy
import numpy as np
import pulp

from evcspp_core.methods import greedy
from evcspp_core.methods.search import Search
from evcspp_core.model.arrays import Floats, Mask
from evcspp_core.model.coverage import WHOLE
from evcspp_core.model.regions import Region

_SCALED_CUTOFF = 1e4  # keeps the solver's absolute tolerances small beside any unit of cost
_FINISHED = (
    highspy.HighsModelStatus.kOptimal,
    highspy.HighsModelStatus.kInfeasible,
    highspy.HighsModelStatus.kObjectiveBound,
)


def run_iterative(region: Region, search: Search) -> None:
    """Method I: every site is a root."""
    _try_roots(region, search, range(len(region)))


def run_effective(region: Region, search: Search) -> None:
    """Method III: the roots are one required site, or the fewest sites that serve a district."""
    if region.required.any():
        roots = np.flatnonzero(region.required)[:1]
    else:
        roots = region.servers(int(np.diff(region.shares.indptr).argmin()))
    _try_roots(region, search, roots.tolist())


def _try_roots(region: Region, search: Search, roots: Sequence[int]) -> None:
    greedy.run(region, search)
    allowed = np.ones(len(region), dtype=bool)
    bound, rows = math.inf, list[Floats]()
    for root in roots:
        if search.is_done():
            return
        bound = min(bound, _solve_root(region, search, root, allowed, rows))
        allowed[root] = False
        if region.required[root]:
            break  # every plan holds this root, so none is left for the others
    search.prove(bound)


def _solve_root(
    region: Region, search: Search, root: int, allowed: Mask, rows: list[Floats]
) -> float:
    """Offer the best plan that holds the root. Return a bound on any that would be cheaper.

    ``rows`` gathers the coverage rule's rows for groups of districts, as plans break them.
    """
    rejected: list[Mask] = []
    while True:
        cutoff = search.cost
        usable = allowed & (region.cost <= cutoff)
        if cutoff == 0 or not usable[root] or not region.suffices(usable):
            return math.inf
        scale = _SCALED_CUTOFF / cutoff
        formulated = _formulate(region, search, root, usable, scale)
        if formulated is None:
            return 0.0
        model, x = formulated
        for supply in rows:
            model += pulp.LpAffineExpression((v, supply[s]) for s, v in x.items() if supply[s]) >= 1
        for built in rejected:
            model += pulp.lpSum(1 - v if built[site] else v for site, v in x.items()) >= 1
        model.solve(_Highs(search))

        info = model.solverModel.getInfo()
        finished = model.solverModel.getModelStatus() in _FINISHED
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            values = model.solverModel.getSolution().col_value
            built = np.zeros(len(region), dtype=bool)
            built[[site for site, variable in x.items() if values[variable.index] > 0.5]] = True
            if not region.admits(built):  # by such a row, or within the solver's tolerance
                rows += [row.supply for row in region.coverage.broken_rows(built.astype(float))]
                rejected.append(built)
                continue
            search.offer(region, built)
        if not finished:
            return float(min(info.mip_dual_bound / scale, cutoff))
        if search.cost > cutoff / 100:  # otherwise the scale was too coarse to trust
            return math.inf


def _formulate(
    region: Region, search: Search, root: int, usable: Mask, scale: float
) -> tuple[pulp.LpProblem, dict[int, pulp.LpVariable]] | None:
    """Build the model, or return None if that leaves no time to solve it."""
    # PuLP cannot be interrupted while it hands a model to HiGHS, which takes longer than building.
    give_up = time.perf_counter() + search.clock.seconds_left() / 5

    def too_late() -> bool:
        return search.clock.is_over() or time.perf_counter() > give_up

    sites = np.flatnonzero(usable).tolist()
    most = int((np.cumsum(np.sort(region.cost[usable])) <= search.cost * 1.000001).sum())
    model = pulp.LpProblem("stations", pulp.LpMinimize)
    x = {site: model.add_variable(f"x{site}", 0, 1, pulp.LpInteger) for site in sites}
    for site in sites:
        x[site].lowBound = int(site == root or region.required[site])
    model += pulp.LpAffineExpression((x[site], region.cost[site] * scale) for site in sites)

    for row in range(region.shares.shape[0]):
        if too_late():
            return None
        start, end = region.shares.indptr[row : row + 2]
        shares = zip(region.servers(row), region.shares.data[start:end] / WHOLE, strict=True)
        model += pulp.LpAffineExpression((x[s], share) for s, share in shares if s in x) >= 1

    balance = {site: pulp.LpAffineExpression([(x[site], -1)]) for site in sites}
    from_source = model.add_variable("source", 0, most)
    model += from_source == pulp.lpSum(x.values())
    balance[root].addterm(from_source, 1)
    for site in sites:
        if too_late():
            return None
        if site == root:
            continue
        neighbours = np.flatnonzero(region.hops[site] & usable).tolist()
        arcs = [model.add_variable(f"y{other}_{site}", 0) for other in neighbours]
        for other, arc in zip(neighbours, arcs, strict=True):
            balance[site].addterm(arc, 1)
            balance[other].addterm(arc, -1)
        model += pulp.lpSum(arcs) <= (most - 1) * x[site]
        model += pulp.lpSum(x[other] for other in neighbours) >= x[site]
    for flow in balance.values():
        model += flow == 0
    return model, x


class _Highs(pulp.HiGHS):  # type: ignore[misc]
    """HiGHS under the search's clock. PuLP calls a timed-out run optimal, so we read HiGHS."""

    def __init__(self, search: Search) -> None:
        super().__init__(msg=False, gapRel=0, objective_bound=_SCALED_CUTOFF)
        self._search = search

    def callSolver(self, lp: pulp.LpProblem) -> None:  # noqa: N802
        lp.solverModel.setOptionValue("time_limit", self._search.clock.seconds_left())
        lp.solverModel.setOptionValue("mip_heuristic_run_feasibility_jump", False)  # ignores time
        lp.solverModel.cbMipInterrupt += lambda event: event.interrupt(self._search.clock.is_over())
        lp.solverModel.run()

    def findSolutionValues(self, lp: pulp.LpProblem) -> tuple[int, int]:  # noqa: N802
        return pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound
