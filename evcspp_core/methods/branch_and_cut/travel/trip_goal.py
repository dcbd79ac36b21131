"""The shortest trips as a goal for the tree.

After the sites' x and the districts' z comes a variable y for each pair: the share of the
district's demand that goes to the site. The rows are those in ``trip_bound``. The plan must meet
all that the best one does, so unless capacity is shared, z is what the stations offer, and y takes
the nearest.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from evcspp_core.methods.branch_and_cut.aim_search import AimSearch
from evcspp_core.methods.branch_and_cut.demand_goals import LevelGoal
from evcspp_core.methods.branch_and_cut.pairs import Pairs
from evcspp_core.methods.cut import Cut
from evcspp_core.model.arrays import Floats, Ints, Mask
from evcspp_core.model.regions import Region

_SCALE = 1e4  # the best plan's mean trip, in the solver's units
_PRECISION = 1e-4  # the share by which the solver may understate a trip that is called shortest


class ShortestTrips(LevelGoal):
    def __init__(
        self,
        region: Region,
        search: AimSearch,
        useful: Mask,
        pairs: Pairs,
        offer: Callable[[Mask], object],
    ) -> None:
        """Only the ``useful`` sites and these pairs are used. ``offer`` takes each plan found."""
        super().__init__(region, search, search.met)
        assert search.travel_km
        self._pairs, self._offer = pairs, offer
        self._scale = _SCALE / search.travel_km
        demand_km = region.coverage.demand[pairs.district] * pairs.km / search.met
        self.objective: Floats = np.concatenate([self.usable * 0, demand_km * self._scale])
        self.usable[: self.sites] = useful
        self.usable = np.concatenate([self.usable, np.ones(len(pairs))])
        self.cutoff = _SCALE * (1 - 1e-7)
        self._pruned_above = math.inf

    def rows(self) -> Iterator[Cut]:
        """The rows of the level, and those that send each district to open stations."""
        yield from super().rows()
        pairs, coverage = self._pairs, self.region.coverage
        y = self.sites + len(self.weights) + np.arange(len(pairs))
        for district, mine in enumerate(_grouped(pairs.district, len(self.weights))):
            yield Cut((*y[mine].tolist(), self.sites + district), (1,) * len(mine) + (-1,), 0)
        for variable, site in zip(y.tolist(), pairs.site.tolist(), strict=True):
            if not self.region.required[site]:
                yield Cut((site, variable), (1, -1), 0)
        if coverage.rows_are_complete:
            return
        for site, mine in enumerate(_grouped(pairs.site, self.sites)):
            demand = coverage.demand[pairs.district[mine]]
            if demand.sum() > coverage.capacity[site]:
                load = demand / max(coverage.capacity[site], demand.max())
                room = coverage.capacity[site] / max(coverage.capacity[site], demand.max())
                yield Cut((site, *y[mine].tolist()), (room, *(-load).tolist()), 0)

    def improve(self, values: Callable[[], Floats], step: int) -> Floats | None:
        """None, since plans are improved before the tree starts."""
        return None

    def record(self, values: Floats) -> None:
        """Take a plan that the tree has found."""
        self._offer(values[: self.sites] > 0.5)
        # The tree prunes by its own figure for a plan, so it proves no more if that is too low.
        claimed = float(self.objective @ values[: len(self.objective)])
        if claimed < (self.search.travel_km or 0) * self._scale * (1 - _PRECISION):
            self._pruned_above = min(self._pruned_above, claimed)

    def prove(self, bound: float) -> None:
        """Take the tree's bound on trips, if it is for the demand that the best plan meets."""
        if math.isclose(self.search.met, self.least_met, abs_tol=2 * self.search.slack):
            self.search.prove_travel(self.region, min(bound, self._pruned_above) / self._scale)


def _grouped(keys: Ints, count: int) -> list[Ints]:
    """For each key from 0 up to the count, the positions at which it stands."""
    order = np.argsort(keys, kind="stable")
    return np.split(order, np.searchsorted(keys[order], np.arange(1, count)))
