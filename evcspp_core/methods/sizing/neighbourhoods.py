"""To meet all that can be met, neighbourhoods that share no site are sized apart.

A district that is short even with everything built needs every site in its reach at its largest.
If capacity is shared, such districts also use those sites up, by the minimum cut.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from evcspp_core.methods.clock import Clock
from evcspp_core.methods.sizing.first_sizes import greedy_layout
from evcspp_core.methods.sizing.size_milp import Aim, Question
from evcspp_core.methods.sizing.size_search import SizeSearch
from evcspp_core.methods.sizing.town import Layout, Town
from evcspp_core.model.arrays import Ints


class Neighbourhoods:
    """The searches for the least cost in each, which ignore the connection rule."""

    def __init__(self, town: Town, largest: Layout, clock: Clock) -> None:
        short = np.concatenate([np.zeros(0, dtype=np.int64), *largest.short_groups])
        is_forced = town.sites_near(short)
        self._town = town = replace(town, smallest=np.where(is_forced, town.largest, town.smallest))
        others = np.setdiff1d(np.arange(len(town.demand)), short)
        links = (town.reach[others] > 0)[:, ~is_forced]
        _, piece = csgraph.connected_components(
            sparse.block_array([[None, links], [links.T, None]])
        )
        self.searches: list[SizeSearch] = []
        for number in np.unique(piece[: len(others)]):
            districts = others[piece[: len(others)] == number]
            sites = np.flatnonzero(town.sites_near(districts) & ~(is_forced & town.is_shared))
            part = town.part(sites, districts)
            question = Question(aim=Aim.LEAST_COST, level=float(part.demand.sum()))
            search = SizeSearch(part, question, clock)
            if not search.offer(greedy_layout(part, question.level, question.money)):
                search.offer(part.layout(part.largest))
            self.searches.append(search)
        self.searches.sort(key=lambda search: len(search.town))

    def sizes(self) -> Ints:
        """The best plans of all, as one for the whole town."""
        sizes = self._town.smallest.copy()
        for search in self.searches:
            best = search.town.largest if search.best is None else search.best.sizes
            sizes[np.searchsorted(self._town.sites, search.town.sites)] = best
        return sizes

    def bound(self) -> float:
        """What no plan that meets all that can be met can undercut."""
        bound = float(self._town.costs_at(self._town.smallest).sum())
        for search in self.searches:
            least = search.score if search.is_proved else search.bound
            bound += least - float(search.town.costs_at(search.town.smallest).sum())
        return bound
