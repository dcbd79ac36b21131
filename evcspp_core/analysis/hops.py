"""The drives that join a plan's stations."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csgraph

from evcspp_core.model.arrays import Floats


def shortest_hops(site_km: Floats, stations: Sequence[int]) -> list[tuple[int, int, float]]:
    """The least driving that joins the stations: a minimum spanning tree, as (site, site, km)."""
    km = site_km[np.ix_(stations, stations)]
    # SciPy reads 0 as no edge. Adding the same to every hop leaves the tree as it was.
    tree = csgraph.minimum_spanning_tree(np.where(np.isfinite(km), km + 1, 0)).tocoo()
    return [
        (stations[a], stations[b], float(km[a, b])) for a, b in zip(tree.row, tree.col, strict=True)
    ]
