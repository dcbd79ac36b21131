"""Rows that a plan breaks if its stations do not form one network."""

import numpy as np
from scipy.sparse import csgraph

from evcspp_core.methods.cut import Cut
from evcspp_core.methods.sizing.town import Town
from evcspp_core.model.arrays import Ints, Mask


def connection_cuts(town: Town, sizes: Ints, least_met: float) -> list[Cut]:
    """A wall around each piece of a plan, by the rule in ``branch_and_cut/separation.py``.

    Plans that meet less than ``least_met`` may be cut off too.
    """
    hops, built = town.hops, np.flatnonzero(sizes)
    assert hops is not None
    count, piece = csgraph.connected_components(hops[built][:, built])
    cuts = []
    for number in range(count):
        inside = np.isin(np.arange(len(town)), built[piece == number])
        beyond = np.flatnonzero(~inside & ~(hops @ inside))
        _, region = csgraph.connected_components(hops[beyond][:, beyond])
        other = built[piece != number][0]
        far_side = np.isin(np.arange(len(town)), beyond[region == region[beyond == other]])
        wall = (hops @ far_side) & ~far_side
        near_side = ~far_side & ~wall
        weights, least = wall.astype(np.int64), 1
        for site, opposite in ((built[piece == number][0], far_side), (other, near_side)):
            if _may_hold_plan(town, opposite, least_met):
                weights[site], least = -1, least - 1
        cuts.append(Cut.of(weights, least))
    return cuts


def _may_hold_plan(town: Town, side: Mask, least_met: float) -> bool:
    if (town.smallest[~side] > 0).any():
        return False
    return town.layout(town.largest * side).met >= least_met * (1 - 1e-6)
