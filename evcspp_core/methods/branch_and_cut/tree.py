"""The MILP on site variables alone, in SCIP, with our cuts and heuristics plugged in."""

import math
from typing import Any

import numpy as np
import pyscipopt as scip
from pyscipopt import SCIP_EVENTTYPE, SCIP_HEURTIMING, SCIP_PARAMSETTING, SCIP_RESULT

from evcspp_core.methods.branch_and_cut.cut import Cut
from evcspp_core.methods.branch_and_cut.heuristics import EASY_SITES, EASY_STEPS, Heuristics
from evcspp_core.methods.branch_and_cut.separation import Separator
from evcspp_core.methods.search import Search
from evcspp_core.model.arrays import Floats, Mask
from evcspp_core.model.regions import WHOLE, Region

_Result = dict[str, Any]
_PARAMETERS = {
    # These reason from the rows that they can see, and cannot see the cuts to come.
    "misc/usesymmetry": 0,
    "misc/allowstrongdualreds": False,
    "constraints/components/maxprerounds": 0,
    "constraints/components/propfreq": -1,
    "presolving/maxrestarts": 0,
    "estimation/restarts/restartpolicy": "n",
    "misc/catchctrlc": False,
    # On the sparse benchmarks zero-half cuts raise the bound, while the denser kinds slow the LP.
    "separating/maxrounds": 2,
    "separating/zerohalf/freq": 3,
    "separating/zerohalf/maxroundsroot": -1,
    "separating/zerohalf/maxsepacutsroot": 500,
    "separating/zerohalf/maxcutcands": 5000,
    "cutselection/hybrid/minorthoroot": 0.3,
    "separating/gomory/freq": -1,
    "separating/aggregation/freq": -1,
    "branching/relpscost/maxreliable": 1,
}


def branch_and_cut(region: Region, heuristics: Heuristics, search: Search) -> None:
    tree = _Tree(region, heuristics, search)
    if tree.formulate():
        tree.solve()


class _Tree:
    def __init__(self, region: Region, heuristics: Heuristics, search: Search) -> None:
        self.region, self.heuristics, self.search = region, heuristics, search
        self.separator = Separator(region, search)
        self.model = scip.Model()
        self.x: list[Any] = []
        self._paid = math.fsum(region.cost[region.required])
        self._cutoff = search.cost
        self._scale = _objective_scale(region.cost[~region.required], search.cost - self._paid)

    def formulate(self) -> bool:
        """Build the model, unless time runs out first."""
        model, region = self.model, self.region
        model.hideOutput()
        model.setPresolve(SCIP_PARAMSETTING.FAST)
        model.setHeuristics(SCIP_PARAMSETTING.OFF)  # blind to connection, so they rarely succeed
        model.setParams(_PARAMETERS)
        model.setParam("separating/maxstallroundsroot", 30 if len(region) > EASY_SITES else 4)
        for cost, required in zip(region.cost.tolist(), region.required.tolist(), strict=True):
            useless = not required and cost > self._cutoff
            objective = 0 if required or useless else cost * self._scale
            self.x.append(model.addVar(vtype="B", lb=required, ub=not useless, obj=objective))
        terms = [scip.scip.Term(variable) for variable in self.x]
        for row in range(region.shares.shape[0]):
            if self.search.is_over():
                return False
            start, end = region.shares.indptr[row : row + 2]
            shares = np.maximum(region.shares.data[start:end] / WHOLE, 1e-6).tolist()
            supply = {terms[s]: share for s, share in zip(region.servers(row), shares, strict=True)}
            model.addCons(scip.Expr(supply) >= 1)
        model.setObjlimit((self._cutoff - self._paid) * self._scale)

        connection = _Connection(self)
        model.includeConshdlr(
            connection,
            "connection",
            "",
            sepapriority=1,
            enfopriority=-1,
            chckpriority=-9_000_000,
            sepafreq=1,
        )
        model.addPyCons(model.createCons(connection, "connection", propagate=False))
        timing = SCIP_HEURTIMING.DURINGLPLOOP | SCIP_HEURTIMING.AFTERLPNODE
        model.includeHeur(_Plans(self), "plans", "", "p", timingmask=timing)
        events = [SCIP_EVENTTYPE.LPSOLVED, SCIP_EVENTTYPE.NODESOLVED, SCIP_EVENTTYPE.BESTSOLFOUND]
        model.attachEventHandlerCallback(lambda _model, _event: self.take_stock(), events)
        return True

    def solve(self) -> None:
        self.model.setParam("limits/time", min(self.search.seconds_left(), 1e9))
        self.model.optimizeNogil()
        self._collect(finished=self.model.getStatus() in ("optimal", "infeasible"))
        self.model.free()

    def is_hard(self) -> bool:
        return len(self.region) > EASY_SITES or self.model.getNLPs() >= EASY_STEPS

    def take_stock(self) -> None:
        self._collect(finished=False)
        if self.search.is_over() and self.model.getStage() == scip.SCIP_STAGE.SOLVING:
            self.model.interruptSolve()

    def _collect(self, *, finished: bool) -> None:
        if self.model.getNSols():
            solution = self.model.getBestSol()
            cost = self._paid + self.model.getSolObjVal(solution) / self._scale
            if cost < self.search.cost * (1 - 1e-12):
                self.heuristics.offer(self.values(solution) > 0.5)
        if self.search.cost > self._cutoff / 100:
            bound = self._paid + self.model.getDualbound() / self._scale
            self.search.prove(math.inf if finished else bound)

    def values(self, solution: Any = None) -> Floats:
        """A solution's values or, by default, the current LP's."""
        return np.array([self.model.getSolVal(solution, variable) for variable in self.x])

    def add_row(self, cut: Cut) -> bool:
        """Add a cut to the LP. Return whether that rules the node out."""
        model = self.model
        row = model.createEmptyRowUnspec(lhs=cut.least, local=False)
        model.cacheRowExtensions(row)
        for site, weight in zip(cut.sites, cut.weights, strict=True):
            model.addVarToRow(row, model.getTransformedVar(self.x[site]), weight)
        model.flushRowExtensions(row)
        infeasible = model.addCut(row, forcecut=True)
        model.addPoolCut(row)
        model.releaseRow(row)
        return bool(infeasible)

    def add_constraint(self, cut: Cut) -> None:
        terms = (weight * self.x[site] for site, weight in zip(cut.sites, cut.weights, strict=True))
        self.model.addCons(scip.quicksum(terms) >= cut.least, removable=True)

    def submit(self, built: Mask) -> bool:
        solution = self.model.createOrigSol()
        for site in np.flatnonzero(built):
            self.model.setSolVal(solution, self.x[site], 1)
        return bool(self.model.trySol(solution, printreason=False))


class _Connection(scip.Conshdlr):  # type: ignore[misc]
    """The connection rule, which SCIP learns only through the cuts that we give it."""

    def __init__(self, tree: _Tree) -> None:
        self.tree = tree

    def conscheck(self, _constraints: Any, solution: Any, *_: Any) -> _Result:
        valid = self.tree.region.admits(self.tree.values(solution) > 0.5)
        return {"result": SCIP_RESULT.FEASIBLE if valid else SCIP_RESULT.INFEASIBLE}

    def consenfolp(self, *_: Any) -> _Result:
        cuts = self.tree.separator.cuts_for_plan(self.tree.values() > 0.5)
        for cut in cuts:
            self.tree.add_constraint(cut)
        return {"result": SCIP_RESULT.CONSADDED if cuts else SCIP_RESULT.FEASIBLE}

    def consenfops(self, *_: Any) -> _Result:
        valid = self.tree.region.admits(self.tree.values() > 0.5)
        return {"result": SCIP_RESULT.FEASIBLE if valid else SCIP_RESULT.INFEASIBLE}

    def conssepalp(self, *_: Any) -> _Result:
        tree = self.tree
        tree.take_stock()
        x = tree.values()
        cuts = tree.separator.wall_cuts(x, by_flow=tree.is_hard())
        if tree.is_hard() and self.model.getDepth() == 0:  # deeper down, branching is quicker
            cuts += tree.separator.partition_cuts(x)
        if any(tree.add_row(cut) for cut in cuts):
            return {"result": SCIP_RESULT.CUTOFF}
        return {"result": SCIP_RESULT.SEPARATED if cuts else SCIP_RESULT.DIDNOTFIND}

    def conslock(self, constraint: Any, kind: int, positive: int, negative: int) -> None:
        # Building a site can break the rule, and so can dropping one.
        for variable in self.tree.x:
            locked = variable if constraint.isOriginal() else self.model.getTransformedVar(variable)
            self.model.addVarLocksType(locked, kind, positive + negative, positive + negative)


class _Plans(scip.Heur):  # type: ignore[misc]
    """Turns the LP's values into plans."""

    def __init__(self, tree: _Tree) -> None:
        self.tree = tree

    def heurexec(self, *_: Any) -> _Result:
        tree, before = self.tree, self.tree.search.cost
        if self.model.getLPSolstat() == scip.SCIP_LPSOLSTAT.OPTIMAL:
            tree.heuristics.follow(tree.values, self.model.getNLPs())
        found = tree.search.cost < before and tree.submit(tree.heuristics.best)
        return {"result": SCIP_RESULT.FOUNDSOL if found else SCIP_RESULT.DIDNOTFIND}


def _objective_scale(cost: Floats, cutoff: float) -> float:
    """Scale so that tolerances suit any unit of cost, and to whole numbers where that is exact.

    With whole numbers SCIP can round its bounds up.
    """
    cost = cost[(cost > 0) & (cost <= cutoff)]
    if len(cost) and cutoff <= cost.min() * 1e4:
        for parts in range(1, 11):
            scaled = cost * (scale := parts / float(cost.min()))
            if np.allclose(scaled, scaled.round(), rtol=1e-13, atol=0):
                return scale
    return 1e4 / cutoff
