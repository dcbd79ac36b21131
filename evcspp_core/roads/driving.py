"""Shortest drives between points on the roads, with SciPy's Dijkstra."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from evcspp_core.model.arrays import Floats, Ints
from evcspp_core.roads.network import Roads
from evcspp_core.roads.shortcuts import shrink
from evcspp_core.roads.snapping import Anchors

_WORTH_SHRINKING = 40  # searches
_BATCH_CELLS = 4_000_000  # a search returns km to every junction, so origins go in batches


def drive_km(roads: Roads, origins: Anchors, targets: Anchors) -> Floats:
    """Origins by targets, ``inf`` where there is no route. Searches from the shorter list."""
    if len(origins) <= len(targets):
        km = _search(roads.forward, exits(roads, origins), entries(roads, targets))
    else:
        km = _search(roads.backward, entries(roads, targets), exits(roads, origins)).T
    return np.minimum(km, direct_km(roads, origins, targets))


def exits(roads: Roads, anchors: Anchors) -> tuple[Ints, Floats]:
    """The junctions at both ends of each anchor's segment, and the km from the anchor to them."""
    junctions, km = _ends(roads, anchors)
    km[~roads.two_way[anchors.segment] & (anchors.along > 0), 0] = np.inf
    return junctions, km


def entries(roads: Roads, anchors: Anchors) -> tuple[Ints, Floats]:
    """The same junctions, and the km from them to the anchor."""
    junctions, km = _ends(roads, anchors)
    km[~roads.two_way[anchors.segment] & (anchors.along < 1), 1] = np.inf
    return junctions, km


def direct_km(roads: Roads, origins: Anchors, targets: Anchors) -> Floats:
    """Origins by targets: the drives that stay on one segment, and ``inf`` elsewhere."""
    km = np.full((len(origins), len(targets)), np.inf)
    rows, columns = np.nonzero(origins.segment[:, None] == targets.segment)
    segment, ahead = origins.segment[rows], targets.along[columns] - origins.along[rows]
    allowed = roads.two_way[segment] | (ahead >= 0)
    km[rows, columns] = np.where(allowed, np.abs(ahead) * roads.km[segment], np.inf)
    return km


def with_sources(graph: sparse.csr_array, junctions: Ints, km: Floats) -> sparse.csr_array:
    """Append one node for each row, with arcs to that row's junctions."""
    usable = np.isfinite(km)
    size = graph.shape[0] + len(km)
    return sparse.csr_array(
        (
            np.concatenate([graph.data, km[usable]]),
            np.concatenate([graph.indices, junctions[usable]]).astype(np.int32),
            np.concatenate([graph.indptr, graph.nnz + usable.sum(axis=1).cumsum()]).astype(
                np.int32
            ),
        ),
        shape=(size, size),
    )


def _ends(roads: Roads, anchors: Anchors) -> tuple[Ints, Floats]:
    segment = anchors.segment
    shares = np.column_stack([anchors.along, 1 - anchors.along])
    return np.column_stack([roads.start[segment], roads.end[segment]]), shares * roads.km[
        segment, None
    ]


def _search(
    graph: sparse.csr_array, sources: tuple[Ints, Floats], sinks: tuple[Ints, Floats]
) -> Floats:
    first, count = graph.shape[0], len(sources[0])
    graph = with_sources(graph, *sources)
    junctions, last_km = sinks
    if count >= _WORTH_SHRINKING:
        graph, number = shrink(
            graph, keep=np.concatenate([junctions.ravel(), first + np.arange(count)])
        )
        first, junctions = int(number[first]), number[junctions]
    km = np.empty((count, len(junctions)))
    batch = max(1, _BATCH_CELLS // graph.shape[0])
    for start in range(0, count, batch):
        rows = np.arange(start, min(start + batch, count))
        km[rows] = (csgraph.dijkstra(graph, indices=first + rows)[:, junctions] + last_km).min(
            axis=2
        )
    return km
