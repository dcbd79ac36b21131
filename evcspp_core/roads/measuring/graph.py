"""The moves that a trip may make on a network, as a graph for SciPy's Dijkstra.

A segment that is for trips' ends only must not carry a trip through. So each junction that lies
wholly among such segments stands in the graph twice: once for trips that are still leaving, from
which the streets can be reached, and once for trips that are arriving, from which they cannot.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from evcspp_core.model.arrays import Floats, Ints, Mask
from evcspp_core.roads.measuring.snapping import Anchors
from evcspp_core.roads.network import Network

Doors = tuple[Ints, Floats]
"""For each of some places, the two nodes that it leaves or arrives by, and the km to each."""

NO_SEGMENT = -1
_POCKET_SHARE = 0.2


class TripGraph:
    """Nodes by nodes. The first nodes are the network's junctions, under their own numbers.

    Attributes:
        forward: Km in the direction of travel.
        arriving: For each junction, its node for trips that end there.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        through = carries_through(network)
        is_inner = np.ones(network.junction_count, dtype=bool)
        is_inner[network.start[through]] = is_inner[network.end[through]] = False
        inner = np.flatnonzero(is_inner)
        self.arriving = np.arange(network.junction_count)
        self.arriving[inner] = network.junction_count + np.arange(len(inner))
        self.size = network.junction_count + len(inner)

        tail, head, segment = network.arcs(~through)
        leaves, arrives = is_inner[tail], is_inner[head]
        moves = [
            network.arcs(through),
            (tail[leaves], head[leaves], segment[leaves]),
            (self.arriving[tail[arrives]], self.arriving[head[arrives]], segment[arrives]),
            (inner, self.arriving[inner], np.full(len(inner), NO_SEGMENT)),
        ]
        tail, head, segment = map(np.concatenate, zip(*moves, strict=True))
        km = np.where(segment == NO_SEGMENT, 0, network.km[segment])
        pair = tail * self.size + head
        order = np.lexsort((km, pair))
        shortest = order[np.diff(pair[order], prepend=-1) != 0]
        self._pairs, self._segments = pair[shortest], segment[shortest]
        ends = tail[shortest].astype(np.int32), head[shortest].astype(np.int32)
        self.forward = sparse.csr_array((km[shortest], ends), shape=(self.size, self.size))

    @cached_property
    def backward(self) -> sparse.csr_array:
        """The graph with every edge reversed."""
        return self.forward.T.tocsr()

    def segments_along(self, path: Ints) -> Ints:
        """The segments that a path of nodes follows."""
        segments = self._segments[np.searchsorted(self._pairs, path[:-1] * self.size + path[1:])]
        return np.asarray(segments[segments != NO_SEGMENT])

    def exits(self, anchors: Anchors) -> Doors:
        """The nodes at both ends of each anchor's segment, and the km from the anchor to them."""
        junctions, km = self._ends(anchors)
        km[~self.network.two_way[anchors.segment] & (anchors.along > 0), 0] = np.inf
        return junctions, km

    def entries(self, anchors: Anchors) -> Doors:
        """The same for arriving, with the km from the nodes to the anchor."""
        junctions, km = self._ends(anchors)
        km[~self.network.two_way[anchors.segment] & (anchors.along < 1), 1] = np.inf
        return self.arriving[junctions], km

    def direct_km(self, origins: Anchors, targets: Anchors) -> Floats:
        """Origins by targets: the trips that stay on one segment, and ``inf`` elsewhere."""
        km = np.full((len(origins), len(targets)), np.inf)
        rows, columns = np.nonzero(origins.segment[:, None] == targets.segment)
        segment, ahead = origins.segment[rows], targets.along[columns] - origins.along[rows]
        allowed = self.network.two_way[segment] | (ahead >= 0)
        km[rows, columns] = np.where(allowed, np.abs(ahead) * self.network.km[segment], np.inf)
        return km

    def _ends(self, anchors: Anchors) -> Doors:
        network, segment = self.network, anchors.segment
        shares = np.column_stack([anchors.along, 1 - anchors.along])
        junctions = np.column_stack([network.start[segment], network.end[segment]])
        return junctions, shares * network.km[segment, None]


def carries_through(network: Network) -> Mask:
    """The segments that a trip may use anywhere on its way.

    A pocket of public streets that lies behind a private road or a gate is not among them. It is
    part of the way in, or those who live there would have no route.
    """
    public = ~network.ends_only
    if public.all():
        return public
    whole, piece = network.pieces, network.connected_pieces(public)
    within = public & (piece[network.start] == piece[network.end])
    piece_km = np.bincount(piece[network.start], network.km * within, len(piece))[piece]
    largest_km = np.zeros(len(whole))
    np.maximum.at(largest_km, whole, piece_km)
    is_on_round_trip = np.bincount(whole)[whole] > 1
    in_pocket = is_on_round_trip & (piece_km <= _POCKET_SHARE * largest_km[whole])
    return np.asarray(public & ~in_pocket[network.start] & ~in_pocket[network.end])


def with_sources(graph: sparse.csr_array, doors: Doors) -> sparse.csr_array:
    """Append one node for each place, with arcs to its doors."""
    nodes, km = doors
    usable = np.isfinite(km)
    size = graph.shape[0] + len(km)
    heads = np.concatenate([graph.indices, nodes[usable]])
    firsts = np.concatenate([graph.indptr, graph.nnz + usable.sum(axis=1).cumsum()])
    lengths = np.concatenate([graph.data, km[usable]])
    return sparse.csr_array(
        (lengths, heads.astype(np.int32), firsts.astype(np.int32)), (size, size)
    )
