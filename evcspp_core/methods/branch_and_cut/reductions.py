"""Shrink a region without losing any plan that is cheaper than the best so far.

1. A site is required if some district cannot do without it.
2. A district is dropped if the required sites cover it, or if covering another covers it too.
3. A site is dropped if a Lagrangian bound shows that every plan with it is too dear.

All three rest on the single districts' rows, which every plan keeps under either coverage rule.
Dropping a row loses nothing when capacity is shared, since the rule itself keeps every district.
"""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from evcspp_core.methods.search import Search
from evcspp_core.model.arrays import Floats, Mask
from evcspp_core.model.coverage import ENOUGH, WHOLE
from evcspp_core.model.regions import Region

_STEPS = 150


def reduce(region: Region, built: Mask, search: Search) -> tuple[Region, Mask]:
    """Return the smaller region, and ``built``, a valid plan whose sites all stay, within it."""
    if search.is_done():
        return region, built
    region = _without_implied_districts(_with_forced_sites(region), search)
    bound, reduced_cost = _lagrangian_bound(region, search)
    search.prove(bound)
    keep = built | (bound + np.maximum(reduced_cost, 0) <= search.cost * (1 + 1e-9))
    smaller = region.restricted(keep)
    if len(smaller) < 0.8 * len(region):
        return reduce(smaller, built[keep], search)
    return smaller, built[keep]


def _with_forced_sites(region: Region) -> Region:
    shares = region.shares
    spare = np.repeat(shares.sum(axis=1) - ENOUGH, np.diff(shares.indptr))
    required = region.required.copy()
    required[shares.indices[shares.data > spare]] = True
    return replace(region, required=required)


def _without_implied_districts(region: Region, search: Search) -> Region:
    shares = region.shares[region.uncovered(region.required)]
    by_site = shares.tocsc()
    popularity = np.diff(by_site.indptr)
    dense = shares.toarray()
    keep = np.ones(shares.shape[0], dtype=bool)
    for row in np.argsort(np.diff(shares.indptr), kind="stable").tolist():
        if search.clock.is_over():
            break
        if not keep[row]:
            continue
        sites = shares.indices[shares.indptr[row] : shares.indptr[row + 1]]
        rarest = sites[popularity[sites].argmin()]
        others = by_site.indices[by_site.indptr[rarest] : by_site.indptr[rarest + 1]]
        others = others[keep[others] & (others != row)]
        for some in (sites[:: max(1, len(sites) // 12)], sites):  # a sample rules most out
            others = others[(dense[np.ix_(others, some)] >= dense[row, some]).all(axis=1)]
        keep[others] = False
    return replace(region, shares=shares[np.flatnonzero(keep)])


def _lagrangian_bound(region: Region, search: Search) -> tuple[float, Floats]:
    """Price the districts by subgradient steps, ignoring connection. Any prices give a bound."""
    paid = math.fsum(region.cost[region.required])
    cost = np.where(region.required, 0, region.cost)
    need = (ENOUGH - region.shares @ region.required.astype(np.int64)) / WHOLE
    shares = (
        sparse.diags_array(1 / need) @ region.shares @ sparse.diags_array(~region.required / WHOLE)
    )
    shares.data = np.minimum(shares.data, 1)
    by_site = shares.T.tocsr()
    prices = direction = np.zeros(len(need))
    best, best_reduced, pace, stalled = 0.0, cost, 1.0, 0
    for _ in range(_STEPS):
        reduced = cost - by_site @ prices
        bound = float(prices.sum() + reduced[reduced < 0].sum())
        if bound > best:
            best, best_reduced, stalled = bound, reduced, 0
        elif (stalled := stalled + 1) % 6 == 0:
            pace /= 2
        direction = 0.7 * direction + 0.3 * (1 - shares @ (reduced < 0))
        direction[(prices == 0) & (direction < 0)] = 0
        if not direction.any() or search.clock.is_over():
            break
        step = pace * (search.cost - paid - bound) / (direction @ direction)
        prices = np.maximum(prices + 0.3 * step * direction, 0)
    return paid + best, best_reduced
