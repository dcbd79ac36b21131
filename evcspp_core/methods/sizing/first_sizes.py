"""A first plan, quickly: keep buying the size that meets the most demand for its cost."""

import heapq
import math

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from evcspp_core.methods.sizing.town import Layout, Town
from evcspp_core.model.arrays import Floats, Ints, Mask

_Step = tuple[float, int, int]
"""The cost for each unit of demand, a site, and its new size."""


def greedy_layout(
    town: Town, level: float, money: float, start: Ints | None = None
) -> Layout | None:
    """A connected plan that comes as near the level as it can for the money, if one is found.

    It keeps all of ``start``, or else of the smallest sizes.
    """
    seed = joined(town, town.smallest if start is None else start)
    if town.costs_at(seed).sum() > money:
        return None
    layout = _Buyer(town, level, money, stays_connected=False).grow(seed)
    if not town.is_connected(layout.sizes):
        layout = town.layout(joined(town, layout.sizes))
    if layout.cost > money:
        layout = _Buyer(town, level, money, stays_connected=True).grow(seed)
    return layout


def joined(town: Town, sizes: Ints) -> Ints:
    """These sizes, with the smallest stations along cheap paths that make one network of them."""
    if town.hops is None or not sizes.any():
        return sizes
    sizes, hops = sizes.copy(), town.hops
    tiny = 1e-9 * (town.cost.max() or 1)
    while True:
        built = np.flatnonzero(sizes)
        count, piece = csgraph.connected_components(hops[built][:, built])
        if count == 1:
            return sizes
        prices = np.where(sizes > 0, 0, town.cost)[hops.indices] + tiny
        paths = sparse.csr_array((prices, hops.indices, hops.indptr), hops.shape)
        price, previous, _ = csgraph.dijkstra(
            paths, indices=built[piece == 0], min_only=True, return_predecessors=True
        )
        site = built[piece != 0][price[built[piece != 0]].argmin()]
        while site >= 0:
            sizes[site], site = max(sizes[site], 1), previous[site]


class _Buyer:
    def __init__(self, town: Town, level: float, money: float, *, stays_connected: bool) -> None:
        self._town, self._level, self._money = town, level, money
        self._stays_connected = stays_connected
        self._options = np.diff(town.reach.indptr)

    def grow(self, seed: Ints) -> Layout:
        """Serve districts directly first. Then add where that would let others be sent on."""
        town = self._town
        layout = town.layout(seed)
        self._sizes = seed.copy()
        self._left, self._wanted = self._money - layout.cost, self._level - layout.met
        self._unmet = town.demand - town.served(layout.sent)
        self._serve_directly()
        while True:
            layout = town.layout(self._sizes.copy())
            self._wanted = self._level - layout.met
            lacks = town.demand - town.served(layout.sent)
            bought = [self._help(group, lacks[group].sum()) for group in layout.short_groups]
            if not any(bought):
                return layout

    def _serve_directly(self) -> None:
        town = self._town
        queue = [step for site in range(len(town)) if (step := self._direct_step(site))]
        heapq.heapify(queue)
        out_of_range: list[_Step] = []
        while queue and self._wanted > 0:
            step = self._direct_step(heapq.heappop(queue)[1])
            if step and queue and step > queue[0]:  # it has become worse value
                heapq.heappush(queue, step)
            elif step and not self._may_build()[step[1]]:
                out_of_range.append(step)
            elif step:
                self._allot(step[1], self._buy(step))
                for waiting in (step, *out_of_range):
                    heapq.heappush(queue, waiting)
                out_of_range.clear()

    def _direct_step(self, site: int) -> _Step | None:
        town, districts = self._town, self._districts_of(site)
        unmet = self._unmet[districts]
        step = self._step(site, unmet.sum(keepdims=True) if town.is_shared else unmet)
        if step is None:
            return None
        mean_weight = float((unmet * town.weight[districts]).sum() / unmet.sum())
        return step[0] / mean_weight, *step[1:]

    def _help(self, group: Ints, lack: float) -> bool:
        town = self._town
        sites = np.flatnonzero(
            town.sites_near(group) & (self._sizes < town.largest) & self._may_build()
        )
        needs = np.array([lack])
        steps = [self._step(site, needs) for site in sites.tolist()] if self._wanted > 0 else []
        best = min(filter(None, steps), default=None)
        if best:
            self._wanted -= min(lack, self._buy(best))
        return best is not None

    def _step(self, site: int, needs: Floats) -> _Step | None:
        """The best value among a site's next size and those that just meet these needs."""
        town, size = self._town, int(self._sizes[site])
        largest, each, price = (
            int(town.largest[site]),
            town.point_capacity[site],
            town.point_cost[site],
        )
        need = min(needs.max(initial=0), self._wanted)
        if size == largest or need <= 0:
            return None
        first, first_price = (each, price) if size else (town.capacity[site], town.cost[site])
        most = largest - size - 1
        if price > 0:
            most = int(min(most, max(0, self._left - first_price) / price))
        enough = min(most, max(0, math.ceil((need - first) / each))) if most else 0
        steps = []
        for more in {0, max(0, enough - 1), enough}:
            gain = min(np.minimum(needs, first + more * each).sum(), self._wanted)
            if gain > 0 and first_price + more * price <= self._left:
                steps.append(((first_price + more * price) / gain, site, size + 1 + more))
        return min(steps, default=None)

    def _buy(self, step: _Step) -> float:
        """Return the capacity that is added."""
        town, (_, site, size) = self._town, step
        is_new, points = self._sizes[site] == 0, size - max(1, self._sizes[site])
        self._sizes[site] = size
        self._left -= is_new * town.cost[site] + points * town.point_cost[site]
        return float(is_new * town.capacity[site] + points * town.point_capacity[site])

    def _allot(self, site: int, capacity: float) -> None:
        """With shared capacity, the heaviest come first, then those with the fewest other sites."""
        districts = self._districts_of(site)
        districts = districts[np.lexsort((self._options[districts], -self._town.weight[districts]))]
        unmet = self._unmet[districts]
        taken_before = unmet.cumsum() - unmet if self._town.is_shared else 0
        given = np.clip(capacity - taken_before, 0, unmet)
        self._unmet[districts] -= given
        self._wanted -= given.sum()

    def _districts_of(self, site: int) -> Ints:
        reached = self._town.reached
        return np.asarray(reached.indices[reached.indptr[site] : reached.indptr[site + 1]])

    def _may_build(self) -> Mask:
        hops, built = self._town.hops, self._sizes > 0
        if hops is None or not self._stays_connected or not built.any():
            return np.ones(len(built), dtype=bool)
        return np.asarray(built | (hops @ built))
