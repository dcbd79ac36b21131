"""Better plans by sizing one neighbourhood anew at a time, with all else as it is."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from evcspp_core.methods.clock import Clock
from evcspp_core.methods.sizing.size_milp import Aim, Question, Setup, SizeMilp
from evcspp_core.methods.sizing.town import Layout, Town
from evcspp_core.model.arrays import Floats, Ints, Mask

_SECONDS = 0.3
_NEAREST = 8
_QUICK: dict[str, Any] = {  # many rough solves beat a few thorough ones
    "mip_max_nodes": 50,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


class Windows:
    """Draws neighbourhoods, and makes them larger while they are quick to solve."""

    def __init__(
        self, town: Town, question: Question, clock: Clock, focus: Ints | None = None
    ) -> None:
        self._town, self._question, self._clock = town, question, clock
        self._random = np.random.default_rng(clock.seed % 2**32)
        self._stations = 4.0
        self._seeds = np.arange(len(town.demand)) if focus is None else focus
        pairs, districts = town.pairs, len(town.demand)
        size = districts + len(town)
        ends = pairs.district, districts + pairs.site
        self._links = sparse.csr_array((pairs.km + 1e-6, ends), shape=(size, size))

    def improve(self, layout: Layout) -> tuple[Ints, Floats] | None:
        """Sizes and flows that are at least as good in one neighbourhood, if they differ."""
        town, question = self._town, self._question
        is_free = self._draw(layout)
        districts = np.unique(town.reached[is_free].indices)
        sites = np.flatnonzero(is_free | (town.sites_near(districts) & (layout.sizes > 0)))
        window = replace(
            town.part(sites, districts),
            smallest=np.where(is_free, town.smallest, layout.sizes)[sites],
            largest=np.where(is_free, town.largest, layout.sizes)[sites],
        )
        inside = np.isin(town.pairs.district, districts) & np.isin(town.pairs.site, sites)
        sizes, sent = layout.sizes[sites], layout.sent[inside]
        here = Layout(sizes, window.costs_at(sizes).sum(), window.met_by(sent), sent, [])
        has_flows = town.is_shared or question.aim is Aim.SHORTEST_TRIPS
        setup = Setup(
            pairs=(nearest_pairs(window, _NEAREST) | (sent > 0)) & has_flows,
            is_relaxed=not has_flows,
            taken=town.loads(layout.sent * ~inside)[sites] * (1 - 1e-9),
        )
        local = Question(
            aim=question.aim,
            level=min(question.level - (layout.met - here.met), here.met),
            money=question.money - (layout.cost - here.cost),
        )
        started = self._clock.seconds()
        answer = SizeMilp(window, local, setup).solve(here, self._clock, seconds=_SECONDS, **_QUICK)
        is_quick = self._clock.seconds() - started < _SECONDS / 3
        self._stations = min(max(2, self._stations * (1.1 if is_quick else 0.9)), 60)
        if answer.sizes is None or np.array_equal(answer.sizes, sizes):
            return None
        new_sizes, new_sent = layout.sizes.copy(), layout.sent.copy()
        new_sizes[sites], new_sent[inside] = answer.sizes, answer.sent
        return new_sizes, new_sent

    def _draw(self, layout: Layout) -> Mask:
        """The stations nearest to a district or two, and some of the other sites among them."""
        town, random = self._town, self._random
        districts = len(town.demand)
        is_apart = self._question.level < town.total * (1 - 1e-9) and random.random() < 0.5
        seeds = random.choice(self._seeds, size=1 + is_apart)
        km = csgraph.dijkstra(self._links, directed=False, indices=seeds, min_only=True)[districts:]
        order = np.lexsort((random.random(len(town)), km))
        is_built = layout.sizes[order] > 0
        stations = math.ceil(self._stations)
        among = order[~is_built & (is_built.cumsum() <= stations)]
        others = order[~is_built][: max(len(among), 3 * stations)]
        is_free = np.zeros(len(town), dtype=bool)
        is_free[order[is_built][: 2 * stations]] = True
        is_free[random.permutation(others)[: 3 * stations]] = True
        return is_free


def nearest_pairs(town: Town, count: int) -> Mask:
    """The pairs of each district with its nearest sites."""
    district = town.pairs.district
    return np.arange(len(district)) - np.searchsorted(district, district) < count
